"""Treewidth, with an elimination order as the solution."""

from __future__ import annotations

import stages
from pipelines.checkers.listings import check_order
from pipelines.covers import cover_problem
from pipelines.forms import NARROWEST_ORDER
from pipelines.solvers import treewidth
from streams.listing import unlisted

TREEWIDTH = cover_problem(
    "treewidth",
    stages.simplicial,
    method="simplicial",
    question="an elimination order of width at most k",
    form=NARROWEST_ORDER,
    solver=treewidth.elimination_order,
    solver_words=treewidth.WORDS,
    check=check_order,
    ignores_loops=True,
    complete=lambda edges, order: unlisted(edges, order) + order,
)
