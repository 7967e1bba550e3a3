"""Office documents and screens that a browser sets, with the truth taken from its own boxes."""
