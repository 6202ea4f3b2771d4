"""The PACE challenge's forms: `c` comments, then `p WORD n m`, then m records over the ids 1 to n."""

from __future__ import annotations

from collections.abc import Iterable

from streams.blocks import Kind
from streams.errors import InputError
from streams.formats.layout import Layout
from streams.formats.output import format_suffix
from streams.labels import from_bytes
from streams.native.packing import FIRST_WORD

NAME = "pace"
_COLUMNS = {b"td": 2, b"cep": 2, b"ds": 2, b"hs": 0}
_SURE_AFTER = 64 << 10  # bytes of lines that begin with "c", but not with "c ": these are labels


def is_vertex_number(label: str) -> bool:
    """Whether the label is a number from 1, written plainly."""
    return label.isascii() and label.isdigit() and label[0] != "0"


def recognize(name: str, lines: Iterable[bytes], kind: Kind, forced: bool) -> Layout | None:
    offset, has_comments = 0, False
    for number, line in enumerate(lines, 1):
        offset += len(line)
        fields = line.split()
        has_comments |= fields[:1] == [b"c"]
        if not fields or _may_be_comment(fields[0], offset):
            continue
        if fields[0] == b"p" and _is_problem_line(fields):
            columns, vertices, records = _read_header(fields, kind, f"{name}, line {number}")
            return Layout(NAME, b"c", columns, vertices, records, offset, number + 1)
        if forced or (has_comments and format_suffix(name) == ".gr"):
            raise InputError(f"{name}, line {number}: expected a line such as 'p td 4 3' before the records")
        break
    if forced:
        raise InputError(f"{name}: there is no line such as 'p td 4 3'")
    return None


def _may_be_comment(first_field: bytes, offset: int) -> bool:
    """Other tools put their own comments above the header."""
    return first_field == b"c" or first_field[0] in b"#%" or (first_field[0] in b"c" and offset < _SURE_AFTER)


def _is_problem_line(fields: list[bytes]) -> bool:
    """`p q` is an edge, and so is `p q 1.5`."""
    if len(fields) == 4 and fields[1].isalpha() and len(fields[1]) > 1:
        return fields[1] in _COLUMNS or (fields[2].isdigit() and fields[3].isdigit())
    return len(fields) > 2 and fields[1] in _COLUMNS


def _read_header(fields: list[bytes], kind: Kind, place: str) -> tuple[int, int, int]:
    word = from_bytes(fields[1])
    if fields[1] not in _COLUMNS:
        raise InputError(f"{place}: 'p {word}' is not a form that can be read: those are td, cep, ds and hs")
    if word == "hs" and kind is Kind.GRAPH:
        raise InputError(f"{place}: 'p hs' is a family of sets, and this problem needs a graph")
    counts = [int(field) for field in fields[2:] if field.isdigit() and len(field) < 20]
    if len(fields) != 4 or len(counts) != 2 or counts[0] >= FIRST_WORD:
        raise InputError(f"{place}: expected 'p {word} N M', where N and M are counts")
    return _COLUMNS[fields[1]], counts[0], counts[1]
