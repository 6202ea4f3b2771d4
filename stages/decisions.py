"""What a rule yields beside records. The framework carries these apart from the stream."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from streams.blocks import Ids
from streams.labels import Label
from streams.listing import Listing


@dataclass(frozen=True, slots=True)
class Take:
    """Put this label in the solution, at the cost of one from k. The rule leaves out what it settles."""

    label: Label

    @staticmethod
    def all(labels: Iterable[Label]) -> TakeAll:
        """Take all these labels. Those of a summary are not turned into Python objects."""
        return TakeAll(labels)


@dataclass(frozen=True)
class TakeAll:
    labels: Iterable[Label]


@dataclass(frozen=True)
class No:
    """There is no solution of size at most k. Nothing that the rule yields after this is read."""

    reason: str


@dataclass(frozen=True)
class Infeasible(No):
    """There is no solution of any size."""


@dataclass(frozen=True)
class Note:
    """Something that the user should know, such as a promise that the input breaks."""

    text: str


@dataclass(frozen=True)
class Finding:
    """Something that the user should know if the kernel turns out too big."""

    text: str


@dataclass(frozen=True)
class Lift:
    """How a solution of the output becomes one of the input, where adding what is taken does not do that."""

    function: Callable[[Listing], Listing]
    offset: int = 0
    """How many labels it adds to every solution, beyond those that `Take` does."""
    certain: Callable[[], Iterable[Ids]] = tuple
    """The ids of those among them that are the same in every solution, which are listed as taken."""


@dataclass(frozen=True)
class Hits:
    """For the report: how often one rule of a stage applied, and how long it took."""

    rule: str
    count: int
    seconds: float


Decision = Take | TakeAll | No | Note | Finding | Lift | Hits
