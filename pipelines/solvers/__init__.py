"""Exact solvers for kernels. Every choice among them depends on the kernel alone, never on the clock."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from pipelines.instance import Instance
from pipelines.solvers.greedy import Sets, greedy, packing_bound
from pipelines.solvers.highs import fractional_share, solve_with_highs
from pipelines.solvers.maxsat import solve_with_maxsat
from pipelines.solvers.search_tree import OutOfWorkError, search_tree

SOLVER_WORDS = "a bounded search tree for each small component, HiGHS or MaxSAT for a larger one"

_TREE_WORK = 200_000  # sets looked at: about the time that it takes to load HiGHS
_TREE_SETS = 1000
_FEW_SETS = 50  # solved in less time than it takes to load networkx


def solve_hitting_set(instance: Instance, k: int | None) -> list[int] | None:
    """A smallest hitting set; given k, any of at most k elements. None if there is none.

    >>> solve_hitting_set(Instance.of([(0, 1), (1, 2), (2, 0), (3, 3)]), None)
    [0, 1, 3]
    """
    return None if () in instance.sets else _unless_bounds_decide(_solve_apart, instance.sets, k)


def _unless_bounds_decide(
    solve: Callable[[Sets, int | None], list[int] | None], sets: Sets, k: int | None
) -> list[int] | None:
    bound = packing_bound(sets)
    if k is not None and bound > k:
        return None
    quick = greedy(sets)
    return quick if len(quick) <= (bound if k is None else k) else solve(sets, k)


def _solve_apart(sets: Sets, k: int | None) -> list[int] | None:
    """The smaller components exactly, and the largest with the k that they leave."""
    *smaller, largest = [sets] if len(sets) <= _FEW_SETS else _components(sets)
    solution = [x for part in smaller for x in _unless_bounds_decide(_solve_connected, part, None) or ()]
    rest = _unless_bounds_decide(_solve_connected, largest, None if k is None else k - len(solution))
    return None if rest is None else sorted(solution + rest)


def _components(sets: Sets) -> list[Sets]:
    """The smallest first."""
    from networkx.utils import UnionFind
    from toolz import groupby

    joined = UnionFind()
    for members in sets:
        joined.union(*members)
    return sorted(groupby(lambda members: joined[members[0]], sets).values(), key=len)


def _solve_connected(sets: Sets, k: int | None) -> list[int] | None:
    if len(sets) <= _TREE_SETS:
        with suppress(OutOfWorkError):
            return search_tree(sets, len(sets) if k is None else k, _TREE_WORK)
    return (solve_with_maxsat if _suits_maxsat(sets) else solve_with_highs)(sets, k)


def _suits_maxsat(sets: Sets) -> bool:
    """Short sets give small cores, and those beat a relaxation that decides little."""
    return sum(map(len, sets)) <= 3 * len(sets) and fractional_share(sets) > 0.5
