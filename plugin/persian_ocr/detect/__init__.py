"""Sets a grey scan upright, and finds each line's baseline and a coarse map of the figures."""
