"""Writes the logical document as a Word file."""
