"""Text with no header: an edge or a set on each line, and comment lines that begin with `#` or `%`."""

from __future__ import annotations

import re
from collections.abc import Iterable

from streams.blocks import Kind
from streams.errors import InputError
from streams.formats.layout import Layout
from streams.formats.output import format_suffix

EDGES, SETS = "edge-list", "sets"
COMMENTS = b"#%"

# These would pass for plain text and give a wrong answer, so they are refused unless the format is forced.
_FOREIGN_STARTS = {
    rb"(?i)%+\s*MatrixMarket": "MatrixMarket",
    rb"%\s*bip\b": "a bipartite KONECT file",
    rb"[{\[]\s*($|[\"{\[])": "JSON",
    rb"\d+[,;]\d+[,;]\S*\s+\S": "CSV",
    rb"[^#%\s][^,;\s]*[,;]\s|[^#%\s][^,;\s]*\s+[,;]\s": "CSV",
}
_FOREIGN_SUFFIXES = {"graph": "METIS", "metis": "METIS", "hgr": "hMETIS", "csv": "CSV", "mtx": "MatrixMarket"}


def recognize_edges(name: str, lines: Iterable[bytes], kind: Kind, forced: bool) -> Layout | None:
    return _layout(EDGES, 2, name, lines, forced) if forced or kind is Kind.GRAPH else None


def recognize_sets(name: str, lines: Iterable[bytes], kind: Kind, forced: bool) -> Layout | None:
    if kind is Kind.GRAPH:
        raise InputError(f"{name}: the format '{SETS}' is a family of sets, and this problem needs a graph")
    return _layout(SETS, 0, name, lines, forced)


def _layout(format: str, columns: int, name: str, lines: Iterable[bytes], forced: bool) -> Layout:
    if not forced and (foreign := _foreign_format(name, lines)):
        raise InputError(
            f"{name}: looks like {foreign}, which cannot be read; "
            f"if it is one record a line, separated by blanks, say --format {format}"
        )
    return Layout(format, COMMENTS, columns)


def _foreign_format(name: str, lines: Iterable[bytes]) -> str | None:
    for line in filter(None, map(bytes.lstrip, lines)):
        for start, format in _FOREIGN_STARTS.items():
            if re.match(start, line):
                return format
        if line[0] not in COMMENTS:
            break
    return _FOREIGN_SUFFIXES.get(format_suffix(name)[1:])
