"""The summary of a one-pass rule: the records that come before their subsets' quotas are used up."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from streams.blocks import Block, Ids, Mask, flat
from streams.errors import UsageError
from streams.native.slots import EMPTY
from streams.summaries.table import Table
from streams.summaries.tally import started

if TYPE_CHECKING:
    from streams.stream import Stream

_MOST_CLOSED = 256
_WIDEST = 20  # a set has 2^size subsets to count


def admit(stream: Stream, quotas: Sequence[int]) -> tuple[Block, int] | None:
    """The admitted records and their size in words, or None if they do not fit."""
    if len(quotas) > _WIDEST + 1:
        return None
    blocks, kept, room = started(stream.blocks()), [], quotas[0]
    with stream.workspace.lease(0.95) as words:
        gate, held = _Gate(quotas, words * 3 // 4), 0
        for block in blocks:
            admitted = gate.admit(block)
            if admitted is None or (held := held + admitted.words) > words // 4:
                return None
            if admitted:
                kept.append(admitted[:room])
            if (room := room - len(admitted)) <= 0:
                break
        del gate
    joined = Block.joined(kept, stream.kind)
    return joined, joined.words


class _Gate:
    """Counts the subsets of the admitted records."""

    def __init__(self, quotas: Sequence[int], words: int) -> None:
        self._quotas = np.array(quotas, np.int64)
        self._counts = Table(len(quotas) - 1, words * 7 // 8)
        # Elements whose quota is used up. On a large input nearly every record is turned away by these alone.
        self._closed = Table.for_lookups(1, min(_MOST_CLOSED, words // 64), words // 8, counted=False)

    def admit(self, block: Block) -> Block | None:
        block = block.select(~block.any_flag(self._closed.contains(block.ids)))
        if not block:
            return Block(block.ids)
        verdicts = self._judge(block.as_sets())
        if verdicts is None:
            return None
        block = block.select(verdicts)
        self._close(block.ids)
        return Block(block.ids, block.offsets)

    def _judge(self, sets: Block) -> Mask | None:
        width = self._counts.width
        if sets.sizes.max() > width:
            raise UsageError(f"there are quotas for sets of up to {width} elements, not {sets.sizes.max()}")
        verdicts, spare, done = np.empty(len(sets), bool), np.empty(width, np.int64), 0
        while True:
            arrays = sets.ids, sets.bounds[done:], self._quotas, spare, verdicts[done:]
            done += self._counts.slots.admit(*map(flat, arrays))
            if done == len(sets):
                return verdicts
            if not self._counts.grow():
                return None

    def _close(self, elements: Ids) -> None:
        keys = np.full((len(elements), self._counts.width), EMPTY + 1, np.int64)
        keys[:, 0] = elements
        self._closed.add(elements[self._counts.get(keys) >= self._quotas[1]])
