"""What a format's reader finds out from the start of a file, and the scanner needs for the rest."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    """A body of one record a line. Blank lines, and those that begin with one of `comments`, are skipped."""

    format: str
    comments: bytes
    columns: int
    """Labels in a record, or 0 for any number."""
    vertices: int | None = None
    """As declared. Labels are then the numbers from 1 to this."""
    records: int | None = None
    """As declared."""
    body_offset: int = 0
    body_line: int = 1

    def describe(self) -> str:
        if self.records is None:
            return self.format
        nouns = ("vertices", "edges") if self.columns else ("elements", "sets")
        return f"{self.format}, {self.vertices:,} {nouns[0]}, {self.records:,} {nouns[1]}"
