"""Vertex Cover: the fewest vertices that touch every edge."""

from __future__ import annotations

from collections.abc import Iterator

import stages
from pipelines.checkers.hitting import check_hits_all, check_many_hit_all
from pipelines.obstructions import disjoint_edges, disjoint_in_prefix
from pipelines.problem import Enumeration, Problem, Situation
from pipelines.shrinking import is_small, prefers_no_k, stream_then_hold
from pipelines.solvers.greedy import greedy_hitting_set
from pipelines.solvers.large import search as large
from pipelines.solvers.minimal import minimal_hitting_sets
from pipelines.solvers.reducing import COVER_WORDS, quick_hitting_set, smallest_cover
from stages.vertex_cover_rules import all_rules, take_by_windows


def _auto(situation: Situation) -> Iterator[stages.Flow]:
    """For a small k, one pass if its edges fit, which only trying can tell."""
    if prefers_no_k(situation):
        yield from _without_k(situation)
    if situation.k is not None or not situation.may_read:
        yield from [stages.buss] if situation.budget.per_stage else [stages.one_pass_buss, stages.buss]
    if not situation.may_read and not situation.all_minimal:
        yield from _without_k(situation)


def _without_k(situation: Situation) -> Iterator[stages.Flow]:
    """Window by window, unless the graph is small or the budget has no room for windows."""
    has_windows = not situation.budget.per_stage
    if has_windows and not (situation.may_read and is_small(situation)):
        yield stages.binary_cache | all_rules if situation.may_store else take_by_windows
    if has_windows and situation.may_store and not situation.may_read:
        yield stages.collect | all_rules
    else:
        yield stream_then_hold(situation, stages.take_pendants, all_rules)


VERTEX_COVER = Problem(
    name="vertex-cover",
    question="at most k vertices that touch every edge",
    methods={"auto": _auto, "buss": lambda _: [stages.buss]},
    solver=smallest_cover,
    solver_words=f"{COVER_WORDS}; {large.WORDS}",
    large_search=large.LargeCover,
    heuristic=greedy_hitting_set,
    first_guess=quick_hitting_set,
    check=check_hits_all,
    checks_long_solutions=True,
    obstructions=disjoint_edges,
    first_k=disjoint_in_prefix,
    pace_word="vc",
    enumeration=Enumeration(minimal_hitting_sets, check_many_hit_all),
)
