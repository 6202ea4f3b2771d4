"""Vertex Cover: the fewest vertices that touch every edge."""

from __future__ import annotations

from collections.abc import Iterator

import stages
from pipelines.checkers.hitting import check_hits_all, check_many_hit_all
from pipelines.obstructions import disjoint_edges, disjoint_in_prefix
from pipelines.problem import Enumeration, Problem, Situation
from pipelines.shrinking import prefers_no_k, stream_then_hold
from pipelines.solvers.greedy import greedy_hitting_set
from pipelines.solvers.minimal import minimal_hitting_sets
from pipelines.solvers.reducing import COVER_WORDS, quick_hitting_set, smallest_cover
from stages.vertex_cover_rules import all_rules


def _auto(situation: Situation) -> Iterator[stages.Flow]:
    """For a small k, one pass if its edges fit, which only trying can tell."""
    without_k = stream_then_hold(situation, stages.take_pendants, all_rules)
    if prefers_no_k(situation):
        yield without_k
    if situation.k is not None or not situation.may_read:
        yield from [stages.buss] if situation.budget.per_stage else [stages.one_pass_buss, stages.buss]
    if not situation.may_read and not situation.all_minimal:
        yield without_k


VERTEX_COVER = Problem(
    name="vertex-cover",
    question="at most k vertices that touch every edge",
    methods={"auto": _auto, "buss": lambda _: [stages.buss]},
    solver=smallest_cover,
    solver_words=COVER_WORDS,
    heuristic=greedy_hitting_set,
    first_guess=quick_hitting_set,
    check=check_hits_all,
    obstructions=disjoint_edges,
    first_k=disjoint_in_prefix,
    pace_word="vc",
    enumeration=Enumeration(minimal_hitting_sets, check_many_hit_all),
)
