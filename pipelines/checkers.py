"""Checking a solution against the original source, by the problem's definition and nothing else."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from streams import Kind, Stream
from streams.blocks import Block, Mask
from streams.labels import Label
from streams.summaries.table import Table


def check_hits_all(stream: Stream, solution: Sequence[Label]) -> str | None:
    """In one pass: every record holds a label of the solution, and each of those belongs to the input."""
    ids = stream.ids(solution)
    chosen = Table.for_lookups(1, len(ids), 1 << 16, counted=False)
    chosen.add(ids)
    unseen = _Unseen(stream, solution)
    for block in stream.blocks():
        inside = chosen.contains(block.ids)
        missed = _first_missed(block, inside)
        if missed is not None:
            record = stream.records(block[missed : missed + 1])[0]
            noun, verb = ("edge", "covered") if stream.kind is Kind.GRAPH else ("set", "hit")
            return f"the {noun} {record!r:.200} is not {verb}"
        unseen.cross_off(block, inside)
    strangers = unseen.labels()
    return f"{strangers[0]!r} is not in the input" if strangers else None


def _first_missed(block: Block, inside: Mask) -> int | None:
    if block.offsets is None:
        hit = inside.view(np.uint16) > 0  # both ends at once
    else:
        running = np.append(0, np.cumsum(inside, dtype=np.int32))[block.offsets]
        hit = running[1:] > running[:-1]
    return None if hit.all() else int(hit.argmin())


class _Unseen:
    """The labels of a solution that no record has shown yet."""

    def __init__(self, stream: Stream, solution: Sequence[Label]) -> None:
        self._stream, self._solution, self._ids = stream, solution, stream.ids(solution)
        self._sightings = Table.for_lookups(1, len(self._ids), 1 << 16)
        self._sightings.add(self._ids, 0)
        self._left = len(self._sightings)

    def cross_off(self, block: Block, inside: Mask) -> None:
        if self._left:
            earlier = self._sightings.get(block.ids.compress(inside), then_add=1)
            self._left -= int(np.count_nonzero(earlier == 0))

    def labels(self) -> list[Label]:
        seen = (self._sightings.get(self._ids) > 0).tolist()
        declares = self._stream.source.declares
        return [
            label for label, known in zip(self._solution, seen, strict=True) if not (known or declares(label))
        ]
