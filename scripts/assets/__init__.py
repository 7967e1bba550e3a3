"""Makes the files that the package and the docs hold: a font, and pictures."""
