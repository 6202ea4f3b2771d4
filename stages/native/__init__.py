"""The rules that run on a graph in memory, with a work list. They are compiled as `streams.native` is."""

from streams.native import prefer_sources_if_asked

prefer_sources_if_asked(__path__[0])
