"""Answering queries a batch at a time, when the summary that would answer them all does not fit."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING, NamedTuple

from more_itertools import consume

from streams.blocks import Block, Cursor
from streams.summaries.keys import Keys
from streams.summaries.table import Table
from streams.summaries.tally import started

if TYPE_CHECKING:
    from streams.stream import Stream


class Batch(NamedTuple):
    """The records from position `start` up to `stop`, and a table that counts 0 for each of their keys."""

    start: int
    stop: int
    table: Table


def batches(stream: Stream, keys: Keys, share: float, start: int = 0) -> Generator[Batch]:
    """Cut the stream, from `start` on, into the longest runs whose keys fit a share of the free memory.

    A table is good until the next is asked for. One record's keys always fit: a record is the least that
    can be held.
    """
    cursor, position = Cursor(started(stream.blocks())), start
    consume(cursor.until(start))
    with stream.workspace.lease(share) as words:
        table = Table(keys.width, words)
        for block in cursor.until(float("inf")):
            while (fitted := _enter(table, keys, block, stream.budget.block_words)) < len(block):
                position, block = position + fitted, block[fitted:]
                if position == start:
                    table.grow(past_limit=True)
                else:
                    yield Batch(start, position, table)
                    start = position
                    table.clear()
            position += len(block)
        if position > start:
            yield Batch(start, position, table)


def _enter(table: Table, keys: Keys, block: Block, piece_words: int) -> int:
    """Enter the block's keys, and return how many records went in whole."""
    for rows, owners in keys.pieces(block, piece_words):
        if (done := table.add(rows, 0)) < len(rows):
            return int(owners[done])
    return len(block)


def answered(
    stream: Stream, keys: Keys, share: float, answer: Callable[[Batch], None]
) -> Iterator[tuple[Block, Table]]:
    """Each block, with a table in which `answer` has filled in its keys."""
    cursor = Cursor(stream.blocks())
    for batch in batches(stream, keys, share):
        answer(batch)
        yield from ((block, batch.table) for block in cursor.until(batch.stop))
