"""Writes searchable PDF: each page's picture with an invisible layer of text."""
