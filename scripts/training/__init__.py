"""Builds the shipped models. `build.py` is the way in, and docs/models.md the manual."""
