"""A file as a source: text, or an index."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

from streams.blocks import Block, Kind
from streams.budget import WORD, Budget
from streams.errors import InputError
from streams.formats import checked_options, detect
from streams.formats.layout import Layout, Options, Probe
from streams.formats.scanning import Reading
from streams.formats.text import TextFile
from streams.graphs.index import HEADER_BYTES, MAGIC, Header, Index, is_index
from streams.labels import Label, is_vertex_number
from streams.sources.source import Source

_EXPLAIN_BYTES = 64 << 10


@dataclass(kw_only=True, eq=False, repr=False)
class _IndexLayout(Layout):
    index: Callable[[], Index]

    def read(self, reading: Reading) -> Iterator[Block]:
        for block, fraction in self.index().blocks(max(1, reading.buffer // WORD)):
            reading.fraction = fraction
            yield block if reading.kind is Kind.GRAPH else block.as_sets()


class FileSource(Source):
    def __init__(self, path: str, kind: Kind, budget: Budget, options: Options) -> None:
        self._options = checked_options(options, kind)
        self.file = TextFile(path, self._options.encoding)
        self._stamp: object = None
        self._warned: set[str] = set()
        super().__init__(self.file.name, kind, budget, self.file.path)

    @cached_property
    def layout(self) -> Layout:
        self._check_unchanged()
        return self._detect(None)

    def _detect(self, limit: int | None) -> Layout:
        if not self._is_index:
            return detect(
                Probe(self.name, partial(self.file.lines, limit), self.kind, self._options, limit is None)
            )
        header = Header.read(self.file.start(HEADER_BYTES), self.name)
        return _IndexLayout(
            format=f"index, version {header.version}",
            vertices=header.declared if header.declared > 0 else None,
            is_pace=bool(header.is_pace),
            index=lambda: self._index,
        )

    @cached_property
    def _is_index(self) -> bool:
        return is_index(self.file.start(len(MAGIC)))

    def own_index(self) -> Index | None:
        return self._index if self._is_index else None

    @cached_property
    def _index(self) -> Index:
        self._check_unchanged()
        with self.file.opened() as file:
            index = Index.mapped(file, self.name).verified()
        self.vocabulary.salt = index.header.salt
        return index

    @property
    def declared_count(self) -> int | None:
        return self.layout.vertices

    @property
    def is_pace(self) -> bool:
        return self.layout.is_pace

    @property
    def is_undirected(self) -> bool:
        return self.layout.is_undirected

    def declared(self) -> Iterator[Label]:
        yield from map(str, range(1, (self.declared_count or 0) + 1))
        yield from self._named_apart()

    def _named_apart(self) -> Iterable[Label]:
        return self.layout.isolated()

    def describe(self) -> str:
        if self.file.is_pipe:
            return f"{self.name} (spooled to a temporary file)"
        layout = self._detect(_EXPLAIN_BYTES)
        return f"{self.name} ({', '.join(filter(None, [layout.describe(), self.file.compression]))})"

    def declares(self, label: Label) -> bool:
        is_number = isinstance(label, str) and is_vertex_number(label) and len(label) < 20
        return (is_number and int(str(label)) <= (self.declared_count or 0)) or label in self._named_apart()

    def _read(self) -> Iterator[tuple[Block, float]]:
        self._check_unchanged()
        self.own_index()  # it brings its salt
        reading = Reading(self.file, self.kind, self.budget.buffer, self.vocabulary.salt, self._warn)
        for warning in self.layout.warnings:
            self._warn(warning)
        try:
            for block in self.layout.read(reading):
                self.hashes_labels |= block.spellings is not None
                yield block, reading.fraction
        except InputError:
            self._check_unchanged()  # the likelier cause
            raise
        self._check_unchanged()

    def _warn(self, text: str) -> None:
        if text not in self._warned:
            self._warned.add(text)
            warnings.warn(f"{self.name}: {text}", stacklevel=1)

    def _check_unchanged(self) -> None:
        stamp = self.file.stamp()
        if self._stamp not in (None, stamp):
            raise self._changed()
        self._stamp = stamp
