"""Vertices with many distinct neighbours, however often an edge is repeated."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from streams.blocks import Ids, Mask
from streams.summaries.tally import KeyFilter, filtered, long_runs, tally

if TYPE_CHECKING:
    from streams.stream import Stream


def find_hubs(edges: Stream, more_than: int, wanted: KeyFilter | None) -> Iterator[Ids]:
    """List the distinct arcs in order, and yield each vertex at which more than so many begin."""
    suspects = edges.frequent(more_than).table  # repeats only raise these counts
    if suspects is not None and not len(suspects):
        return
    last_hub = np.iinfo(np.int64).min

    def undecided(arcs: Ids) -> Mask:
        tails = arcs[:, :1].copy()
        open_question: Mask = tails[:, 0] > last_hub
        if suspects is not None:
            open_question &= suspects.contains(tails)
        return open_question if wanted is None else open_question & wanted(tails)

    def arcs() -> Iterator[Ids]:
        for block in edges.blocks():
            yield (pairs := block.ids.reshape(-1, 2))
            yield pairs[:, ::-1]

    for found in long_runs(tally(filtered(arcs, undecided), 2, edges.workspace, counted=False), more_than):
        if len(found):
            last_hub = found[-1]
            yield np.column_stack([found, np.full_like(found, more_than + 1)])
