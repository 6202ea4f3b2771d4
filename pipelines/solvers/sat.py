"""PySAT's solvers, for formulas that grow as they are solved."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any


class Formula:
    """Clauses over variables that are named by any hashable value. `model` looks for an assignment."""

    def __init__(self) -> None:
        from pysat.formula import IDPool

        self._names = IDPool()
        self._solver: Any = None
        self._clauses: list[list[int]] = []

    def variable(self, name: Hashable) -> int:
        number: int = self._names.id(name)
        return number

    def is_named(self, name: Hashable) -> bool:
        return name in self._names.obj2id

    def add(self, clause: Iterable[int]) -> None:
        self._clauses.append(list(clause))

    def forbid(self, groups: Iterable[tuple[int, Sequence[int]]]) -> None:
        """Not in every group are that many of its literals true."""
        self.add(literal for count, group in groups for literal in self._fewer_than(count, group))

    def _fewer_than(self, count: int, literals: Sequence[int]) -> list[int]:
        from pysat.card import CardEnc

        if count == len(literals):
            return [-literal for literal in literals]
        name = "fewer than", count, *literals
        if not self.is_named(name):
            holds = self.variable(name)
            for clause in CardEnc.atmost(list(literals), count - 1, vpool=self._names).clauses:
                self.add([-holds, *clause])
        return [self.variable(name)]

    def model(self) -> set[int] | None:
        """The true variables."""
        from pysat.solvers import Solver

        self._solver = self._solver or Solver("cadical153")
        self._flush(self._solver.add_clause)
        with _interruptible():
            found = self._solver.solve()
        return {literal for literal in self._solver.get_model() or () if literal > 0} if found else None

    def _flush(self, add: Callable[[list[int]], object]) -> None:
        clauses, self._clauses = self._clauses, []
        for clause in clauses:
            add(clause)


class Costs(Formula):
    """A formula in which some variables cost 1 if they are true, for the core-guided RC2."""

    def __init__(self) -> None:
        super().__init__()
        self._uncharged: list[int] = []

    def costly(self, name: Hashable) -> int:
        if not self.is_named(name):
            self._uncharged.append(self.variable(name))
        return self.variable(name)

    def cheapest(self, most: int | None) -> set[int] | None:
        """The true variables of a cheapest model; None if it costs over `most`, which may only fall."""
        if self._solver is None:
            self._solver = self._start()
        self._flush(self._solver.add_clause)
        for variable in self._uncharged:
            self._solver.add_clause([-variable], weight=1)
        self._uncharged.clear()
        self._solver.most = most
        try:
            with _interruptible():
                model = self._solver.compute()
            self._solver.check_cost()
        except _TooCostlyError:
            return None
        return None if model is None else {literal for literal in model if literal > 0}

    def _start(self) -> Any:
        from pysat.examples.rc2 import RC2
        from pysat.formula import WCNF

        class Bounded(RC2):  # type: ignore[misc]
            def process_core(self) -> None:
                super().process_core()
                self.check_cost()

            def check_cost(self) -> None:
                if self.most is not None and self.cost > self.most:
                    raise _TooCostlyError

        formula = WCNF()
        self._flush(formula.append)
        formula.extend([[-variable] for variable in self._uncharged], weights=[1] * len(self._uncharged))
        self._uncharged.clear()
        return Bounded(formula, solver="g4", adapt=True, exhaust=True, minz=True)


class _TooCostlyError(Exception):
    """The cores found so far already cost too much."""


@contextmanager
def _interruptible() -> Iterator[None]:
    """PySAT reports Ctrl-C as an error of its own."""
    try:
        yield
    except Exception as error:
        raise KeyboardInterrupt if "keyboard interrupt" in str(error) else error from None
