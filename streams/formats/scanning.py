"""Drives the native scanner over one pass of a file, and puts its faults into words."""

from __future__ import annotations

import numpy as np

from streams.blocks import Block, Ids, Kind, flat
from streams.errors import InputError
from streams.formats.layout import Layout
from streams.labels import Spellings, from_bytes
from streams.native import scanner
from streams.native.packing import FIRST_HASHED, pack


class BlockScanner:
    def __init__(self, name: str, layout: Layout, kind: Kind) -> None:
        self._name, self._layout, self._kind = name, layout, kind
        strict = layout.vertices is not None
        self._scanner = scanner.Scanner(layout.comments, layout.columns, strict, layout.body_line)
        self._records = 0

    def scan(self, text: bytes, end: int, salt: int) -> Block:
        """The records of `text[:end]`."""
        native, first_line = self._scanner, self._scanner.line
        spans, ends = np.empty((end // 2, 2), np.int64), np.empty(end // 2, np.int64)  # two bytes a label
        stop = native.scan(memoryview(text), end, flat(spans), flat(ends))
        spans, ids = spans[: native.labels], np.empty(native.labels, np.int64)
        hashed = pack(memoryview(text), flat(spans), salt, flat(ids))
        if (stray := self._first_out_of_range(ids)) is not None:
            raise self._out_of_range(text, first_line, *spans[stray])
        if stop != scanner.DONE:
            raise self._error(native.line, _cause(stop, _line_at(text, native.at)))
        self._records += native.records
        spellings = Spellings(text, spans.compress(ids >= FIRST_HASHED, axis=0)) if hashed else None
        if self._kind is Kind.GRAPH:
            return Block(ids, None, spellings)
        return Block.of_sets(ids, np.append(0, ends[: native.records]), spellings)

    def finish(self) -> None:
        declared, noun = self._layout.records, "edges" if self._layout.columns else "sets"
        if declared not in (None, self._records):
            raise self._error(
                self._layout.body_line - 1, f"{declared} {noun} declared, {self._records} found"
            )

    def _first_out_of_range(self, ids: Ids) -> int | None:
        highest = self._layout.vertices
        if highest is None or not len(ids) or 1 <= ids.min() <= ids.max() <= highest:
            return None
        return int(np.argmax((ids < 1) | (ids > highest)))

    def _out_of_range(self, text: bytes, first_line: int, start: int, end: int) -> InputError:
        line, label = first_line + len(text[:end].splitlines()) - 1, from_bytes(text[start:end][:40])
        if label == "p":
            return self._error(line, "a second 'p' line")
        shown = label if label.isdigit() else repr(label)
        return self._error(line, f"id {shown} is not a number from 1 to {self._layout.vertices}")

    def _error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self._name}, line {line}: {cause}")


def _line_at(text: bytes, at: int) -> str:
    at -= text[at - 1 : at + 1] == b"\r\n"
    start = max(text.rfind(b"\n", 0, at), text.rfind(b"\r", 0, at)) + 1
    return from_bytes(text[start : start + 60].splitlines()[0].strip())


def _cause(stop: int, line: str) -> str:
    if "SKINDEX" in line and stop == scanner.BINARY:
        return "this is a compressed or damaged index; an index is read in place, unpacked"
    if stop == scanner.BINARY:
        return "a NUL byte: this is not a text file, or it is UTF-16 with no byte-order mark"
    if stop == scanner.TOO_MANY:
        return f"an edge has two fields, and {line!r} has more"
    hint = "; fields are separated by spaces or tabs" if "," in line or ";" in line else ""
    return f"an edge needs two fields, and {line!r} has one{hint}"
