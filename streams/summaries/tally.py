"""Counting keys in a fixed workspace: when they do not fit, each pass takes the next range of them."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from typing import TypeVar

import numpy as np
from more_itertools import peekable

from streams.blocks import Ids, Mask, flat
from streams.budget import Workspace
from streams.native import rows as native_rows
from streams.native import slots
from streams.summaries.table import Table

T = TypeVar("T")
KeyPass = Callable[[], Iterator[Ids]]  # each call is one pass: arrays with a key a row
KeyFilter = Callable[[Ids], Mask]

_LOWEST, _HIGHEST = np.iinfo(np.int64).min, np.iinfo(np.int64).max


def started(items: Iterable[T]) -> Iterator[T]:
    """Pull the first item now. Summaries upstream are then finished before the caller leases any memory."""
    iterator = peekable(items)
    iterator.peek(None)
    return iterator


def filtered(keys: KeyPass, wanted: KeyFilter | None) -> KeyPass:
    if wanted is None:
        return keys
    return lambda: (rows.compress(wanted(rows), axis=0) for rows in keys())


def tally(
    keys: KeyPass, width: int, workspace: Workspace, more_than: int = 0, *, counted: bool = True
) -> Iterator[Ids]:
    """The keys that occur more than so many times, ascending, each followed by its count if `counted`."""
    floor = np.full(width, _LOWEST)
    while floor[0] != _HIGHEST or floor[-1] != _HIGHEST:
        pieces, ceiling = started(keys()), np.full(width, _HIGHEST)
        with workspace.lease() as words:
            table = Table(width, words, counted=counted)
            for rows in pieces:
                rows = _between(rows, floor, ceiling)
                while (done := table.add(rows)) < len(rows):
                    ceiling = table.drop_largest()
                    rows = _between(rows[done:], floor, ceiling)
            yield from table.sorted_rows(workspace.budget.block_words, more_than, consume=True)
            del table
        floor = ceiling


def _between(rows: Ids, floor: Ids, ceiling: Ids) -> Ids:
    inside = np.empty(rows.shape, np.int64)
    return inside[: native_rows.between(flat(rows), flat(floor), flat(ceiling), flat(inside))]


def frequent(keys: KeyPass, width: int, workspace: Workspace, more_than: int) -> Iterator[Ids]:
    """As `tally`. If the keys do not fit, one pass of shared counters first rules most rare ones out."""
    if more_than > 0:
        if (yield from _if_all_fit(keys, width, workspace, more_than)):
            return
        keys = filtered(keys, _sieve(keys, width, workspace, more_than))
    yield from tally(keys, width, workspace, more_than)


def _if_all_fit(
    keys: KeyPass, width: int, workspace: Workspace, more_than: int
) -> Generator[Ids, None, bool]:
    pieces = started(keys())
    with workspace.lease() as words:
        table = Table(width, words)
        if any(table.add(rows) < len(rows) for rows in pieces):
            return False
        yield from table.sorted_rows(workspace.budget.block_words, more_than, consume=True)
        return True


def _sieve(keys: KeyPass, width: int, workspace: Workspace, more_than: int) -> KeyFilter:
    """A test that every frequent key passes: its counter, which it shares with others, is high."""
    pieces = started(keys())
    with workspace.lease() as words:
        # Each 8 counters take 16 bytes, then 8 while they are compared, and leave 1.
        counters = np.zeros(8 * min(max(1, 8 * words // 25), 1 << 29), np.uint16)
        for rows in pieces:
            slots.sketch(flat(rows), width, flat(counters))
        bits = np.packbits(counters > min(more_than, 65534), bitorder="little")

    def may_be_frequent(rows: Ids) -> Mask:
        high = np.empty(len(rows), bool)
        slots.sketched(flat(rows), width, flat(bits), flat(high))
        return high

    return may_be_frequent


def long_runs(pieces: Iterable[Ids], more_than: int) -> Iterator[Ids]:
    """The values that begin more than so many of the ascending rows, each as soon as that is known.

    >>> pieces = np.array([[1, 5], [2, 5]]), np.array([[2, 6], [2, 7], [3, 5]])
    >>> [found.tolist() for found in long_runs(pieces, 1)]
    [[], [2]]
    """
    last, carried = None, 0
    for rows in pieces:
        values, lengths = np.unique(rows[:, 0], return_counts=True)
        before = carried if values[0] == last else 0
        lengths[0] += before
        long = lengths > more_than
        long[0] &= before <= more_than
        last, carried = values[-1], lengths[-1]
        yield values[long]
