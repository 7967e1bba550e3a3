"""Trains the line recogniser and writes it as Tesseract language data."""
