"""`solve`, `verify` and `explain`: one flow for every problem."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pipelines.instance import Solver
from pipelines.problem import Problem, Situation
from pipelines.problems import find_problem
from pipelines.progress import progress_bar
from pipelines.report import Meter, Report, peak_memory, stage_rows
from pipelines.result import Check, Result, VerificationError
from pipelines.search import Attempt, Search
from pipelines.settings import check_jobs, find_method, open_source
from pipelines.solution_files import Path, read_solution, write_solution
from stages import Flow, Infeasible
from stages.flow import checked_k
from stages.guarantees import OPTIMUM, Guarantee
from streams import Stream
from streams.budget import Memory
from streams.formats.output import check_output
from streams.labels import Label


def solve(
    problem: str,
    source: Any,
    k: int | None = None,
    kernel: Flow | None = None,
    *,
    method: str = "auto",
    solver: Solver | None = None,
    memory: Memory | None = None,
    format: str | None = None,
    loops: str = "keep",
    store: bool = True,
    jobs: int | None = None,
    output: Path | None = None,
    quiet: bool = True,
) -> Result:
    """Kernelize, relabel, solve, lift and verify. Without `k`, find the optimum.

    `source` is a stream, or anything that `read_graph` takes. `kernel` replaces the method's flow, and
    `solver` the problem's own. The other keywords are the command line's flags; `output` is `-o`.

    >>> result = solve("vertex-cover", [("ann", "bo"), ("ann", "cy"), ("cy", "di"), ("cy", "ed")])
    >>> result.status, result.value, result.verified
    ('optimal', 2, True)
    >>> solve("vc", ["ab", "cd"], k=1).witness
    [('a', 'b'), ('c', 'd')]
    """
    chosen = find_problem(problem)
    k = None if k is None else checked_k(k)
    flows = find_method(chosen, method, kernel, store)
    check_jobs(jobs)
    stream = open_source(chosen, source, memory, format, loops)
    if output is not None:
        check_output(output, stream)
    with progress_bar(stream.source, quiet=quiet) as on_phase:
        search = Search(chosen, flows, solver or chosen.solver, Situation(stream, k), Meter(on_phase))
        result = _run(search, k)
    if output is None or result.solution is None:
        return result
    write_solution(output, result.solution, chosen, stream)
    return replace(result, solution=None)


def _run(search: Search, k: int | None) -> Result:
    stream, meter = search.situation.stream, search.meter
    passes_before = stream.source.passes
    attempt = search.optimize() if k is None else search.decide(k)
    rows = stage_rows(attempt.kernel)
    for note in attempt.kernel.notes:
        warnings.warn(note, stacklevel=3)
    with meter.phase("verify"):
        answer = (_refusal if attempt.solution is None else _solution)(search.problem, stream, attempt, k)
    passes = stream.source.passes - passes_before
    stored = [step.stage.name for step in attempt.kernel.steps if step.stage.stores]
    report = Report(rows, passes, str(stream.budget), stored, meter.seconds, meter.growth, peak_memory())
    return Result(problem=search.problem.name, passes=passes, stages=rows, report=report, **answer)


def _solution(problem: Problem, stream: Stream, attempt: Attempt, k: int | None) -> dict[str, Any]:
    assert attempt.solution is not None
    solution = attempt.kernel.labels(attempt.solution)
    if flaw := _flaw(problem, stream, solution, k):
        raise VerificationError(f"the solution is wrong, so a stage or the solver is: {flaw}")
    forced = attempt.offset if Guarantee.SMALL_OPTIMUM in attempt.preserves else 0
    return {
        "status": "optimal" if k is None else "yes",
        "value": len(solution),
        "solution": solution,
        "lower_bound": len(solution) if k is None else forced,
        "upper_bound": len(solution),
        "verified": True,
    }


def _refusal(problem: Problem, stream: Stream, attempt: Attempt, k: int | None) -> dict[str, Any]:
    assert attempt.verdict is not None
    answer: dict[str, Any] = {"status": "infeasible", "reason": attempt.verdict.reason}
    if k is not None and not isinstance(attempt.verdict, Infeasible):
        obstructions = problem.obstructions(stream, k + 1)
        answer |= {
            "status": "no",
            "lower_bound": k + 1,
            "witness": obstructions if len(obstructions) > k else None,
        }
    stream.count()  # a rule may have stopped early, and a damaged file must not pass for a "no"
    return answer


def _flaw(problem: Problem, stream: Stream, solution: list[Label], k: int | None) -> str | None:
    if flaw := problem.check(stream, solution):
        return flaw
    return f"it has size {len(solution):,}, and k is {k:,}" if k is not None and len(solution) > k else None


def verify(
    problem: str,
    source: Any,
    solution: Path | Iterable[Label],
    k: int | None = None,
    *,
    memory: Memory | None = None,
    format: str | None = None,
    loops: str = "keep",
    jobs: int | None = None,
    quiet: bool = True,
) -> Check:
    """Check a solution, given as labels or as a file, against the source. It need not be a smallest one.

    >>> verify("vc", ["ab", "bc"], ["a"]).reason
    "the edge ('b', 'c') is not covered"
    """
    chosen = find_problem(problem)
    k = None if k is None else checked_k(k)
    check_jobs(jobs)
    stream = open_source(chosen, source, memory, format, loops)
    listed = read_solution(solution, chosen, stream) if isinstance(solution, str | os.PathLike) else solution
    labels: list[Label] = list(dict.fromkeys(listed))
    with progress_bar(stream.source, quiet=quiet) as on_phase:
        on_phase("verify")
        flaw = _flaw(chosen, stream, labels, k)
    return Check(chosen.name, flaw is None, len(labels), flaw)


def explain(
    problem: str,
    source: Any,
    k: int | None = None,
    kernel: Flow | None = None,
    *,
    method: str = "auto",
    memory: Memory | None = None,
    format: str | None = None,
    loops: str = "keep",
    store: bool = True,
) -> str:
    """What `solve` would do, in words. It looks at no more than the first 64KB of a file."""
    chosen = find_problem(problem)
    k = None if k is None else checked_k(k)
    stream = open_source(chosen, source, memory, format, loops)
    first, *others = find_method(chosen, method, kernel, store)(Situation(stream, k, may_read=False))
    searched = "not needed" if OPTIMUM in first.preserves else "searched for, upwards from a lower bound"
    lines = [
        f"problem: {chosen.name}: {chosen.question}",
        f"source:  {stream.source.describe()}",
        f"memory:  {stream.budget}",
        f"k:       {searched if k is None else k}",
        "",
        first.explain(k),
        *(f"If that does not fit the budget: {flow!r}" for flow in others),
        "",
        f"Then the kernel is collected, relabelled and solved: {chosen.solver_words}.",
        "The solution is lifted, and checked in one more pass over the source.",
    ]
    return "\n".join(lines)
