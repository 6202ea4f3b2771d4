"""Treewidth, with an elimination order as the solution."""

from __future__ import annotations

import stages
from pipelines.checkers.listings import check_order
from pipelines.covers import cover_problem, smaller_cover
from pipelines.forms import NARROWEST_ORDER
from pipelines.problem import Situation
from pipelines.solvers import treewidth
from stages import Flow
from stages.simplicial_kernel import simplicial_without_k
from streams import Kind
from streams.listing import unlisted


def _for_export(situation: Situation, _kind: Kind) -> Flow | None:
    cover = smaller_cover if situation.cover_size is None else situation.cover_size
    return simplicial_without_k(cover) if situation.k is None else None


TREEWIDTH = cover_problem(
    "treewidth",
    stages.simplicial,
    method="simplicial",
    question="an elimination order of width at most k",
    form=NARROWEST_ORDER,
    solver=treewidth.elimination_order,
    solver_words=treewidth.WORDS,
    first_guess=treewidth.guess,
    for_export=_for_export,
    check=check_order,
    ignores_loops=True,
    complete=lambda edges, order: unlisted(edges, order) + order,
)
