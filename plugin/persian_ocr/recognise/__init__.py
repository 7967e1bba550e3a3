"""Reads pictures of lines into words with boxes and confidence.

Only this package knows Tesseract.
"""
