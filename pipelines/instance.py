"""A kernel in memory, relabelled for a solver."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from streams import BudgetError, Kind, Stream, UsageError
from streams.blocks import Block, Ids, offsets_of
from streams.budget import format_size
from streams.storing import collect

_SOLVER_BYTES_AN_ID = 600  # about what HiGHS takes for each entry of its matrix


@dataclass(frozen=True, eq=False)
class Instance:
    """What a solver is given: records over the numbers from 0 up to `size`. Iterating yields them as tuples.

    Record i is `members[offsets[i]:offsets[i + 1]]`.

    >>> triangle = Instance.of([(0, 1), (1, 2), (2, 0)])
    >>> triangle.size, len(triangle), list(triangle)[-1]
    (3, 3, (2, 0))
    """

    size: int
    members: Ids
    offsets: Ids

    @classmethod
    def of(cls, records: Iterable[Iterable[int]]) -> Instance:
        listed = list(map(tuple, records))
        members = np.fromiter(chain.from_iterable(listed), np.int64)
        return cls(int(members.max(initial=-1)) + 1, members, offsets_of(list(map(len, listed))))

    @classmethod
    def numbered(cls, records: Block) -> tuple[Instance, Ids]:
        """Number the ids by rank. Returns the instance, and the id of each number."""
        ids, members = np.unique(records.ids, return_inverse=True)
        return cls(len(ids), members.astype(np.int64, copy=False), records.bounds), ids

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return map(tuple, Block(self.members, self.offsets).lists())

    @cached_property
    def sets(self) -> list[tuple[int, ...]]:
        """The distinct records as ascending sets, in order: a loop has one element."""
        return list(dict.fromkeys(tuple(sorted(set(record))) for record in self))


Solver = Callable[[Instance, int | None], Iterable[int] | None]
"""Given k, returns any solution of size at most k, or None if there is none. Given None, a smallest one."""


def relabel(kernel: Stream) -> tuple[Instance, Ids]:
    """Collect a kernel and number its labels by rank. Returns it with the id of each number."""
    blocks = collect(kernel, (Block(block.ids, block.offsets) for block in kernel.blocks()))
    whole = Block.joined(blocks, kernel.kind)
    _check_solver_memory(len(whole), len(whole.ids), kernel.kind)
    return Instance.numbered(whole)


def _check_solver_memory(records: int, ids: int, kind: Kind) -> None:
    if not hasattr(os, "sysconf"):
        return
    needed, machine = ids * _SOLVER_BYTES_AN_ID, os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    if needed > machine:
        raise BudgetError(
            f"a kernel of {records:,} {kind.value} is too big to solve here: "
            f"it would need about {format_size(needed)}, and the machine has {format_size(machine)}"
        )


def checked_answer(answer: Iterable[int], instance: Instance, k: int | None) -> Ids:
    numbers = np.unique(np.fromiter(answer, np.int64))
    if len(numbers) and not 0 <= numbers[0] <= numbers[-1] < instance.size:
        raise UsageError(f"the solver must return numbers from 0 to {instance.size - 1}")
    if k is not None and len(numbers) > k:
        raise UsageError(f"the solver must return at most {k} numbers or None, and returned {len(numbers)}")
    return numbers
