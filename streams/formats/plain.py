"""Recognizing text that names no format of its own: it is a table of edges or of sets."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from streams.blocks import Kind
from streams.formats.delimiters import declared_delimiter, find_delimiter, rows_of
from streams.formats.foreign import refuse_foreign
from streams.formats.headers import Header, Row, find_header, is_number, known_columns
from streams.formats.layout import Layout, Probe
from streams.formats.splitting import AT_BLANKS, BLANKS, TAB, Dialect
from streams.formats.tables import Table
from streams.labels import from_bytes, to_bytes

EDGES, SETS, CSV, TSV = "edge-list", "sets", "csv", "tsv"
ALIASES = {"snap": EDGES, "pace2016": EDGES, "fimi": SETS}


def label_line(format: str) -> bytes:
    """A first line by which a file that we write says what it is."""
    return f"# streamkern 1: {format}, no header\n".encode()


def labelled(probe: Probe) -> Probe:
    """With what such a line says, unless the user says otherwise."""
    for format in () if probe.is_forced else (EDGES, SETS, CSV, TSV):
        if probe.first_line == label_line(format).strip():
            return replace(
                probe, options=replace(probe.options, format=format, header=bool(probe.options.header))
            )
    return probe


def recognize(probe: Probe) -> Layout:
    """It matches any file that it does not refuse."""
    if probe.options.format == SETS:
        probe.require_sets(None, f"the format '{SETS}'")
    if not probe.is_forced:
        refuse_foreign(probe)
    declared = None if probe.options.format in (EDGES, SETS) else _declared_delimiter(probe)
    delimiter = declared or (None if probe.options.format in (EDGES, SETS) else find_delimiter(probe))
    dialect = _dialect(probe, delimiter, after_line := int(declared is not None))
    rows = rows_of(probe, dialect, after_line)
    header = find_header(probe, rows)
    if header and dialect.delimiter == TAB and dialect.loose and TAB.encode() in _line(probe, header.row):
        rows = rows_of(probe, dialect := _strict(probe, header, dialect), after_line)
        header = find_header(probe, rows)
    return _table(
        probe, dialect, header, [row for row in rows if not header or row.line > header.row.line], after_line
    )


def _declared_delimiter(probe: Probe) -> str | None:
    is_ours = next(probe.lines(), b"").strip() == label_line(CSV).strip()
    return "," if is_ours else declared_delimiter(probe)


def _line(probe: Probe, row: Row) -> bytes:
    return probe.sample.lines[row.line - probe.sample.first_line]


def _strict(probe: Probe, header: Header, loose: Dialect) -> Dialect:
    """Under a header an empty cell counts, unless tabs are only there to line the columns up."""
    return loose if b"\t\t" in _line(probe, header.row).strip() else replace(loose, loose=False)


def _dialect(probe: Probe, delimiter: str | None, after_line: int) -> Dialect:
    if delimiter is None:
        return AT_BLANKS
    rows = rows_of(probe, Dialect(delimiter), after_line)
    has_text = not rows or not all(is_number(field) for row in rows[1:] or rows for field in row.filled[:2])
    if delimiter != TAB or TSV in (probe.options.format, probe.suffix[1:]):
        return Dialect(delimiter, marks=True, numbers=not has_text)
    has_spaces = any(b" " in field for row in rows if len(row.filled) > 1 for field in row.fields)
    return Dialect(TAB, loose=probe.kind is Kind.GRAPH or not has_spaces)


def _table(probe: Probe, dialect: Dialect, header: Header | None, body: list[Row], after_line: int) -> Table:
    is_graph = probe.kind is Kind.GRAPH or probe.options.format == EDGES
    names = [] if header is None else [b""] * _has_row_names(probe, header.row, body) + header.row.fields
    columns = (
        _given_columns(probe, header, names) or known_columns(names) or _first_columns(names, body, is_graph)
    )
    if not probe.is_forced and _is_matrix(body):
        raise probe.error(
            body[0].line, "this looks like a matrix of 0s and 1s; list its edges or sets, or name a --format"
        )
    is_delimited = dialect.delimiter not in (BLANKS, TAB)
    return Table(
        format=CSV if is_delimited else TSV if dialect.delimiter == TAB else EDGES if is_graph else SETS,
        dialect=dialect,
        columns=columns,
        header_line=header.row.line if header else after_line,
        width=len(names) if is_delimited and is_graph and len(names) > 1 and _fit(body, len(names)) else None,
        names=tuple(names[at] for at in columns or ()) if known_columns(names) == columns else (),
        warnings=tuple(_warnings(probe, header, columns, body)),
    )


def _fit(body: list[Row], width: int) -> bool:
    return not body or any(len(row.fields) <= width for row in body)


def _has_row_names(probe: Probe, header: Row, body: list[Row]) -> bool:
    """R writes a first column that its header leaves out."""
    is_wider = all(len(row.fields) == len(header.fields) + 1 for row in body)
    return (
        bool(body)
        and is_wider
        and all(_line(probe, row).startswith(b'"%d"' % at) for at, row in enumerate(body, 1))
    )


def _given_columns(probe: Probe, header: Header | None, names: list[bytes]) -> tuple[int, ...]:
    def place(column: int | str) -> int:
        if isinstance(column, int):
            return column - 1
        for spelling in names, [name.lower() for name in names]:
            for wanted in filter(spelling.__contains__, [to_bytes(column), to_bytes(column).lower()]):
                return spelling.index(wanted)
        found = f"the header has {', '.join(map(from_bytes, names)):.200}" if header else "there is no header"
        raise probe.error(header and header.row.line, f"no column is named {column!r}: {found}")

    return tuple(map(place, probe.options.columns or ()))


def _first_columns(names: list[bytes], body: list[Row], is_graph: bool) -> tuple[int, ...] | None:
    """Past those that have no name, or with no header, nothing in them."""
    rows = [names] if len(list(filter(None, names))) > 1 else [row.fields for row in body]
    first = min((next(at for at, field in enumerate(row) if field) for row in rows), default=0)
    if is_graph:
        return first, first + 1
    return tuple(range(first, max(map(len, rows)))) if first and rows == [names] else None


def _is_matrix(body: list[Row]) -> bool:
    widths, cells = {len(row.fields) for row in body}, {field for row in body for field in row.fields[1:]}
    return len(body) > 3 and len(widths) == 1 and min(widths) > 3 and cells <= {b"0", b"1", b"0.0", b"1.0"}


def _warnings(
    probe: Probe, header: Header | None, columns: tuple[int, ...] | None, body: list[Row]
) -> Iterator[str]:
    if header and header.is_guess and not probe.options.header:
        yield f"line {header.row.line} is taken as a header; --no-header reads it as a record"
    if columns and not probe.options.columns and any(len(row.filled) > len(columns) for row in body):
        yield f"columns {columns[0] + 1} and {columns[-1] + 1} are read; weights or other columns are ignored"
