"""A detection in; out, a segmentation: the text lines, figures and tables, in no order."""
