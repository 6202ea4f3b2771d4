"""The ready problems. A new one is a module, and a line in this table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import TypeVar

from pipelines.problem import Problem
from pipelines.problems.colouring import COLOURING
from pipelines.problems.cycle_classes import (
    CHORDAL,
    ODD_CYCLE_TRANSVERSAL,
    PLANARIZATION,
)
from pipelines.problems.feedback_vertex_set import FEEDBACK_VERTEX_SET
from pipelines.problems.graph_classes import (
    CLUSTER,
    LINEAR_FOREST,
    PATHWIDTH_ONE,
    SPLIT,
    THRESHOLD,
    TOURNAMENT,
)
from pipelines.problems.hitting_set import HITTING_SET
from pipelines.problems.longest import LONGEST_CYCLE, LONGEST_PATH
from pipelines.problems.treewidth import TREEWIDTH
from pipelines.problems.vertex_cover import VERTEX_COVER
from streams import UsageError

T = TypeVar("T")

PROBLEMS = (
    VERTEX_COVER,
    HITTING_SET,
    CLUSTER,
    SPLIT,
    THRESHOLD,
    TOURNAMENT,
    LINEAR_FOREST,
    PATHWIDTH_ONE,
    FEEDBACK_VERTEX_SET,
    ODD_CYCLE_TRANSVERSAL,
    CHORDAL,
    PLANARIZATION,
    LONGEST_PATH,
    LONGEST_CYCLE,
    COLOURING,
    TREEWIDTH,
)


def find_problem(name: str | Problem) -> Problem:
    if isinstance(name, Problem):
        return name
    return choose("problem", name, {key: each for each in PROBLEMS for key in (each.name, *each.aliases)})


def choose(what: str, name: str, choices: Mapping[str, T]) -> T:
    if name not in choices:
        raise UsageError(f"unknown {what} {name!r}: {_suggestion(str(name), choices)}")
    return choices[name]


def _suggestion(name: str, choices: Iterable[str]) -> str:
    close = get_close_matches(name, list(choices), n=1)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(choices)}"
