"""The networks of gaps and of structure, which label a page's graph."""
