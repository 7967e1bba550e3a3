"""Searchable PDF: the page as a picture, under an invisible layer of text."""
