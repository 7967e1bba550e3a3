"""From a picture to its pages, each flat and evenly lit, with a map back to the picture."""
