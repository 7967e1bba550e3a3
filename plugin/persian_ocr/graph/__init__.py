"""A page as a graph, whose nodes are stretches of text and whose edges join neighbours.

Two small networks label such graphs. One says which gaps are only spaces; the other, how lines make
blocks, rows and tables, and what each is to its page.
"""
