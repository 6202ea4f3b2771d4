"""A graph as pairs of 32-bit vertex numbers: in a binary cache, or else derived again from its stream."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from streams.blocks import Block, Ids, Numbers, extremes, ranks
from streams.budget import Budget
from streams.errors import BudgetError
from streams.graphs.external.numbering import MOST_VERTICES, Consecutive, Listed, Numbering, number_on_disk
from streams.labels import first_of_kind
from streams.spread.job import Job
from streams.storage.scratch import DiskArray
from streams.stream import Stream


@dataclass(frozen=True)
class NumberedGraph:
    """Edges in no set order, perhaps repeated, that can be scanned any number of times."""

    stream: Stream
    """Whose labels and budget it has."""
    numbering: Numbering
    edges: int
    read: Callable[[], Iterator[Numbers]]
    is_stored: bool

    @classmethod
    def of_array(cls, stream: Stream, numbering: Numbering, ends: DiskArray[np.int32]) -> NumberedGraph:
        return cls(stream, numbering, len(ends) // 2, partial(ends.pieces, _piece(stream.budget)), True)

    @property
    def size(self) -> int:
        """The vertices are among the numbers below this."""
        return self.numbering.size

    def scan(self) -> Iterator[Numbers]:
        """One pass, as arrays of pairs."""
        for ends in self.read():
            self.stream.source.pulse()
            yield ends

    def storing(self, pieces: Iterable[Numbers]) -> NumberedGraph:
        """Store other edges between the same vertices."""
        ends = _new_array(self.stream.budget)
        for piece in pieces:
            ends.append(piece)
        return NumberedGraph.of_array(self.stream, self.numbering, ends)

    def changed(self, change: Callable[[Numbers], Numbers]) -> NumberedGraph:
        """Apply a pure function to each array of edges at each pass. This takes a pass to count them."""
        edges = sum(len(change(ends)) for ends in self.scan()) // 2
        return replace(self, edges=edges, read=lambda: map(change, self.read()))

    def as_stream(self, token: Hashable) -> Stream:
        """The edges with their labels. `known_graph` leads from the token back here."""

        def blocks() -> Iterator[Block]:
            return map(Block, self.numbering.ids_of(filter(len, self.scan())))

        self.stream.workspace.facts["numbered", token] = self
        self.stream.workspace.facts["count", token] = self.edges
        return self.stream.derive(token, blocks)


def known_graph(stream: Stream, token: Hashable) -> NumberedGraph | None:
    """The numbered form of the stream that has this token, if it has been made."""
    known: NumberedGraph | None = stream.workspace.facts.get(("numbered", token))
    return known


def stored_graph(edges: Stream) -> NumberedGraph:
    """Copy the edges to a binary cache, at 8 bytes each. That takes one pass, the first time."""
    known = known_graph(edges, edges.token)
    if known is None or not known.is_stored:
        known = edges.workspace.facts["numbered", edges.token] = _store(edges)
    return known


def rescanned_graph(edges: Stream) -> NumberedGraph:
    """Number the edges anew at each pass. Unless the labels are numbers, their ids must fit the budget."""
    ranges = edges.run(Job(work=lambda block: [np.array(extremes([block.ids]))]))
    lowest, highest = extremes(ranges)
    numbering: Numbering = Consecutive(lowest, highest - lowest + 1)
    if isinstance(numbering, Consecutive) and _is_compact(numbering.size, 2 * edges.count(), edges.budget):
        numbers_of = numbering.numbers_of
    else:
        ids = _all_ids(edges)
        numbering, numbers_of = Listed(DiskArray.of(ids), edges.budget), partial(_ranks, ids)
    return NumberedGraph(
        edges, numbering, edges.count(), lambda: (numbers_of(block.ids) for block in edges.blocks()), False
    )


def _ranks(known: Ids, ids: Ids) -> Numbers:
    return ranks(known, ids).astype(np.int32)


def _all_ids(edges: Stream) -> Ids:
    labels = edges.distinct()
    if len(labels) > edges.budget.words // 4:
        raise BudgetError(f"{len(labels):,} labels are too many to number in {edges.budget} without storing")
    return labels.ids()


class _Narrowed(NamedTuple):
    """The ids of a block, as 32-bit offsets from the first id of their kind."""

    first: int
    highest: int
    offsets: Numbers


def _narrowed(block: Block) -> list[_Narrowed | Ids]:
    """This runs where the block is read, so that half as many bytes reach the driver."""
    lowest, highest = extremes([block.ids])
    first = first_of_kind(lowest)
    if lowest < first or highest - first >= MOST_VERTICES:
        return [block.ids]
    return [_Narrowed(first, highest - first, Consecutive(first, 0).numbers_of(block.ids))]


def _store(edges: Stream) -> NumberedGraph:
    """Take the labels for small numbers until one is not; then number them all on disk."""
    budget, items = edges.budget, edges.run(Job(work=_narrowed))
    ends, first, size, rest = _new_array(budget), 0, 0, list[Iterable[_Narrowed | Ids]]()
    for item in items:
        if not isinstance(item, _Narrowed) or (len(ends) and item.first != first):
            rest = [[item], items]
            break
        ends.append(item.offsets)
        first, size = item.first, max(size, item.highest + 1)
    numbering = Consecutive(first, size)
    if not rest and _is_compact(size, len(ends), budget):
        return NumberedGraph.of_array(edges, numbering, ends)
    ids = chain(numbering.ids_of(ends.pieces(_piece(budget))), map(_widened, chain(*rest)))
    del ends  # so that its file goes as soon as it is read
    return NumberedGraph.of_array(edges, *number_on_disk(ids, budget, edges.source.pulse))


def _widened(item: _Narrowed | Ids) -> Ids:
    return item.offsets + np.int64(item.first) if isinstance(item, _Narrowed) else item


def _is_compact(size: int, ends: int, budget: Budget) -> bool:
    """Whether a bit for each number in a range costs little, beside the edges or beside the budget."""
    return size <= min(max(ends, budget.words), MOST_VERTICES)


def _new_array(budget: Budget) -> DiskArray[np.int32]:
    return DiskArray(np.int32, held=budget.words // 4)


def _piece(budget: Budget) -> int:
    """How many ends a scan hands out at a time."""
    return 2 * budget.block_words
