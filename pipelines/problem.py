"""What the generic pipeline needs to know about a problem."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pipelines.instance import Instance, Solver
from stages import OPTIMUM, Flow
from stages.flow import checked_count
from streams import Budget, Kind, Stream
from streams.blocks import Ids
from streams.labels import Label, Record

if TYPE_CHECKING:
    from pipelines.search import Attempt, Search


@dataclass
class Situation:
    """What a method may look at to choose its stages."""

    stream: Stream
    k: int | None
    intersection: int | None = None
    all_minimal: bool = False
    """Whether the stages have to preserve every minimal solution."""
    may_store: bool = False
    """Whether a temporary index may be built, if the graph does not fit the budget."""
    may_read: bool = True
    """False under `explain`: what only the data could tell is then left as a symbol."""

    def __post_init__(self) -> None:
        self.k = None if self.k is None else checked_count("k", self.k)
        if self.intersection is not None:
            self.intersection = checked_count("intersection", self.intersection, least=1)

    @property
    def budget(self) -> Budget:
        return self.stream.budget


Method = Callable[[Situation], Iterable[Flow]]
"""Gives flows in order of preference. The next is tried when a summary of one does not fit the budget."""


@dataclass(frozen=True)
class Enumeration:
    """How a problem lists its minimal solutions."""

    solutions: Callable[[Instance, int], Iterator[list[int]]]
    check: Callable[[Stream, Sequence[Sequence[Label]]], str | None]
    """What is wrong with any of many solutions, found in one pass."""


@dataclass(frozen=True)
class Finisher:
    """Solves a kernel where handing it to the solver is not enough. It returns ids, or None for "no"."""

    solve: Callable[[Search, Attempt, int | None], Ids | None]
    words: str
    needs_k: bool = False


@dataclass(frozen=True, repr=False)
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
    first_k: Callable[[Stream], int]
    """Where the search for the optimum begins."""
    pace_word: str | None
    """Names the PACE form of a solution file, and is that file's suffix. None for a plain list."""
    infeasibility: Callable[[Stream], str | None] = lambda stream: None
    """Why no k would do, if that is so. A rule that says no need not have looked."""
    enumeration: Enumeration | None = None
    family: str | None = None
    prepare: Callable[[Stream, bool], None] = lambda stream, may_store: None
    """Refuses an input that is no instance, and readies what the checker needs."""
    check_kernel: Callable[[Flow], None] = lambda flow: None
    """Refuses a user's flow that is for some other problem of the family."""
    finisher: Callable[[Kind], Finisher | None] = lambda kind: None
    """For a kernel of that kind."""

    def finisher_of(self, flow: Flow) -> Finisher | None:
        return self.finisher(flow.check_fits(self.name, self.kind, self.family))

    def needs_k(self, flow: Flow) -> bool:
        finisher = self.finisher_of(flow)
        return OPTIMUM not in flow.preserves or (finisher is not None and finisher.needs_k)

    def __repr__(self) -> str:
        return f"<the problem {self.name}>"
