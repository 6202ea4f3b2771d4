"""Graphs that are larger than memory: edges on disk, a few bits for each vertex, and windows that fit.

`numbering` gives the vertices 32-bit numbers, and `numbered` stores the edges as pairs of those. `partition`
groups vertices that are close together, and `windows` loads one group at a time with all of its edges.
"""
