"""A Page and its picture in; out, a PDF page with an invisible layer of text."""
