"""A segmentation in, read or not; out, a Page of regions with roles, in reading order."""
