"""The two line recognisers, for Naskh and for Nastaliq, as Tesseract language data."""
