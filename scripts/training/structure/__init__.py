"""The two networks that label a page's graph."""
