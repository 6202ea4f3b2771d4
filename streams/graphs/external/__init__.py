"""Graphs that are larger than memory: edges on disk, a few bits for each vertex, and windows that fit.

`numbering` gives the vertices 32-bit numbers, `numbered` is a graph of those, and `binary_cache` stores one.
`partition` groups vertices that are close together, and `windows` loads one group at a time with its edges.
"""
