"""Pages in; one flow of headings, paragraphs, lists, verse, tables, figures and notes out."""
