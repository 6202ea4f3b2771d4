"""Hitting Set as MaxSAT, for PySAT's core-guided RC2."""

from __future__ import annotations

from itertools import chain

from pipelines.solvers.greedy import Sets


def solve_with_maxsat(sets: Sets, k: int | None) -> list[int] | None:
    """A smallest hitting set; None if there is none, or none of at most k elements.

    >>> solve_with_maxsat([(3, 5), (5, 9)], None)
    [5]
    """
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    elements = sorted(set(chain.from_iterable(sets)))
    variable = {element: number for number, element in enumerate(elements, 1)}
    formula = WCNF()
    formula.extend([variable[element] for element in members] for members in sets)
    formula.extend([[-number] for number in variable.values()], weights=[1] * len(elements))

    class Bounded(RC2):  # type: ignore[misc]
        def process_core(self) -> None:
            super().process_core()
            if k is not None and self.cost > k:
                raise _TooLargeError

    with Bounded(formula, solver="g4", adapt=True, exhaust=True, minz=True) as solver:
        try:
            model = solver.compute()
        except _TooLargeError:
            return None
        except Exception as error:  # PySAT reports Ctrl-C as an error of its own
            raise KeyboardInterrupt if "keyboard interrupt" in str(error) else error from None
    chosen = None if model is None else [elements[number - 1] for number in model if number > 0]
    return chosen if chosen is None or k is None or len(chosen) <= k else None


class _TooLargeError(Exception):
    """The cores found so far already need more than k elements."""
