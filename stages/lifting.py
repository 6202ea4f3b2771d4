"""Giving a colour, a part or a place to each vertex that a rule has left out. The results are lazy."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations

import numpy as np

from streams import Stream, Summary
from streams.blocks import Block, Ids
from streams.graphs.fringe import centres_of, fringe
from streams.graphs.vertices import vertices
from streams.listing import Listing, numbered
from streams.summaries.table import Table


def eliminate_the_rest_first(edges: Stream, kept: Summary, order: Listing) -> Listing:
    dropped = vertices(edges).as_stream().avoiding(kept)
    return Listing.of_sets(dropped) + order + Listing.of_sets(_missing(kept, order))


def _missing(kept: Summary, given: Listing) -> Stream:
    """A kept vertex may have no edge in the kernel, and so be in no solution of it."""
    return kept.as_stream().avoiding(given.as_stream().distinct())


def colour_the_rest(edges: Stream, cover: Summary, kept: Summary, colours: Listing) -> Listing:
    """Each gets the first colour that no neighbour has. Had it seen k, so would a marked vertex."""
    rows = colours.array()
    used = np.unique(rows[:, 1]) if len(rows) else np.ones(1, np.int64)
    palette = np.append(used, used[-1] + 1)
    place = Table.for_lookups(1, len(rows), 1 << 16)
    place.add(rows[:, 0], np.searchsorted(palette, rows[:, 1]))

    def first_free(lists: Block) -> Ids:
        width = min(len(palette), int(lists.sizes.max()) + 1)
        seen = np.zeros((len(lists), width + 1), bool)
        seen[lists.owners, np.minimum(place.get(lists.ids), width)] = True
        free: Ids = palette[seen.argmin(axis=1)]
        return free

    rest = _each(fringe(edges, cover, with_isolated=True), kept.ids(), first_free)
    return colours + Listing.of_sets(_missing(kept, colours), int(palette[0])) + rest


def _each(sets: Stream, skipped: Ids, number: Callable[[Block], Ids]) -> Listing:
    is_skipped = Table.of(skipped).contains

    def rows() -> Iterator[Ids]:
        rest = (block.select(~is_skipped(centres_of(block))) for block in sets.blocks())
        return (numbered(centres_of(block), number(block)) for block in rest if block)

    return Listing(sets, rows)


def place_the_rest(
    edges: Stream, cover: Summary, candidates: Stream, c: int, most: int, parts: Listing
) -> Listing:
    """Each joins a part in which any c of its adjacencies are shared by `most` vertices of the kernel.

    There is one, or the marked vertices that share the failing adjacencies of all parts would be too few. A
    forbidden graph of at most `most` vertices could then do without it, whatever the others have joined.
    """
    rows = parts.array()
    part_of = dict(rows.tolist())
    members = defaultdict[int, Counter[frozenset[int]]](Counter)
    for block in candidates.blocks():
        for vertex, around in zip(centres_of(block).tolist(), block.lists(), strict=True):
            if vertex in part_of:
                members[part_of[vertex]][frozenset(around)] += 1
    inside = {part: [x for x in cover.ids().tolist() if part_of.get(x) == part] for part in members}

    def has_stand_ins(around: frozenset[int], part: int) -> bool:
        differences = [(around ^ other, count) for other, count in members[part].items()]
        return members[part][around] >= most or all(
            sum(count for difference, count in differences if difference.isdisjoint(few)) >= most
            for few in combinations(inside[part], min(c, len(inside[part])))
        )

    @lru_cache(1 << 14)
    def part_for(around: frozenset[int]) -> int:
        return next((part for part in sorted(members) if has_stand_ins(around, part)), 1)

    def parts_for(lists: Block) -> Ids:
        return np.fromiter((part_for(frozenset(around)) for around in lists.lists()), np.int64)

    return parts + _each(fringe(edges, cover, with_isolated=True), rows[:, 0], parts_for)
