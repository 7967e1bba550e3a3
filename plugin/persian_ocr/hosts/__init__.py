"""Thin adapters for the tools that people already run."""
