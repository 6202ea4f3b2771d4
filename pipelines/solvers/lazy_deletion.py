"""Deleting the fewest vertices to reach a hereditary class, by MaxSAT over the obstructions found so far.

A cheapest way to hit those is a lower bound. Deleting more until none is left gives an upper bound, and the
next obstructions. Each stands for all its copies on twins, so the solver mostly reasons about the cover.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from pipelines.instance import Instance
from pipelines.solvers.graphs import Absent, Graph, Twins, looped, simple_edges
from pipelines.solvers.sat import Costs

Find = Callable[[Graph], Iterable[Collection[int]]]
"""Some vertex sets that induce a graph outside the class, if there are any. It may alter the graph."""

WORDS = "MaxSAT over the obstructions found so far, each of which stands for its copies on twins"


def without_loops(
    solve: Callable[[Twins, int | None], list[int] | None], instance: Instance, k: int | None
) -> list[int] | None:
    """Take the looped vertices, and solve the rest unless its cover, which leaves no edge, will do."""
    forced, edges = looped(instance), simple_edges(instance)
    room = None if k is None else k - len(forced)
    if room is not None and room < 0:
        return None
    graph = Twins.of(edges[~np.isin(edges, forced).any(axis=1)], np.delete(np.arange(instance.size), forced))
    rest = list(graph.cover) if len(graph.cover) <= (room or 0) else solve(graph, room)
    return None if rest is None else sorted(forced + rest)


@dataclass(frozen=True)
class LazyDeletion:
    find: Find
    copies: Callable[[int], int]
    """From the size of a cover: more twins than this do not alter whether a graph is in the class."""

    def __call__(self, instance: Instance, k: int | None) -> list[int] | None:
        return without_loops(self._solve, instance, k)

    def _solve(self, graph: Twins, k: int | None) -> list[int] | None:
        best = set(graph.cover) if k is None else None
        most = len(graph.cover) - 1 if k is None else k
        formula, chosen = _Deletions(graph), set[int]()
        while True:
            repaired = self._repair(graph, chosen, formula, most)
            if len(repaired) <= most:
                best, most = repaired, len(repaired) - 1
                if k is not None or most < len(chosen):
                    return list(best)
            if (cheapest := formula.cheapest(most)) is None:
                return None if best is None else list(best)
            chosen = cheapest

    def _repair(self, graph: Twins, chosen: set[int], formula: _Deletions, most: int) -> set[int]:
        """Add the busiest vertex of each obstruction that is left, until none is."""
        deleted, copies = set(chosen), self.copies(len(graph.cover))
        while found := list(self.find(graph.part(Absent(deleted), copies))):
            for obstruction in found:
                formula.forbid(obstruction, most)
                if deleted.isdisjoint(obstruction):
                    deleted.add(max(obstruction, key=lambda vertex: _weight(graph, vertex)))
        return deleted


def _weight(graph: Twins, vertex: int) -> int:
    return len(graph.cover[vertex]) + len(graph.classes_at[vertex]) if vertex in graph.cover else -1


class _Deletions:
    def __init__(self, graph: Twins) -> None:
        self._graph, self._costs = graph, Costs()
        self._vertices: dict[int, int] = {}
        self._known: set[frozenset[object]] = set()

    def forbid(self, obstruction: Collection[int], most: int) -> None:
        """Some group must lose its last few stand-ins. One with `most` to spare never does."""
        groups = []
        for count, group in self._graph.stand_ins(obstruction):
            if len(members := sorted(islice(group, count + most))) < count + most:
                groups.append((count, tuple(-self._deleted(vertex) for vertex in members)))
        if frozenset(groups) not in self._known:
            self._known.add(frozenset(groups))
            self._costs.forbid(groups)

    def _deleted(self, vertex: int) -> int:
        self._vertices[variable := self._costs.costly(vertex)] = vertex
        return variable

    def cheapest(self, most: int) -> set[int] | None:
        model = None if frozenset() in self._known else self._costs.cheapest(most)
        return None if model is None else {self._vertices[true] for true in model if true in self._vertices}


def disjoint_obstructions(find: Find, copies: int, instance: Instance, wanted: int) -> list[list[int]]:
    """Up to so many, loops included, picked greedily."""
    graph, packed = (
        Twins.of(simple_edges(instance), np.arange(instance.size)),
        [[v] for v in looped(instance)],
    )
    used = set(looped(instance))
    while len(packed) < wanted and (found := list(find(graph.part(Absent(used), copies)))):
        for obstruction in sorted(found, key=lambda each: sum(_weight(graph, vertex) for vertex in each)):
            if used.isdisjoint(obstruction):
                packed.append(sorted(obstruction))
                used.update(obstruction)
    return packed[:wanted]
