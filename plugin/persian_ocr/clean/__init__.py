"""Cleans a grey page: evens the paper, finds ink and borders, and estimates the type size."""
