"""Colouring: the fewest colours with which no edge has the same at both ends."""

from __future__ import annotations

import stages
from pipelines.checkers.listings import check_colouring
from pipelines.covers import cover_problem
from pipelines.forms import FEWEST_PARTS
from pipelines.instance import Instance
from pipelines.solvers import colouring
from pipelines.solvers.graphs import adjacency, simple_edges
from stages.colouring_rules import looped_vertex, refuse_uncolourable
from streams import Stream
from streams.blocks import Block
from streams.listing import unlisted

_PREFIX = 20_000


def _clique_in_prefix(edges: Stream) -> int:
    instance, _ = Instance.numbered(Block.joined(list(edges.head(_PREFIX).blocks()), edges.kind))
    return len(colouring.large_clique(adjacency(simple_edges(instance))))


COLOURING = cover_problem(
    "colouring",
    lambda cover: stages.reduce_log("colouring", cover=cover),
    first=refuse_uncolourable,
    question="at most k colours, with which the ends of each edge differ",
    form=FEWEST_PARTS,
    solver=colouring.colouring,
    solver_words=colouring.WORDS,
    check=check_colouring,
    first_k=_clique_in_prefix,
    infeasibility=looped_vertex,
    complete=lambda edges, colours: colours + unlisted(edges, colours, 1),
)
