"""Turns signs in visual order into words in logical order, with one language's code points."""
