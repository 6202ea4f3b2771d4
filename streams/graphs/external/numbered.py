"""A graph as pairs of 32-bit vertex numbers: in a binary cache, or else derived again from its stream."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from streams.audit import second_hashes
from streams.blocks import Block, Ids, Numbers, extremes, flat, ranks
from streams.budget import Budget
from streams.errors import BudgetError
from streams.graphs.external.numbering import (
    MOST_VERTICES,
    Consecutive,
    HashClashError,
    Listed,
    Numbering,
    keys_of,
    number_on_disk,
)
from streams.graphs.external.vertex_set import VertexSet
from streams.graphs.vertices import id_range
from streams.labels import first_of_kind
from streams.native import bitsets
from streams.spread.job import Job
from streams.spread.threads import read_ahead
from streams.storage.scratch import DiskArray
from streams.stream import Stream

T = TypeVar("T")

_WORTH_A_THREAD = 1 << 20  # edges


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
        return self.scan_with(lambda ends: ends)

    def scan_with(self, prepare: Callable[[Numbers], T]) -> Iterator[T]:
        """One pass through a pure function, which a second thread may run ahead of the caller."""
        source, prepared = self.stream.source, map(prepare, self.read())
        has_helper = self.is_stored and source.workers.jobs > 1 and self.edges > _WORTH_A_THREAD
        for item in read_ahead(prepared) if has_helper else prepared:
            source.pulse()
            yield item

    def storing(self, pieces: Iterable[Numbers]) -> NumberedGraph:
        """Store other edges between the same vertices."""
        ends = _new_array(self.stream.budget)
        for piece in pieces:
            ends.append(piece)
        return NumberedGraph.of_array(self.stream, self.numbering, ends)

    def without(self, deleted: VertexSet) -> NumberedGraph:
        """The edges that touch none of these vertices, stored if these edges are. This takes a pass."""
        if self.is_stored:
            return self.storing(self.scan_with(deleted.untouched))
        edges = sum(map(len, self.scan_with(deleted.untouched))) // 2
        return replace(self, edges=edges, read=lambda: map(deleted.untouched, self.read()))

    def pendant_neighbours(self) -> VertexSet:
        """The neighbours of vertices that are in only one record. Of an edge on its own, the first end."""
        once, twice = VertexSet(self.size), VertexSet(self.size)
        for ends in self.scan():
            bitsets.count_to_two(flat(once.words), flat(twice.words), flat(ends))
        has_pendants = not np.array_equal(once.words, twice.words)
        found = once
        found.words.fill(0)
        for ends in self.scan() if has_pendants else ():
            bitsets.add_opposite(flat(found.words), flat(twice.words), flat(ends))
        return found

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
    lowest, highest = id_range(edges)
    numbering: Numbering = Consecutive(lowest, highest - lowest + 1)
    if isinstance(numbering, Consecutive) and _is_compact(numbering.size, 2 * edges.count(), edges.budget):
        numbers_of = numbering.numbers_of
    else:
        ids = _all_ids(edges)
        numbering, numbers_of = Listed(DiskArray.of(ids), edges.budget), partial(_ranks, ids)

    def read() -> Iterator[Numbers]:
        return _evenly((numbers_of(block.ids) for block in edges.blocks()), _piece(edges.budget))

    return NumberedGraph(edges, numbering, edges.count(), read, is_stored=False)


def _evenly(pieces: Iterable[Numbers], size: int) -> Iterator[Numbers]:
    """Cut anew into pieces of that size, so that no result depends on how many threads read the source."""
    held, count = list[Numbers](), 0
    for piece in pieces:
        held.append(piece)
        if (count := count + len(piece)) >= size:
            *whole, rest = np.split(np.concatenate(held), range(size, count + 1, size))
            yield from whole
            held, count = [rest], len(rest)
    yield from [np.concatenate(held)] if count else ()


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


def _compressed(salt: int | None, block: Block) -> list[_Narrowed | Numbers]:
    """Offsets if they fit, or else keys; with a check, given a salt. This runs where the block is read."""
    lowest, highest = extremes([block.ids])
    first = first_of_kind(lowest)
    if lowest < first or highest - first >= MOST_VERTICES:
        return [keys_of(block.ids, None if salt is None else second_hashes(salt, block))]
    return [_Narrowed(first, highest - first, Consecutive(first, 0).numbers_of(block.ids))]


def _store(edges: Stream) -> NumberedGraph:
    """Numbering shows whether hashed ids are distinct, which saves their audit its own passes."""
    source = edges.source
    if source.own_index() or any(source.spelled_apart()):
        return _read_and_number(edges, None)
    with edges.before_audit() as is_unaudited:
        try:
            graph = _read_and_number(edges, source.vocabulary.salt if is_unaudited else None)
        except HashClashError:
            graph = None
    if graph is not None and is_unaudited and source.hashes_labels:
        source.workspace.facts["audit", source.token] = None
    return graph or _read_and_number(edges, None)


def _read_and_number(edges: Stream, salt: int | None) -> NumberedGraph:
    """Take the labels for small numbers until one is not; then number them all on disk."""
    budget, items = edges.budget, edges.run(Job(work=partial(_compressed, salt)))
    ends, first, size, rest = _new_array(budget), 0, 0, list[Iterable[_Narrowed | Numbers]]()
    for item in items:
        if not isinstance(item, _Narrowed) or (len(ends) and item.first != first):
            rest = [[item], items]
            break
        ends.append(item.offsets)
        first, size = item.first, max(size, item.highest + 1)
    if not rest and _is_compact(size, len(ends), budget):
        return NumberedGraph.of_array(edges, Consecutive(first, size), ends)
    width = 3 if rest and salt is not None else 2
    read = (_Narrowed(first, size, offsets) for offsets in ends.pieces(_piece(budget)))
    del ends  # so that its file goes as soon as it has been read
    keys = (_as_keys(item, width) for item in chain(read, *rest))
    return NumberedGraph.of_array(edges, *number_on_disk(keys, width, budget, edges.source.pulse))


def _as_keys(item: _Narrowed | Numbers, width: int) -> Numbers:
    if not isinstance(item, _Narrowed):
        return item
    ids = item.offsets + np.int64(item.first)
    return keys_of(ids, np.zeros_like(ids) if width > 2 else None)


def _is_compact(size: int, ends: int, budget: Budget) -> bool:
    """Whether a bit for each number in a range costs little, beside the edges or beside the budget."""
    return size <= min(max(ends, budget.words), MOST_VERTICES)


def _new_array(budget: Budget) -> DiskArray[np.int32]:
    return DiskArray(np.int32, held=budget.words // 4)


def _piece(budget: Budget) -> int:
    """How many ends a scan hands out at a time. Where the budget allows, enough to keep a thread busy."""
    return 2 * budget.block_words * (4 if budget.words >> 22 else 1)
