"""Turns a detection into a segmentation: text lines, figures and signs of tables, in no order."""
