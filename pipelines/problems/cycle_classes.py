"""Deletion to four classes of graphs that forbid infinitely many patterns."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import stages
from pipelines.checkers import remainders
from pipelines.covers import cover_problem, smaller_cover
from pipelines.instance import Instance, relabel
from pipelines.problem import Problem, by_size
from pipelines.solvers import bipartite, forbidden, lazy_deletion
from pipelines.solvers.lazy_deletion import Deletion, Find, Solve
from stages.flow import VERTEX_DELETION
from streams import BudgetError, Stream
from streams.blocks import Block
from streams.labels import Record


def _deletion(
    name: str,
    aliases: tuple[str, ...],
    leaves: str,
    flaw: Callable[[Stream], str | None],
    solver: Deletion,
    solver_words: str = lazy_deletion.WORDS,
) -> Problem:
    return cover_problem(
        name,
        lambda cover: stages.reduce_log(name, cover=cover),
        first_in_auto=stages.take_loops,
        aliases=aliases,
        family=VERTEX_DELETION,
        question=f"at most k vertices whose deletion leaves {leaves}",
        solver=solver,
        solver_words=solver_words,
        check=by_size(partial(remainders.check_remainder, flaw)),
        obstructions=partial(_witness, name, solver),
    )


def _solver(find: Find, twins: int, exact: Solve | None = None) -> Deletion:
    return Deletion(find, lambda _: twins, needs_cycle=True, exact=exact)


def _witness(name: str, solver: Deletion, edges: Stream, wanted: int) -> list[Record]:
    """The kernel is an induced subgraph, so its obstructions are the source's."""
    with suppress(BudgetError):
        instance, ids = relabel(stages.reduce_log(name, cover=smaller_cover)(edges, wanted - 1))
        found = Instance.of(solver.disjoint_obstructions(instance, wanted))
        return edges.records(Block(ids[found.members], found.offsets))
    return []


FEEDBACK_VERTEX_SET = _deletion(
    "feedback-vertex-set", ("fvs",), "no cycle", remainders.cycle_flaw, _solver(forbidden.cycles, 2)
)

ODD_CYCLE_TRANSVERSAL = _deletion(
    "odd-cycle-transversal",
    ("oct",),
    "a bipartite graph",
    remainders.odd_cycle_flaw,
    _solver(bipartite.odd_cycles, 1, bipartite.fewest_to_delete),
    bipartite.WORDS,
)

CHORDAL = _deletion(
    "chordal-vertex-deletion", (), "a chordal graph", remainders.hole_flaw, _solver(forbidden.holes, 2)
)

PLANARIZATION = _deletion(
    "planarization", (), "a planar graph", remainders.crossing_flaw, _solver(forbidden.non_planar_parts, 3)
)
