"""File formats. A new one is a module with a recognizer, and a line in this table."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from contextlib import closing

from streams.blocks import Kind
from streams.errors import UsageError
from streams.formats import pace, plain
from streams.formats.layout import Layout

# Given a file's name and lines, the kind wanted, and whether the user named this format: a layout, or None.
Recognizer = Callable[[str, Iterable[bytes], Kind, bool], Layout | None]

FORMATS: dict[str, Recognizer] = {
    pace.NAME: pace.recognize,
    plain.EDGES: plain.recognize_edges,
    plain.SETS: plain.recognize_sets,
}


def check_name(format: str | None) -> str | None:
    if format is not None and format not in FORMATS:
        raise UsageError(f"unknown format {format!r}: choose from {', '.join(FORMATS)}")
    return format


def detect(name: str, read_lines: Callable[[], Generator[bytes]], kind: Kind, format: str | None) -> Layout:
    """The layout that the named format, or else the first that recognizes the file, gives it."""
    for recognize in FORMATS.values() if format is None else [FORMATS[format]]:
        with closing(read_lines()) as lines:
            if layout := recognize(name, lines, kind, format is not None):
                return layout
    raise AssertionError("plain text matches any file")
