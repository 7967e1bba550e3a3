"""Assigns the ink of an upright page to its text lines, and finds its rules."""
