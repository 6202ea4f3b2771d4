"""Whether a solution's labels belong to the input, and whether a listing has each vertex once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from streams import Stream
from streams.blocks import Block, Cursor, Kind
from streams.graphs.vertices import vertices
from streams.labels import Label
from streams.listing import Listing
from streams.summaries.table import Table
from streams.summaries.tally import started


class Unseen:
    """The labels of a solution that no record has shown yet."""

    def __init__(self, stream: Stream, solution: Sequence[Label]) -> None:
        self._stream, self._solution, self._ids = stream, solution, stream.ids(solution)
        self._sightings = Table.for_lookups(1, len(self._ids), 1 << 16)
        self._sightings.add(self._ids, 0)
        self.left = len(self._sightings)

    def cross_off(self, block: Block) -> None:
        if self.left:
            shown = block.ids.compress(self._sightings.contains(block.ids))
            self.left -= int(np.count_nonzero(self._sightings.get(shown, then_add=1) == 0))

    def stranger(self) -> str | None:
        seen, declares = (self._sightings.get(self._ids) > 0).tolist(), self._stream.source.declares
        for label, known in zip(self._solution, seen, strict=True):
            if not (known or declares(label)):
                return f"{label!r} is not in the input"
        return None


def stranger_among(edges: Stream, solution: Sequence[Label]) -> str | None:
    """It reads only until it has seen them all."""
    unseen = Unseen(edges, solution)
    for blocks in edges.blocks, edges.declared_blocks:
        for block in blocks() if unseen.stranger() else ():
            unseen.cross_off(block)
            if not unseen.left:
                return None
    return unseen.stranger()


def roll_call(edges: Stream, listing: Listing) -> str | None:
    """Compare the graph's vertices and the listed ones, both in the order of their ids."""
    expected = Cursor(started(vertices(edges).blocks()))
    for rows in listing.as_stream().distinct().rows():
        listed = rows[:, 0]
        if len(twice := listed[rows[:, 1] > 1]):
            return f"{listing.name(twice[0])} is listed twice"
        known = Block.joined(list(expected.until(expected.position + len(rows))), Kind.SETS).ids
        if not np.array_equal(known, listed):
            first = np.setxor1d(known, listed)[0]
            return f"{listing.name(first)} is {'missing' if first in known else 'not in the input'}"
    return next((f"{listing.name(block.ids[0])} is missing" for block in expected.until()), None)
