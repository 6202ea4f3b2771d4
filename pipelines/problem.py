"""What the generic pipeline needs to know about a problem."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from pipelines.instance import Instance, Solver
from stages import Flow
from streams import Budget, Kind, Stream
from streams.labels import Label, Record


@dataclass(frozen=True)
class Situation:
    """What a method may look at to choose its stages."""

    stream: Stream
    k: int | None
    may_read: bool = True
    """False under `explain`: what only the data could tell is then left as a symbol."""

    @property
    def budget(self) -> Budget:
        return self.stream.budget


Method = Callable[[Situation], Iterable[Flow]]
"""Gives flows in order of preference. The next is tried when a summary of one does not fit the budget."""


@dataclass(frozen=True)
class Problem:
    """A problem that asks for a smallest set of labels."""

    name: str
    aliases: tuple[str, ...]
    kind: Kind
    question: str
    methods: Mapping[str, Method]
    solver: Solver
    solver_words: str
    heuristic: Callable[[Instance], Sequence[int]]
    """Some solution of a kernel, quickly."""
    check: Callable[[Stream, Sequence[Label]], str | None]
    """What is wrong with a solution, if anything. It shares no logic with the stages."""
    obstructions: Callable[[Stream, int], list[Record]]
    """Up to so many disjoint parts of the input, each of which needs a label of its own in a solution."""
    pace_word: str
    """Names the PACE form of a solution file, and is that file's suffix."""
