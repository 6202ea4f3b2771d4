"""What every source has: a name, progress, and a check that each pass reads the same records."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np
from more_itertools import chunked

from streams.blocks import Block, Kind, flat
from streams.budget import Budget, Workspace
from streams.errors import InputError
from streams.graphs.index import Index
from streams.labels import Label
from streams.native.sets import checksum
from streams.stream import Stream

Progress = Callable[[int, int, float | None], None]  # the pass, its records so far, and how far it is


class Source(Stream):
    """The stream that has none before it."""

    def __init__(self, name: str, kind: Kind, budget: Budget, path: str | None = None) -> None:
        super().__init__(kind, Workspace(budget), None)
        self.name, self.path = name, path
        self.progress: Progress | None = None
        self.pulse: Callable[[], None] = lambda: None
        """Called at each block, and now and then by long work in memory. It may raise, to end that."""
        self.may_store = True
        self.stored: list[str] = []
        """What has been put on disk unasked, because it did not fit the budget."""
        self._checksums: dict[int, int] = {}  # by salt, on which hashed ids depend

    @abstractmethod
    def _read(self) -> Iterator[tuple[Block, float | None]]:
        """One pass: each block, and the fraction that is read if that is known."""

    def describe(self) -> str:
        """What this is, for `explain`. It may look at a file's first 64KB."""
        return self.name

    def declares(self, label: Label) -> bool:
        """Whether the source has this vertex even if it is in no record."""
        return False

    def declared(self) -> Iterator[Label]:
        """The vertices for which `declares` holds."""
        return iter(())

    def _named_apart(self) -> Iterable[Label]:
        """Those of them that are in no record, unless they are the numbers up to `declared_count`."""
        return ()

    def spelled_apart(self) -> Iterator[Block]:
        for labels in chunked(self._named_apart(), self.budget.block_records):
            ids, spellings = self.vocabulary.learn(labels)
            self.hashes_labels |= spellings is not None
            yield replace(Block.of_each(ids), spellings=spellings)

    def declared_blocks(self) -> Iterator[Block]:
        end, step = (self.declared_count or 0) + 1, self.budget.block_words
        for start in range(1, end, step):
            yield Block.of_each(np.arange(start, min(start + step, end), dtype=np.int64))
        if any(block.spellings for block in self.spelled_apart()):
            self._audit()
        yield from self.spelled_apart()

    @property
    def declared_count(self) -> int | None:
        """The n of a file whose vertices are the numbers from 1 to n."""
        return None

    @property
    def is_pace(self) -> bool:
        """Whether solutions take the PACE form."""
        return False

    @property
    def is_undirected(self) -> bool:
        """Whether the order of an edge's ends is known to mean nothing."""
        return False

    def own_index(self) -> Index | None:
        return None

    def _derive(self) -> Iterator[Block]:
        number, records, state = self.passes, 0, 0
        for block, fraction in self._read():
            records += len(block)
            state = checksum(flat(block.ids), state)
            if block.offsets is not None:
                state = checksum(flat(block.offsets), state)
            self.pulse()
            if self.progress:
                self.progress(number, records, fraction)
            if records > self.workspace.facts.get(("count", self.token), records):
                raise self._changed()
            yield block
        if self._checksums.setdefault(self.vocabulary.salt, state) != state:
            raise self._changed()

    def _changed(self) -> InputError:
        return InputError(f"{self.name}: changed between passes; it must stay the same while it is in use")

    def __repr__(self) -> str:
        return f"<{self.kind.value} of {self.name}>"
