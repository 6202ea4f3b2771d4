"""Solutions on disk: a label on each line, or the PACE form.

PACE begins a vertex cover with `s vc N SIZE` and other solutions with `SIZE`, and has `c` comments.
"""

from __future__ import annotations

import os
from collections.abc import Sequence

from pipelines.problem import Problem
from streams import InputError, Stream, UsageError
from streams.formats.output import format_suffix, whole_file
from streams.formats.pace import is_vertex_number
from streams.formats.text import TextFile
from streams.labels import Label, from_bytes, to_bytes
from streams.sources.files import FileSource

Path = str | os.PathLike[str]


def _is_pace(path: Path, problem: Problem, stream: Stream) -> bool:
    if problem.pace_word is None:
        return False
    return format_suffix(path) == f".{problem.pace_word}" or stream.source.declared_count is not None


def write_solution(path: Path, solution: Sequence[Label], problem: Problem, stream: Stream) -> None:
    lines = [to_bytes(str(label)) for label in solution]
    for label, line in zip(solution, lines, strict=True):
        if line.strip().splitlines() != [line]:
            raise UsageError(
                f"{os.fspath(path)}: the label {label!r} would not read back from a line of text"
            )
    if _is_pace(path, problem, stream):
        lines.insert(0, _pace_header(path, lines, problem, stream))
    with whole_file(path) as file:
        file.write(b"".join(line + b"\n" for line in lines))


def _pace_header(path: Path, lines: list[bytes], problem: Problem, stream: Stream) -> bytes:
    vertices = stream.source.declared_count
    if vertices is None:
        vertices = 0
        for label in map(str, stream.distinct()):
            if not is_vertex_number(label):
                raise UsageError(
                    f"{os.fspath(path)}: the PACE form needs numbers from 1, not the label {label!r}"
                )
            vertices = max(vertices, int(label))
    return b"s vc %d %d" % (vertices, len(lines)) if problem.pace_word == "vc" else b"%d" % len(lines)


def read_solution(path: Path, problem: Problem, stream: Stream) -> list[Label]:
    file = TextFile(os.fspath(path))
    lines = [(number, line.strip()) for number, line in enumerate(file.lines(), 1) if line.strip()]
    if binary := next((number for number, line in lines if b"\0" in line), None):
        raise InputError(f"{file.name}, line {binary}: a NUL byte: this is not a text file")
    body = [(number, line) for number, line in lines if not line.startswith(b"c")]
    if body and body[0][1].split()[:2] == [b"s", b"vc"]:
        _check_header(file.name, *body[0], len(body) - 1, stream.source.declared_count)
        lines = body[1:]
    elif _is_pace(path, problem, stream) or stream.source.declared_count is not None:
        has_size = problem.pace_word == "hs" and body and body[0][1] == b"%d" % (len(body) - 1)
        lines = body[1:] if has_size else body
    return _as_the_source_has_them([from_bytes(line) for _, line in lines], stream)


def _as_the_source_has_them(texts: list[str], stream: Stream) -> list[Label]:
    """A Python source's labels need not be strings: they are matched by how they are written."""
    wanted = set(texts)
    labels = () if isinstance(stream.source, FileSource) else stream.distinct()
    written_as = {str(label): label for label in labels if str(label) in wanted}
    return [written_as.get(text, text) for text in texts]


def _check_header(name: str, number: int, header: bytes, found: int, vertices: int | None) -> None:
    counts = header.split()[2:]
    if len(counts) != 2 or not all(count.isdigit() and len(count) < 20 for count in counts):
        raise InputError(f"{name}, line {number}: expected 's vc N SIZE', where N and SIZE are counts")
    if int(counts[1]) != found:
        raise InputError(f"{name}, line {number}: {int(counts[1])} vertices declared, {found} found")
    if vertices not in (None, int(counts[0])):
        raise InputError(
            f"{name}, line {number}: this is for {int(counts[0])} vertices, the graph has {vertices}"
        )
