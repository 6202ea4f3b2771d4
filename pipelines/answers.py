"""From a search's outcome to a result: nothing leaves here unchecked."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from more_itertools import split_into

from pipelines.problem import Problem
from pipelines.report import Report, peak_memory, stage_rows
from pipelines.result import Check, Result, VerificationError
from pipelines.search import Attempt, Search
from pipelines.solution_files import Path, write_solution
from stages import Infeasible
from stages.guarantees import Guarantee
from streams import Stream
from streams.listing import Listing

_BATCHES = 64, 4096  # solutions checked in one pass: few at first, so that they come soon


def answer(search: Search, output: Path | None) -> tuple[Result, Attempt]:
    stream, k, meter = search.situation.stream, search.situation.k, search.meter
    passes_before = stream.source.passes
    stored_before = len(stream.source.stored)
    with meter.phase("kernelize"):
        search.problem.prepare(stream, search.situation.may_store)
    preparing = stream.source.passes - passes_before
    attempt = search.optimize() if k is None else search.decide(k)
    rows = stage_rows(attempt.kernel) + attempt.later_rows
    rows[0]["passes"] += preparing
    for note in attempt.kernel.notes:
        warnings.warn(note, stacklevel=3)
    with meter.phase("verify"):
        if attempt.solution is None:
            fields = _refusal(search.problem, stream, attempt, k)
        else:
            fields = _solution(search.problem, stream, attempt, k, output)
    passes = stream.source.passes - passes_before
    stored = [step.stage.name for step in attempt.kernel.steps if step.stage.stores]
    stored += stream.source.stored[stored_before:]
    report = Report(rows, passes, str(stream.budget), stored, meter.seconds, meter.growth, peak_memory())
    return Result(
        problem=search.problem.name, passes=passes, stages=rows, stored=stored, report=report, **fields
    ), attempt


def all_minimal(search: Search, first: Result, attempt: Attempt) -> Iterator[Result]:
    """A result for each minimal solution, given the answer for k; or that answer, if there is none."""
    if attempt.solution is None:
        yield first
        return
    assert search.problem.enumeration is not None
    stream, found, size = search.situation.stream, search.minimal_solutions(attempt), _BATCHES[0]
    uncounted = stream.source.passes - first.passes
    while batch := list(islice(found, size)):
        solutions = list(split_into(attempt.kernel.labels(np.concatenate(batch)), map(len, batch)))
        _raise_if(search.problem.enumeration.check(stream, solutions))
        passes, size = stream.source.passes - uncounted, min(4 * size, _BATCHES[1])
        for solution in solutions:
            yield replace(
                first, solution=solution, value=len(solution), upper_bound=len(solution), passes=passes
            )


def judge(problem: Problem, stream: Stream, solution: Listing, k: int | None) -> Check:
    value = problem.check(stream, solution)
    if isinstance(value, str):
        return Check(problem.name, False, len(solution) if problem.form.is_set else None, value)
    if not problem.form.meets(value, k):
        return Check(problem.name, False, value, f"it has {problem.form.measure} {value:,}, and k is {k:,}")
    return Check(problem.name, True, value, None)


def _raise_if(found: str | None) -> None:
    if found:
        raise VerificationError(f"the solution is wrong, so a stage or the solver is: {found}")


def _solution(
    problem: Problem, stream: Stream, attempt: Attempt, k: int | None, output: Path | None
) -> dict[str, Any]:
    assert attempt.solution is not None
    form, solution = problem.form, attempt.solution
    if not form.is_set:
        solution = problem.complete(stream, solution.stored())
    check = judge(problem, stream, solution, k)
    _raise_if(check.reason)
    if output is not None:
        write_solution(output, solution, problem, stream)
    forced = attempt.offset if Guarantee.SMALL_OPTIMUM in attempt.preserves else 0
    return {
        "status": "optimal" if k is None else "yes",
        "value": check.value,
        "solution": form.for_user(solution) if output is None else None,
        "lower_bound": check.value if k is None or form.maximises else forced,
        "upper_bound": check.value if k is None or not form.maximises else None,
        "verified": True,
    }


def _refusal(problem: Problem, stream: Stream, attempt: Attempt, k: int | None) -> dict[str, Any]:
    assert attempt.verdict is not None
    answer: dict[str, Any] = {"status": "infeasible", "reason": attempt.verdict.reason}
    if k is not None and not isinstance(attempt.verdict, Infeasible):
        obstructions = problem.obstructions(stream, k + 1)
        answer |= {"status": "no", "witness": obstructions if len(obstructions) > k else None}
        answer |= {"upper_bound": k - 1} if problem.form.maximises else {"lower_bound": k + 1}
    stream.count()  # a rule may have stopped early, and a damaged file must not pass for a "no"
    return answer
