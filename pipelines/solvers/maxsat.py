"""Hitting Set as MaxSAT, for PySAT's core-guided RC2."""

from __future__ import annotations

from itertools import chain

from pipelines.solvers.greedy import Sets
from pipelines.solvers.sat import Costs


def solve_with_maxsat(sets: Sets, k: int | None) -> list[int] | None:
    """A smallest hitting set; None if there is none, or none of at most k elements.

    >>> solve_with_maxsat([(3, 5), (5, 9)], None)
    [5]
    """
    formula = Costs()
    variable = {element: formula.costly(element) for element in sorted(set(chain.from_iterable(sets)))}
    for members in sets:
        formula.add(variable[element] for element in members)
    model = formula.cheapest(k)
    return None if model is None else [element for element in variable if variable[element] in model]
