"""The writers: each turns pages and their pixels into the bytes of one format."""
