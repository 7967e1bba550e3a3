"""Grey pixels to even paper and ink."""
