"""The network that tells print from handwriting and from formulas, along a line."""
