"""Results to standard output, messages to standard error, and the exit statuses."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from pipelines.result import Result
from pipelines.solution_files import as_lines
from streams.errors import inert
from streams.labels import to_bytes

ANSWERED, REJECTED, BAD_INPUT, UNKNOWN, INTERRUPTED, PIPE_CLOSED = 0, 1, 2, 3, 130, 141


def show(lines: Iterable[str]) -> None:
    """Labels go to a pipe or a file byte for byte."""
    text = "".join(f"{line}\n" for line in lines)
    sys.stdout.flush()
    sys.stdout.buffer.write(to_bytes(inert(text) if sys.stdout.isatty() else text))
    sys.stdout.flush()


def show_json(data: Any) -> None:
    show([json.dumps(data)])


def tell(message: str) -> None:
    print(f"streamkern: {inert(message)}", file=sys.stderr)


def in_a_row(labels: Iterable[Any]) -> str:
    """Separated by spaces, with quotes round a label that has one."""
    lines = as_lines(labels := list(labels))
    return " ".join(
        json.dumps(str(label), ensure_ascii=False) if " " in line else line
        for label, line in zip(labels, lines, strict=True)
    )


def solution_lines(solution: Any) -> Iterable[str]:
    if isinstance(solution, dict):
        return map("{} {}".format, as_lines(solution), solution.values())
    return as_lines(solution or ())


def result_lines(result: Result) -> Iterator[str]:
    yield result.headline
    yield from solution_lines(result.solution)
    if result.witness:
        yield f"each of these {len(result.witness):,} needs a label of its own:"
        yield from map(in_a_row, result.witness)
