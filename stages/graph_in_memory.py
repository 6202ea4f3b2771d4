"""An instance in memory, and the compiled rules at work on it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from stages.native.reducer import Reducer
from streams.blocks import Block, Ids, flat
from streams.native.ints import Ints

Numbers = NDArray[np.int32]
R = TypeVar("R", bound=Reducer)

_WORK = 20_000_000  # between two returns to Python, which then hears Ctrl-C


def narrow(numbers: Ids | Sequence[int]) -> memoryview:
    return flat(np.asarray(numbers, np.int32))


def as_array(ints: Ints) -> Numbers:
    numbers = np.empty(ints.size, np.int32)
    ints.copy_to(flat(numbers))
    return numbers


def loaded(graph: R, ends: Ids, copies: int = 1) -> R:
    graph.load(narrow(ends), copies)
    return graph


def edges_of(graph: Reducer) -> Ids:
    """A row each, with the smaller end first."""
    ends = np.empty((graph.edges, 2), np.int32)
    graph.write_edges(flat(ends))
    return ends.astype(np.int64)


def incidences(sets: Block, elements: int) -> Ids:
    """Edges from each element to its sets, which are numbered after the elements."""
    return np.column_stack([sets.ids, elements + sets.owners]).ravel()


def sets_of(graph: Reducer) -> Block:
    """The other way, in the sets' order."""
    edges = edges_of(graph)
    edges = edges[np.argsort(edges[:, 1], kind="stable")]
    starts = np.flatnonzero(np.diff(edges[:, 1], prepend=-1, append=-1))
    return Block(edges[:, 0].copy(), starts if len(edges) else np.zeros(1, np.int64))


def mask_of(rules: Sequence[str], chosen: Iterable[str]) -> int:
    return sum(1 << rules.index(rule) for rule in set(chosen))


def reduce_fully(
    graph: Reducer, rules: int, pause: Callable[[], None], seconds: list[float] | None = None
) -> None:
    """A change can make a rule apply far away, so all vertices are tried again until none has a hit."""
    before = None
    while before != (before := (graph.living, graph.edges)):
        graph.touch_all()
        graph.reduce(rules & 1, 1 << 60, None)  # loops, which only a flag shows, are never left half done
        while not graph.reduce(rules, _WORK, seconds):
            pause()
