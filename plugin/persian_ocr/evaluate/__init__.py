"""Compares a found Page with a true one, whichever programs made them."""
