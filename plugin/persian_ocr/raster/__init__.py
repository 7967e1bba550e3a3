"""Arrays, boxes and numbers in, the same out: geometry, components, quantiles and grouping.

Nothing here knows of pages.
"""
