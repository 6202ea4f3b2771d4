"""Lifting by the log that the compiled rules write. It speaks of vertices by their places in `ids`."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from stages.graph_in_memory import Numbers
from stages.native.colouring import colour_backwards
from stages.native.reducer import replay_choices
from streams.blocks import Ids, flat, ranks
from streams.listing import Listing


@dataclass(frozen=True, eq=False)
class Unfold:
    """Each fold left a choice open, which the vertices that stayed decide."""

    ids: Ids
    log: Numbers
    taken: Numbers

    def __call__(self, cover: Listing) -> Listing:
        chosen = np.isin(self.ids, cover.ids()).astype(np.int32)
        chosen[self.taken] = 1
        replay_choices(flat(self.log), flat(chosen))
        chosen[self.taken] = 0  # they are added as all takes are
        return Listing.of(cover.stream, self.ids[chosen > 0])


@dataclass(frozen=True, eq=False)
class ColourBackwards:
    """The deleted vertices, from the last, each get the first colour that their neighbours lack."""

    ids: Ids
    log: Numbers

    def __call__(self, given: Listing) -> Listing:
        rows = given.array()
        used, places = np.unique(rows[:, 1], return_inverse=True)
        colours = np.zeros(len(self.ids), np.int32)
        order = np.argsort(self.ids)
        colours[order[ranks(self.ids[order], rows[:, 0].copy())]] = places
        colour_backwards(flat(self.log), flat(colours))
        palette = np.append(used, used.max(initial=0) + 1 + np.arange(colours.max(initial=0) + 1))
        return Listing.of(given.stream, self.ids, palette[colours])
