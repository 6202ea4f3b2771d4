"""Writing a stream in the form that a file's name asks for."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from streams.blocks import Ids, Kind
from streams.errors import UsageError
from streams.formats.output import check_output, format_suffix, whole_file
from streams.formats.plain import COMMENTS
from streams.labels import Record, to_bytes
from streams.summaries.keys import ELEMENTS
from streams.summaries.summary import Summary

if TYPE_CHECKING:
    from streams.stream import Stream

_PACE_WORDS = {".gr": "td", ".hgr": "hs"}


def write(stream: Stream, path: str | os.PathLike[str]) -> None:
    check_output(path, stream)
    word = _PACE_WORDS.get(format_suffix(path))
    if word == "td" and stream.kind is not Kind.GRAPH:
        raise UsageError(f"{os.fspath(path)}: .gr is for a graph; name a file of sets .hgr or .dat")
    with whole_file(path) as file:
        for text in _pace_text(stream, word) if word else map(_plain_line, stream):
            file.write(text)


def _plain_line(record: Record) -> bytes:
    fields = [to_bytes(str(label)) for label in record]
    line = b" ".join(fields)
    if not fields or line.split() != fields or line[0] in COMMENTS or b"\0" in line:
        raise UsageError(f"{record!r} would not read back from a line of text: write .gr or .hgr instead")
    return line + b"\n"


def _pace_text(stream: Stream, word: str) -> Iterator[bytes]:
    yield f"p {word} {len(stream.distinct())} {stream.count()}\n".encode()
    for block, numbers in _numbering(stream).alongside(stream):
        block = block.as_sets() if word == "hs" else block
        sizes = block.sizes.tolist()
        if 0 in sizes:
            raise UsageError("the PACE form has no way to write an empty set")
        template = "".join(["%d " * (size - 1) + "%d\n" for size in sizes])
        yield (template % tuple(numbers.get(block.ids).tolist())).encode()


def _numbering(stream: Stream) -> Summary:
    """Each label, with its rank from 1 in the place of a count."""

    def ranked(_wanted: object) -> Iterator[Ids]:
        before = 0
        for rows in stream.distinct().rows():
            yield np.column_stack([rows[:, 0], np.arange(before + 1, before + len(rows) + 1)])
            before += len(rows)

    return Summary(stream, ELEMENTS, (stream.token, "numbering"), ranked)
