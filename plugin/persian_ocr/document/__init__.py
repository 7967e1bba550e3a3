"""Turns pages into one flow of headings, paragraphs, lists, verse, tables, figures and notes."""
