"""Pages in; one offline HTML file out, in which their text is proof-read."""
