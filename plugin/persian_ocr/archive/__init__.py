"""Whole files and folders: planning, workers, resuming, atomic output and the report."""
