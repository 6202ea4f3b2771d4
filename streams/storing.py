"""Holding a stream on purpose: in memory, or in a temporary file."""

from __future__ import annotations

import pickle
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Generic, TypeVar

from streams.audit import spell
from streams.blocks import Block
from streams.budget import WORD, format_size
from streams.errors import BudgetError
from streams.labels import Spellings, hashed_among
from streams.storage.scratch import writing_scratch

if TYPE_CHECKING:
    from streams.stream import Stream

T = TypeVar("T")

_ALWAYS_COLLECTABLE = (64 << 20) // WORD  # even at "log", a kernel has to get to its solver


def with_spellings(stream: Stream, block: Block) -> Block:
    """The block with the text of its own hashed labels, and no other."""
    texts = list(spell(stream, hashed_among(block.ids), block.spellings).values())
    return Block(block.ids, block.offsets, Spellings.of(texts) if texts else None)


def collectable(stream: Stream) -> int:
    """In words: the budget or 64MB, whichever is larger."""
    return max(stream.budget.words, _ALWAYS_COLLECTABLE)


def collect(stream: Stream, blocks: Iterable[Block]) -> list[Block]:
    """Hold a pass of the stream, if it is `collectable`."""
    limit = collectable(stream)
    held, words, records = [], 0, 0
    for block in blocks:
        words, records = words + block.words, records + len(block)
        held.append(block)
        if words > limit:
            held.clear()
    if words > limit:
        raise BudgetError(
            f"{records:,} {stream.kind.value} are too many to collect: "
            f"they would need {format_size(words * WORD)}, and the memory budget is {stream.budget}"
        )
    return held


def collect_ids(stream: Stream) -> Block:
    """The same as one block, without the text of its labels."""
    bare = (Block(block.ids, block.offsets) for block in stream.blocks())
    return Block.joined(collect(stream, bare), stream.kind)


class Spill(Generic[T]):
    """Items in a temporary file with no name, for as long as this object lives."""

    def __init__(self, items: Iterable[T]) -> None:
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        for item in items:
            self._write(pickle.dumps(item, pickle.HIGHEST_PROTOCOL))
        self._end = self._file.tell()

    def _write(self, data: bytes) -> None:
        unwritten = memoryview(len(data).to_bytes(WORD, "little") + data)
        with writing_scratch():
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten) :]

    def __iter__(self) -> Iterator[T]:
        position = 0
        while position < self._end:
            self._file.seek(position)
            size = int.from_bytes(self._file.read(WORD), "little")
            position += WORD + size
            yield pickle.loads(self._file.read(size))


class Cache:
    """A stream's blocks on disk, from the first time that they are read."""

    def __init__(self) -> None:
        self._spill: Spill[Block] | None = None

    def read(self, stream: Stream) -> Iterator[Block]:
        if self._spill is None:
            self._spill = Spill(with_spellings(stream, block) for block in stream.blocks())
        return iter(self._spill)
