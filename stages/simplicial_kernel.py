"""Treewidth on a graph with a small vertex cover, for which no marking will do."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

from stages.cover import GivenCover
from stages.cover_kernel import CoverRule
from stages.decisions import Lift, No
from stages.flow import Stage
from stages.guarantees import ANSWER
from stages.lifting import eliminate_the_rest_first
from streams import Kind, Stream, Subsets, Summary
from streams.blocks import Block
from streams.graphs.fringe import centres, fringe, thinned

_PAIRS = Subsets(2)
_STATEMENT = (
    "Join two vertices of a cover that have more than k common neighbours outside it, "
    "then drop each outside vertex whose neighbours are a clique."
)


def simplicial(cover: GivenCover = None) -> Stage:
    """Join two vertices of a cover that have more than k common neighbours outside it; drop the simplicial.

    Such a pair shares a bag in every decomposition of width k. An outside vertex whose neighbours are then a
    clique can be eliminated first, and means no if it has more than k. Each that stays has a pair that was
    not joined, which at most k share. The kernel is no subgraph. `cover` is as for `reduce_log`.

    >>> import streams
    >>> list(simplicial("abc")(streams.read_graph("au bu av bv aw bw bx cx".split()), k=2))
    [('b', 'x'), ('c', 'x'), ('a', 'b')]
    """
    rule = CoverRule(_join_and_drop, ANSWER, "at most r + {k}·C(r, 2) vertices")
    return rule.as_stage("simplicial", _STATEMENT, "treewidth", cover)


def _join_and_drop(edges: Stream, k: int, cover: Summary) -> Iterator[Any]:
    if k >= len(cover):
        yield Lift(partial(eliminate_the_rest_first, edges, cover))
        return
    outside = thinned(fringe(edges, cover), len(cover))  # more than k of each are enough to join a pair
    inner, joined = edges.within(cover).distinct(_PAIRS), outside.frequent(k, _PAIRS)
    linked = inner.joined(joined)
    if (widest := outside.within(linked).sizes().largest) > k:
        yield No(f"a vertex and its {widest:,} neighbours have to share a bag")
        return
    kept = cover.joined(centres(outside.beyond(linked)))
    yield Lift(partial(eliminate_the_rest_first, edges, kept))
    yield edges.within(kept)
    yield joined.as_stream().avoiding(inner).map_blocks(_as_edges, Kind.GRAPH)


def _as_edges(pairs: Block) -> Block:
    return Block(pairs.ids)
