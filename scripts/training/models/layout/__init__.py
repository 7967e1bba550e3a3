"""The small network that finds lines, pictures, drawings and tables."""
