"""Deletion to four classes of graphs that forbid infinitely many patterns."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

import stages
from pipelines.checkers import remainders
from pipelines.covers import cover_problem, smaller_cover
from pipelines.instance import relabel
from pipelines.problem import Problem, by_size
from pipelines.solvers import bipartite, forbidden, lazy_deletion
from pipelines.solvers.lazy_deletion import Find, LazyDeletion, disjoint_obstructions
from stages.flow import VERTEX_DELETION
from streams import BudgetError, Stream
from streams.blocks import Block, offsets_of
from streams.labels import Record


def _deletion(
    name: str, leaves: str, flaw: Callable[[Stream], str | None], find: Find, copies: int, **fields: Any
) -> Problem:
    solving: dict[str, Any] = {
        "solver": LazyDeletion(find, lambda _: copies),
        "solver_words": lazy_deletion.WORDS,
    }
    return cover_problem(
        name,
        lambda cover: stages.reduce_log(name, cover=cover),
        first_in_auto=stages.take_loops,
        family=VERTEX_DELETION,
        question=f"at most k vertices whose deletion leaves {leaves}",
        check=by_size(partial(remainders.check_remainder, flaw)),
        obstructions=partial(_witness, name, find, copies),
        **solving | fields,
    )


def _witness(name: str, find: Find, copies: int, edges: Stream, wanted: int) -> list[Record]:
    """The kernel is an induced subgraph, so its obstructions are the source's."""
    with suppress(BudgetError):
        instance, ids = relabel(stages.reduce_log(name, cover=smaller_cover)(edges, wanted - 1))
        found = disjoint_obstructions(find, copies, instance, wanted)
        members = ids[np.array([vertex for each in found for vertex in each], np.int64)]
        return edges.records(Block(members, offsets_of(list(map(len, found)))))
    return []


FEEDBACK_VERTEX_SET = _deletion(
    "feedback-vertex-set", "no cycle", remainders.cycle_flaw, forbidden.cycles, 2, aliases=("fvs",)
)

ODD_CYCLE_TRANSVERSAL = _deletion(
    "odd-cycle-transversal",
    "a bipartite graph",
    remainders.odd_cycle_flaw,
    bipartite.odd_cycles,
    1,
    aliases=("oct",),
    solver=bipartite.odd_cycle_transversal,
    solver_words=bipartite.WORDS,
)

CHORDAL = _deletion("chordal-vertex-deletion", "a chordal graph", remainders.hole_flaw, forbidden.holes, 2)

PLANARIZATION = _deletion(
    "planarization", "a planar graph", remainders.crossing_flaw, forbidden.non_planar_parts, 3
)
