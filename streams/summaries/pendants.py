"""The vertices at which pendant ones hang. A repeated edge is one, and a vertex with a loop is no pendant."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from streams.blocks import Block, Ids, ascending
from streams.native.slots import SEVERAL, SOLE
from streams.summaries.keys import ELEMENTS
from streams.summaries.summary import Summary, once_each
from streams.summaries.table import Table
from streams.summaries.tally import KeyFilter, filtered, sole, started, tally

if TYPE_CHECKING:
    from streams.stream import Stream


def find_pendant_neighbours(edges: Stream, wanted: KeyFilter | None) -> Iterator[Ids]:
    """One pass if two words a vertex fit. Otherwise the pendant ones are found first, a range at a time."""
    if (found := _if_all_fit(edges)) is not None:
        return once_each(found, edges.budget)
    return _keys(
        tally(filtered(lambda: _by_pendants(edges), wanted), 1, edges.workspace, counted=False), edges
    )


def _keys(pieces: Iterator[Ids], edges: Stream) -> Iterator[Ids]:
    return (rows for piece in pieces for rows in once_each(piece[:, 0], edges.budget))


def _other_ends(block: Block) -> Ids:
    others = np.empty_like(block.ids)
    others[0::2], others[1::2] = block.ids[1::2], block.ids[0::2]
    if (loops := block.loops).any():
        others[np.repeat(loops, 2)] = SEVERAL
    return others


def _if_all_fit(edges: Stream) -> Ids | None:
    if (token := (edges.token, "too many for pendants")) in edges.workspace.facts:
        return None
    blocks, pieces = started(edges.blocks()), [np.empty(0, np.int64)]
    with edges.workspace.lease() as words:
        table = Table(1, words, joining=SOLE)
        if any(table.add(block.ids, _other_ends(block)) < len(block.ids) for block in blocks):
            edges.workspace.facts[token] = True
            return None
        for rows in table.rows(edges.budget.block_words, SEVERAL):
            pendants, neighbours = rows.T
            pieces.append(neighbours[(neighbours < pendants) | (table.get(neighbours) != pendants)])
        del table
        return ascending(np.concatenate(pieces))


def _by_pendants(edges: Stream) -> Iterator[Ids]:
    def arcs() -> Iterator[Ids]:
        return (np.column_stack([block.ids, _other_ends(block)]) for block in edges.blocks())

    def derive(wanted: KeyFilter | None) -> Iterator[Ids]:
        asked = filtered(arcs, wanted and (lambda rows: wanted(rows[:, :1])))
        return _keys(sole(asked, edges.workspace), edges)

    for block, is_pendant in Summary(edges, ELEMENTS, (edges.token, "pendant"), derive).flagged(edges):
        others = _other_ends(block)
        is_alone = np.repeat(is_pendant[0::2] & is_pendant[1::2], 2)
        yield others[is_pendant & (~is_alone | (others < block.ids))].reshape(-1, 1)
