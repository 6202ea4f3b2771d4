"""A bounded search tree for Hitting Set: at most d^k leaves. Sets and solutions are bit masks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from pipelines.solvers.greedy import Sets


class OutOfWorkError(Exception):
    """The search has looked at as many sets as it was allowed."""


def search_tree(sets: Sets, k: int, work: float = float("inf")) -> list[int] | None:
    """A smallest hitting set if it has at most k elements, or else None.

    >>> search_tree([(0, 1), (1, 2), (0, 2)], 5), search_tree([(0, 1), (1, 2), (0, 2)], 1)
    ([0, 1], None)
    """
    elements, masks = as_masks(sets)
    best = None
    for best in _Tree(k, work).solutions(masks):  # noqa: B007
        pass
    return None if best is None else sorted(elements[bit.bit_length() - 1] for bit in bits(best))


def as_masks(sets: Sets) -> tuple[list[int], list[int]]:
    """The elements, the most frequent first, and each set as a mask of their places."""
    elements = [element for element, _ in Counter(chain.from_iterable(sets)).most_common()]
    place = {element: index for index, element in enumerate(elements)}
    return elements, [sum(1 << place[element] for element in members) for members in sets]


def bits(mask: int) -> Iterator[int]:
    while mask:
        yield (lowest := mask & -mask)
        mask ^= lowest


def needs_more_than(room: int, by_size: list[int]) -> bool:
    """Whether a greedy choice of disjoint sets, or an empty one, shows that `room` elements are too few."""
    used = 0
    for mask in by_size:
        if not mask & used:
            used, room = used | mask, room - 1
            if room < 0 or not mask:
                return True
    return room < 0


@dataclass
class _Tree:
    k: int
    work: float

    def solutions(self, masks: list[int]) -> Iterator[int]:
        """Ever smaller solutions. The stack holds the branches still to try at each level."""
        stack = [iter([(0, masks)])]
        while stack:
            chosen, unhit = next(stack[-1], (0, None))
            if unhit is None:
                stack.pop()
            elif not self._is_hopeless(chosen, unhit):
                if unhit:
                    stack.append(_branches(chosen, unhit))
                else:
                    self.k = chosen.bit_count() - 1
                    yield chosen

    def _is_hopeless(self, chosen: int, unhit: list[int]) -> bool:
        self.work -= len(unhit) + 1
        if self.work < 0:
            raise OutOfWorkError
        unhit.sort(key=int.bit_count)
        return needs_more_than(self.k - chosen.bit_count(), unhit)


def _branches(chosen: int, unhit: list[int]) -> Iterator[tuple[int, list[int]]]:
    """Take each element of the smallest set in turn, and rule out those tried before it."""
    allowed = -1
    for element in bits(unhit[0]):
        yield chosen | element, [mask & allowed for mask in unhit if not mask & element]
        allowed ^= element
