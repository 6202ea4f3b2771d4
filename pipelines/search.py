"""Kernelize, relabel, solve and lift for one k; and the search over k for an optimum."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from more_itertools import mark_ends

from pipelines.instance import Instance, Solver, checked_answer, relabel
from pipelines.problem import Finisher, Method, Problem, Situation
from pipelines.report import Meter, StageRow
from stages import Flow, Infeasible, No, Reduced
from stages.guarantees import Guarantee
from streams import BudgetError, Stream, UsageError
from streams.blocks import Ids

_SMALL_KERNEL = 1000  # records: not worth another pass to make fewer


@dataclass
class Attempt:
    """A flow applied for one k, and what came of it."""

    kernel: Reduced
    preserves: Guarantee
    verdict: No | None
    solution: Ids | None = None
    """Lifted to the source."""
    later_rows: list[StageRow] = field(default_factory=list)
    """For the report, from a solver that goes on reducing."""

    @cached_property
    def relabelled(self) -> tuple[Instance, Ids]:
        instance, ids = relabel(self.kernel)
        for step in self.kernel.steps:
            if len(again := np.intersect1d(step.outcome.ids(), ids)):
                label = self.kernel.labels(again[:1])[0]
                raise UsageError(
                    f"{step.stage.name} takes {label!r}, yet the kernel has records that hold it"
                )
        return instance, ids

    @property
    def offset(self) -> int:
        return sum(step.outcome.count for step in self.kernel.steps)


@dataclass
class Search:
    problem: Problem
    method: Method
    solver: Solver
    situation: Situation
    meter: Meter

    def decide(self, k: int) -> Attempt:
        """A solution of size at most k, or a verdict."""
        attempt = self.kernelize(k)
        return attempt if attempt.verdict else self._solve(attempt, attempt.kernel.k)

    def optimize(self) -> Attempt:
        """A smallest solution, or the verdict that there is none of any size."""
        k = None if self._needs_no_k() else self._first_k()
        while True:
            attempt = self.kernelize(k)
            if isinstance(attempt.verdict, Infeasible):
                return attempt
            if k is None:
                return self._solve(attempt, None)
            if attempt.verdict is not None:
                k += k // 2 + 1
            elif Guarantee.SMALL_OPTIMUM not in attempt.preserves or self._finisher(attempt):
                return self._bisect(k)
            elif (enough := self._surely_enough(attempt)) > k:
                k = max(enough, k + k // 8)  # another pass is cheap; a solver's "no" may not be
            elif enough < k and len(self._collect(attempt)) > _SMALL_KERNEL:
                return self._solve(self.kernelize(enough), None)  # the rules do more with a smaller k
            else:
                return self._solve(attempt, None)

    def minimal_solutions(self, attempt: Attempt) -> Iterator[Ids]:
        """Every minimal solution within the k of an attempt that found one."""
        assert self.problem.enumeration is not None
        assert attempt.kernel.k is not None
        instance, ids = attempt.relabelled
        for numbers in self.problem.enumeration.solutions(instance, attempt.kernel.k):
            yield attempt.kernel.lift_ids(ids[numbers])

    def kernelize(self, k: int | None) -> Attempt:
        """Apply the first of the method's flows that fits the budget."""
        with self.meter.phase("kernelize"):
            for _, is_last, flow in mark_ends(self.method(replace(self.situation, k=k))):
                try:
                    return self._apply(flow, k)
                except BudgetError:
                    if is_last:
                        raise
        raise AssertionError("a method gives at least one flow")

    def _apply(self, flow: Flow, k: int | None) -> Attempt:
        kernel = flow(self._stream, k)
        return Attempt(kernel, flow.preserves, kernel.verdict and self._strongest(kernel.verdict))

    def _strongest(self, verdict: No) -> No:
        reason = None if isinstance(verdict, Infeasible) else self.problem.infeasibility(self._stream)
        return verdict if reason is None else Infeasible(reason)

    @property
    def _stream(self) -> Stream:
        return self.situation.stream

    def _needs_no_k(self) -> bool:
        flows = self.method(replace(self.situation, k=None, may_read=False))
        return not any(self.problem.needs_k(flow) for flow in flows)

    def _first_k(self) -> int:
        with self.meter.phase("kernelize"):
            return self.problem.first_k(self._stream)

    def _surely_enough(self, attempt: Attempt) -> int:
        instance = self._collect(attempt)
        with self.meter.phase("solve"):
            return attempt.offset + len(self.problem.heuristic(instance))

    def _bisect(self, k: int) -> Attempt:
        """Where only the answer for k can be had: find a k that gives yes, then the least."""
        too_small = -1
        while (best := self.decide(k)).solution is None:
            if isinstance(best.verdict, Infeasible):
                return best
            too_small, k = k, 2 * k + 1
        while best.solution is not None and len(best.solution) > too_small + 1:
            k = (too_small + len(best.solution)) // 2
            attempt = self.decide(k)
            best, too_small = (best, k) if attempt.solution is None else (attempt, too_small)
        return best

    def _collect(self, attempt: Attempt) -> Instance:
        with self.meter.phase("kernelize"):
            return attempt.relabelled[0]

    def _solve(self, attempt: Attempt, k: int | None) -> Attempt:
        if finisher := self._finisher(attempt):
            with self.meter.phase("solve"):
                ids = finisher.solve(self, attempt, k)
        else:
            ids = self._solve_collected(attempt, k)
        if ids is None:
            size = "" if k is None else f" of size at most {k:,}"
            attempt.verdict = self._strongest(No(f"solver: the kernel has no solution{size}"))
        else:
            attempt.solution = attempt.kernel.lift_ids(ids)
        return attempt

    def _finisher(self, attempt: Attempt) -> Finisher | None:
        return self.problem.finisher(attempt.kernel.kind)

    def _solve_collected(self, attempt: Attempt, k: int | None) -> Ids | None:
        instance = self._collect(attempt)
        with self.meter.phase("solve"):
            answer = self.solver(instance, k)
        return None if answer is None else attempt.relabelled[1][checked_answer(answer, instance, k)]
