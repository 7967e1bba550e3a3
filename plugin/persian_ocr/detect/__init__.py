"""A grey scan in; out, the page upright, with the path of each line and a map of its figures."""
