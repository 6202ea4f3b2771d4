"""Kernelize, relabel, solve and lift for one k; and the search over k for an optimum."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from more_itertools import mark_ends

from pipelines.instance import Instance, Solver, relabel
from pipelines.problem import Finisher, Method, Problem, Situation
from pipelines.report import Meter, StageRow
from stages import Flow, Infeasible, No, Reduced
from stages.decisions import Finding
from stages.guarantees import Guarantee
from streams import BudgetError, Stream, UsageError
from streams.blocks import Ids
from streams.listing import Listing

_SMALL_KERNEL = 1000  # records: not worth another pass to make fewer


@dataclass
class Attempt:
    """A flow applied for one k, and what came of it."""

    kernel: Reduced
    preserves: Guarantee
    verdict: No | None
    sees_isolated: bool
    solution: Listing | None = None
    """Lifted to the source."""
    later_rows: list[StageRow] = field(default_factory=list)
    """For the report, from a solver that goes on reducing."""

    @cached_property
    def relabelled(self) -> tuple[Instance, Ids]:
        instance, ids = relabel(self.kernel, with_isolated=self.sees_isolated)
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
        """A solution that meets k, or a verdict."""
        return self._finish(self.kernelize(k))

    def _finish(self, attempt: Attempt) -> Attempt:
        return attempt if attempt.verdict else self._solve(attempt, attempt.kernel.k)

    def optimize(self) -> Attempt:
        """A best solution, or the verdict that there is none."""
        if self._needs_no_k():
            return self._finish(self.kernelize(None))
        return self._largest() if self.problem.form.maximises else self._smallest()

    def _smallest(self) -> Attempt:
        too_small = (k := self._first_k()) - 1
        while True:
            attempt = self.kernelize(k)
            if isinstance(attempt.verdict, Infeasible):
                return attempt
            if attempt.verdict is not None:
                too_small, k = k, k + k // 2 + 1
            elif not self._keeps_small_optimum(attempt):
                return self._bisect(too_small, k, self._finish(attempt))
            elif (enough := self._surely_enough(attempt)) > k:
                k = max(enough, k + k // 8)  # another pass is cheap; a solver's "no" may not be
            elif enough < k and len(self._collect(attempt)) > _SMALL_KERNEL:
                return self._solve(self.kernelize(enough), None)  # the rules do more with a smaller k
            else:
                return self._solve(attempt, None)

    def _keeps_small_optimum(self, attempt: Attempt) -> bool:
        is_plain = self.problem.heuristic is not None and self._finisher(attempt) is None
        return is_plain and Guarantee.SMALL_OPTIMUM in attempt.preserves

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
        verdict = kernel.verdict and self._strongest(kernel.verdict)
        return Attempt(kernel, flow.preserves_for(k), verdict, self.problem.sees_isolated)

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
        assert self.problem.heuristic is not None
        instance = self._collect(attempt)
        with self.meter.phase("solve"):
            return attempt.offset + len(self.problem.heuristic(instance))

    def _bisect(self, too_small: int, k: int, best: Attempt) -> Attempt:
        """Where only the answer for k can be had: from the attempt at k, find a yes, and then the least."""
        step = 1
        while best.solution is None:
            if isinstance(best.verdict, Infeasible):
                return best
            too_small, k, step = k, k + step, 2 * step
            best = self.decide(k)
        while (enough := self._value(best, k)) > too_small + 1:
            attempt = self.decide(middle := (too_small + enough) // 2)
            if attempt.solution is None:
                too_small = middle
            else:
                best, k = attempt, middle
        return best

    def _value(self, attempt: Attempt, k: int) -> int:
        """At most this. Only a set shows its value before it is checked."""
        return len(attempt.solution) if attempt.solution is not None and self.problem.form.is_set else k

    def _largest(self) -> Attempt:
        """The same upwards."""
        best, reached, too_large = self.decide(0), 0, None
        while best.solution is not None and too_large != reached + 1:
            attempt = self.decide(k := 2 * reached + 1 if too_large is None else (reached + too_large) // 2)
            if attempt.solution is None:
                too_large = k
            else:
                best, reached = attempt, k
        return best

    def _collect(self, attempt: Attempt) -> Instance:
        with self.meter.phase("kernelize"), _telling_findings(attempt.kernel):
            return attempt.relabelled[0]

    def _solve(self, attempt: Attempt, k: int | None) -> Attempt:
        kernel, form = attempt.kernel, self.problem.form
        if (found := self._solve_kernel(attempt, k)) is None:
            attempt.verdict = self._strongest(No(f"solver: the kernel has no solution{form.asked(k)}"))
        elif form.is_set:
            attempt.solution = Listing.of(kernel, kernel.lift_ids(found[0]))
        else:
            attempt.solution = replace(kernel.lifted(Listing.of(kernel, *found)), stream=kernel)
        return attempt

    def _finisher(self, attempt: Attempt) -> Finisher | None:
        return self.problem.finisher(attempt.kernel.kind)

    def _solve_kernel(self, attempt: Attempt, k: int | None) -> tuple[Ids, Ids | int] | None:
        """The ids in a solution of the kernel, and their colours."""
        if finisher := self._finisher(attempt):
            with self.meter.phase("solve"):
                ids = finisher.solve(self, attempt, k)
            return None if ids is None else (ids, 0)
        instance = self._collect(attempt)
        with self.meter.phase("solve"), _telling_findings(attempt.kernel):
            answer = self.solver(instance, k)
        if answer is None:
            return None
        numbers, colours = self.problem.form.from_solver(answer, instance, k)
        return attempt.relabelled[1][numbers], colours


@contextmanager
def _telling_findings(kernel: Reduced) -> Iterator[None]:
    try:
        yield
    except BudgetError as error:
        findings = [remark.text for remark in kernel.remarks if isinstance(remark, Finding)]
        raise BudgetError("; ".join([*findings, str(error)])) from error
