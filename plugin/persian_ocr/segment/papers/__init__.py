"""The upright page in, a segmentation out, by one of three published methods."""
