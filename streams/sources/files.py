"""A file as a source: text, or an index."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from streams.blocks import Block, Kind
from streams.budget import Budget
from streams.errors import InputError
from streams.formats import check_name, detect
from streams.formats.layout import Layout
from streams.formats.pace import is_vertex_number
from streams.formats.scanning import BlockScanner
from streams.formats.text import TextFile
from streams.graphs.index import HEADER_BYTES, MAGIC, Header, Index, is_index
from streams.labels import Label
from streams.sources.source import Source

_EXPLAIN_BYTES = 64 << 10


class FileSource(Source):
    def __init__(self, path: str, kind: Kind, budget: Budget, format: str | None) -> None:
        self.file, self._format = TextFile(path), check_name(format)
        self._stamp: object = None
        super().__init__(self.file.name, kind, budget, self.file.path)

    @cached_property
    def layout(self) -> Layout:
        self._check_unchanged()
        return self._detect(None)

    def _detect(self, limit: int | None) -> Layout:
        if self._is_index:
            header = Header.read(self.file.start(HEADER_BYTES), self.name)
            return Layout(
                f"index, version {header.version}", b"", 2, header.declared if header.declared > 0 else None
            )
        return detect(self.name, lambda: self.file.lines(limit), self.kind, self._format)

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

    def declared(self) -> Iterator[Label]:
        return map(str, range(1, (self.declared_count or 0) + 1))

    def declared_blocks(self) -> Iterator[Block]:
        end, step = (self.declared_count or 0) + 1, self.budget.block_words
        for start in range(1, end, step):
            yield Block.of_each(np.arange(start, min(start + step, end), dtype=np.int64))

    def describe(self) -> str:
        if self.file.is_pipe:
            return f"{self.name} (spooled to a temporary file)"
        layout = self._detect(_EXPLAIN_BYTES)
        return f"{self.name} ({', '.join(filter(None, [layout.describe(), self.file.compression]))})"

    def declares(self, label: Label) -> bool:
        vertices = self.layout.vertices
        is_number = isinstance(label, str) and is_vertex_number(label)
        return vertices is not None and is_number and len(str(label)) < 20 and int(str(label)) <= vertices

    def _read(self) -> Iterator[tuple[Block, float]]:
        self._check_unchanged()
        return self._scan() if self.own_index() is None else self._unpack()

    def _unpack(self) -> Iterator[tuple[Block, float]]:
        for block, fraction in self._index.blocks(self.budget.block_words):
            yield block if self.kind is Kind.GRAPH else block.as_sets(), fraction

    def _scan(self) -> Iterator[tuple[Block, float]]:
        scanner = BlockScanner(self.name, self.layout, self.kind)
        try:
            for text, end, fraction in self.file.chunks(self.budget.buffer, self.layout.body_offset):
                block = scanner.scan(text, end, self.vocabulary.salt)
                self.hashes_labels |= block.spellings is not None
                yield block, fraction
            scanner.finish()
        except InputError:
            self._check_unchanged()  # the likelier cause
            raise
        self._check_unchanged()

    def _check_unchanged(self) -> None:
        stamp = self.file.stamp()
        if self._stamp not in (None, stamp):
            raise self._changed()
        self._stamp = stamp
