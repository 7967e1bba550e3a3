"""Turns a segmentation, read or not, into a Page of regions with roles, in reading order."""
