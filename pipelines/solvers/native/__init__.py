"""The inner loops of our own solvers. They are compiled as `streams.native` is."""

from streams.native import prefer_sources_if_asked

prefer_sources_if_asked(__path__[0])
