"""Telling whether a table has a header, perhaps under a title, and which columns hold an edge's ends."""

from __future__ import annotations

import re
from typing import NamedTuple

from streams.blocks import Kind
from streams.formats.layout import Probe
from streams.labels import to_bytes

_MOST_TITLES = 10
_NUMBER = re.compile(rb"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
_NOUN = rb"(?:node|vertex|user|page|gene|protein|id|name|label)"
_PAIRS = [
    *(
        (_NOUN + b"*" + tail + _NOUN + b"*", _NOUN + b"*" + head + _NOUN + b"*")
        for tail, head in [
            (b"(?:source|src|from|origin|start)", b"(?:target|tgt|dst|dest|destination|to|end|sink)"),
            (b"tail", b"head"),
            (b"parent", b"child"),
            (b"sender", b"(?:receiver|recipient)"),
            (b"follower", b"(?:followee|followed)"),
        ]
    ),
    *(
        (_NOUN + b"+" + one + b"(?:id)?", _NOUN + b"+" + two + b"(?:id)?")
        for one, two in [(b"1", b"2"), (b"a", b"b")]
    ),
]
_ITEMS = re.compile(rb"(?:item|element|member|product|column|col)\d+")
_LONG_FORM = re.compile(
    rb"(?:set|edge|transaction|basket|order)(?:id)? (?:element|item|node|member|product)(?:id)?"
)


class Row(NamedTuple):
    line: int
    fields: list[bytes]

    @property
    def filled(self) -> list[bytes]:
        return list(filter(None, self.fields))


class Header(NamedTuple):
    row: Row
    is_guess: bool = False


def is_number(field: bytes) -> bool:
    return len(field) < 99 and _NUMBER.fullmatch(field) is not None


def _plainly(name: bytes) -> bytes:
    return re.sub(rb"[\s_.:#%-]", b"", name[:60].lower())


def known_columns(names: list[bytes]) -> tuple[int, int] | None:
    """Where the two ends are, if the names are known.

    >>> known_columns([b"weight", b"To", b"From Node"]), known_columns([b"source", b"ann"])
    ((2, 1), None)
    """
    plain = list(map(_plainly, names[:999]))
    for pair in _PAIRS:
        tail, head = (
            next((at for at, name in enumerate(plain) if re.fullmatch(each, name)), None) for each in pair
        )
        if tail is not None and head is not None:
            return tail, head
    return None


def find_header(probe: Probe, rows: list[Row]) -> Header | None:
    given, wanted = (
        probe.options.header,
        [to_bytes(name).lower() for name in probe.options.columns or () if isinstance(name, str)],
    )
    if given is False or not rows:
        return None
    for place, row in enumerate(rows[:_MOST_TITLES]):
        has_wanted = bool(wanted) and set(wanted) <= {name.lower() for name in row.fields}
        if has_wanted or _has_known_names(probe, row):
            if has_wanted or given or _are_titles(rows[:place], row) or _are_numbers(rows[place + 1 :]):
                return Header(row)
            if place <= 2:
                raise probe.error(row.line, "this may be a header under a title: say --header or --no-header")
    return _above_numbers(rows, probe.kind) or (Header(rows[0]) if given or wanted else None)


def _has_known_names(probe: Probe, row: Row) -> bool:
    names = list(map(_plainly, row.filled[:999]))
    if probe.kind is Kind.SETS and not probe.options.columns and _LONG_FORM.fullmatch(b" ".join(names)):
        raise probe.error(row.line, "this has a row for each element of a set; put each set on one line")
    return known_columns(row.fields) is not None or (len(names) > 1 and all(map(_ITEMS.fullmatch, names)))


def _are_titles(above: list[Row], header: Row) -> bool:
    """They are shaped otherwise, and are no edges between numbers."""
    return all(len(row.filled) != len(header.filled) and not _are_numbers([row]) for row in above)


def _are_numbers(rows: list[Row]) -> bool:
    return bool(rows) and all(is_number(field) for row in rows for field in row.filled[:2])


def _have_numbers(rows: list[Row], width: int) -> bool:
    """As their labels, or all the way down a later column."""
    is_table = len(rows) > 1 and all(len(row.fields) == width for row in rows)
    later = (all(is_number(row.fields[at]) for row in rows) for at in range(2, width))
    return _are_numbers(rows) or (is_table and any(later))


def _above_numbers(rows: list[Row], kind: Kind) -> Header | None:
    """All text above rows of numbers; or an empty first cell, as above a column of row numbers."""
    if (
        len(rows) > 1
        and len(rows[0].filled) > 1
        and not rows[0].fields[0]
        and all(row.fields[0] for row in rows[1:])
    ):
        return Header(rows[0], is_guess=True)
    for place, row in enumerate(rows[:_MOST_TITLES]):
        if (
            not any(map(is_number, row.fields))
            and _have_numbers(rows[place + 1 :], len(row.fields) if kind is Kind.GRAPH else 0)
            and _are_titles(rows[:place], row)
        ):
            return Header(row, is_guess=True)
    return None
