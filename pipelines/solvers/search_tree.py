"""A bounded search tree for Hitting Set: at most d^k leaves. Sets and solutions are bit masks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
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

    def is_hopeless(chosen: int, unhit: list[int]) -> bool:
        nonlocal work
        if (work := work - len(unhit) - 1) < 0:
            raise OutOfWorkError
        return needs_more_than(k - chosen.bit_count(), unhit)

    for best in leaves(masks, is_hopeless):
        k = best.bit_count() - 1
    return None if best is None else sorted(elements[place] for place in places(best))


def as_masks(sets: Sets) -> tuple[list[int], list[int]]:
    """The elements, the most frequent first, and each set as a mask of their places."""
    elements = [element for element, _ in Counter(chain.from_iterable(sets)).most_common()]
    place = {element: index for index, element in enumerate(elements)}
    return elements, [sum(1 << place[element] for element in members) for members in sets]


def places(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def needs_more_than(room: int, by_size: list[int]) -> bool:
    """Whether a greedy choice of disjoint sets, or an empty one, shows that `room` elements are too few."""
    used = 0
    for mask in by_size:
        if not mask & used:
            used, room = used | mask, room - 1
            if room < 0 or not mask:
                return True
    return room < 0


def leaves(masks: list[int], is_hopeless: Callable[[int, list[int]], bool]) -> Iterator[int]:
    """The hitting sets that the tree reaches. The stack holds the branches still to try at each level."""
    stack = [iter([(0, masks)])]
    while stack:
        for chosen, unhit in stack[-1]:
            unhit.sort(key=int.bit_count)
            if is_hopeless(chosen, unhit):
                continue
            if unhit:
                stack.append(_branches(chosen, unhit))
                break
            yield chosen
        else:
            stack.pop()


def _branches(chosen: int, by_size: list[int]) -> Iterator[tuple[int, list[int]]]:
    """Take each element of the smallest set in turn, and rule out those tried before it."""
    allowed = -1
    for place in places(by_size[0]):
        element = 1 << place
        yield chosen | element, [mask & allowed for mask in by_size if not mask & element]
        allowed ^= element
