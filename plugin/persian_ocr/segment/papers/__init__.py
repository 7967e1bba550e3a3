"""Three published segmentation methods."""
