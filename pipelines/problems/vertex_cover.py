"""Vertex Cover: the fewest vertices that touch every edge."""

from __future__ import annotations

from collections.abc import Iterator

import stages
from pipelines.checkers.hitting import check_hits_all, check_many_hit_all
from pipelines.obstructions import disjoint_edges, disjoint_in_prefix
from pipelines.problem import Enumeration, Problem, Situation, by_size
from pipelines.solvers import SOLVER_WORDS, solve_hitting_set
from pipelines.solvers.greedy import greedy_hitting_set
from pipelines.solvers.minimal import minimal_hitting_sets


def _auto(situation: Situation) -> Iterator[stages.Flow]:
    """One pass if its edges fit, which only trying can tell: few graphs come near the k² that it allows."""
    if not situation.budget.per_stage:
        yield stages.one_pass_buss
    yield stages.buss


VERTEX_COVER = Problem(
    name="vertex-cover",
    question="at most k vertices that touch every edge",
    methods={"auto": _auto, "buss": lambda _: [stages.buss]},
    solver=solve_hitting_set,
    solver_words=SOLVER_WORDS,
    heuristic=greedy_hitting_set,
    check=by_size(check_hits_all),
    obstructions=disjoint_edges,
    first_k=disjoint_in_prefix,
    pace_word="vc",
    enumeration=Enumeration(minimal_hitting_sets, check_many_hit_all),
)
