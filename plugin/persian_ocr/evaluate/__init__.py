"""Comparing a segmentation and its text with the truth, whoever produced either."""
