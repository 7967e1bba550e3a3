"""Writes one offline HTML file in which the pages' text is proof-read."""
