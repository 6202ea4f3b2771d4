"""A set of keys with counts that is held if it fits the budget, and derived again if it does not."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Set
from contextlib import closing
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from streams.blocks import Block, Ids, Mask
from streams.summaries.batches import Batch, answered, batches
from streams.summaries.keys import ELEMENTS, Keys
from streams.summaries.marks import marked, without_key
from streams.summaries.table import Table
from streams.summaries.tally import KeyFilter

if TYPE_CHECKING:
    from streams.stream import Stream

# Yields ascending rows of a key and its count. It may leave out the keys that fail the filter.
Derivation = Callable[[KeyFilter | None], Iterator[Ids]]

_WORDS_A_LABEL = 32  # as a Python object in a set


class Summary(Set[Any]):
    """What `distinct`, `frequent` and `hubs` return: a read-only set of keys, in the order of their ids.

    Nothing is read until it is used. Iterating and asking work at any budget: when the keys do not fit, a
    question is answered together with those that the records next in the stream are likely to raise.

    >>> import streams
    >>> busy = streams.read_graph(["ab", "ac", "bc", "cd"]).frequent(more_than=1)
    >>> list(busy), "d" in busy, busy.count("c")
    (['a', 'b', 'c'], False, 3)
    """

    def __init__(
        self, stream: Stream, keys: Keys, token: Hashable, derive: Derivation, asker: Stream | None = None
    ) -> None:
        self.stream, self.keys, self.token, self._derive = stream, keys, token, derive
        self._asker = stream if asker is None else asker
        self._answers: Table | None = None

    @property
    def table(self) -> Table | None:
        """The whole summary, if it fits."""
        return self.stream.workspace.summary(self.token, self._load)

    def _load(self) -> tuple[Table, int] | None:
        allowance, width = self.stream.workspace.allowance, self.keys.width
        pieces, size = [], 0
        for rows in self._derive(None):
            pieces.append(rows)
            size += len(rows)
            if size > Table.room_in(allowance, width):
                return None
        table = Table.for_lookups(width, size, allowance // 4)
        for rows in pieces:
            table.add(rows[:, :-1], rows[:, -1])
        return table, table.words

    def rows(self) -> Iterator[Ids]:
        """The keys as ascending rows of ids, with the count as a last column."""
        table = self.table
        return self._derive(None) if table is None else table.sorted_rows(self.stream.budget.block_words)

    def ids(self) -> Ids:
        """All the keys' ids in one array, whatever the budget."""
        return np.concatenate([np.empty(0, np.int64), *(rows[:, :-1].ravel() for rows in self.rows())])

    def blocks(self) -> Iterator[Block]:
        """The keys as sets."""
        return (Block.of_rows(rows[:, :-1]) for rows in self.rows())

    def alongside(self, stream: Stream) -> Iterator[tuple[Block, Table]]:
        """Each block of a stream, with a table that has this summary's count for each of the block's keys."""
        table = self.table
        if table is None:
            return answered(stream, self.keys, 0.5, self._answer)
        return ((block, table) for block in stream.blocks())

    def _answer(self, batch: Batch) -> None:
        for rows in self._derive(batch.table.contains):
            asked = rows[batch.table.contains(rows[:, :-1])]
            batch.table.add(asked[:, :-1], asked[:, -1])

    def avoided_in(self, stream: Stream, token: Hashable) -> Iterator[Block]:
        """The records of a stream that have none of these keys."""
        table, words = self.table, stream.budget.block_words

        def avoids(block: Block, counts: Table) -> Mask:
            return without_key(block, self.keys, words, lambda rows: counts.get(rows) > 0)

        if table is None:
            return marked(stream, token, lambda: (avoids(*pair) for pair in self.alongside(stream)))
        if not len(table):
            return stream.blocks()
        if self.keys.width == 1:
            return (block.select(~block.any_flag(table.contains(block.ids))) for block in stream.blocks())
        return (block.select(avoids(block, table)) for block in stream.blocks())

    def __len__(self) -> int:
        return self.stream.workspace.fact(("size", self.token), self._size)

    def _size(self) -> int:
        table = self.table
        return sum(map(len, self._derive(None))) if table is None else len(table)

    def __bool__(self) -> bool:
        table = self.table
        return table is None or len(table) > 0

    def __iter__(self) -> Iterator[Any]:
        for block in self.blocks():
            yield from self.stream.labels(block.ids) if self.keys == ELEMENTS else self.stream.records(block)

    def __contains__(self, key: object) -> bool:
        if self._as_labels is not None:
            return key in self._as_labels
        return self.count(key) > 0

    def isdisjoint(self, other: Iterable[Any]) -> bool:
        return super().isdisjoint(other) if self._as_labels is None else self._as_labels.isdisjoint(other)

    @cached_property
    def _as_labels(self) -> frozenset[Any] | None:
        """A small summary as a Python set, which answers one question at a time far faster."""

        def load() -> tuple[frozenset[Any], int] | None:
            if self.keys != ELEMENTS or self.table is None:
                return None
            words = _WORDS_A_LABEL * len(self)
            return (frozenset(self), words) if words <= self.stream.workspace.allowance else None

        return self.stream.workspace.summary(("labels", self.token), load)

    def count(self, key: Any) -> int:
        """In how many records the key lies; 0 if it is not in the summary."""
        row = np.sort(self.stream.ids([key] if self.keys == ELEMENTS else list(key))).reshape(1, -1)
        if row.size != self.keys.width:
            return 0
        table = self.table
        if table is None:
            if self._answers is None or not self._answers.contains(row)[0]:
                self._answers = None
                self._answers = self._answer_ahead(row)
            table = self._answers
        return int(table.get(row)[0])

    def _answer_ahead(self, row: Ids) -> Table:
        ahead = batches(self._asker, self.keys, 0.25, self._asker.position)
        with closing(ahead):
            batch = next(ahead, Batch(0, 0, Table(self.keys.width, 0)))
            while not batch.table.add(row, 0):
                batch.table.grow(past_limit=True)
            self._answer(batch)
        return batch.table

    @classmethod
    def _from_iterable(cls, keys: Iterable[Any]) -> frozenset[Any]:
        return frozenset(keys)

    def __repr__(self) -> str:
        return f"<summary of {self.stream!r}>"
