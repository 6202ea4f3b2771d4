"""Large instances whose optimum is known. Each generator gives rows of vertex numbers, in any order."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.random import Generator

from streams.blocks import Ids


def hubs(random: Generator, lines: int) -> Ids:
    """Each edge joins one of 200 hubs to one of lines/4 others, so some repeat. Cover: 200."""
    return np.column_stack([np.arange(lines) % 200, random.integers(200, 200 + lines // 4, lines)])


def triples(random: Generator, lines: int) -> Ids:
    """Each set is one of 20 hubs and two of lines/4 other elements. Hitting set: 20."""
    return np.column_stack([np.arange(lines) % 20, random.integers(20, 20 + lines // 4, (lines, 2))])


def linear(random: Generator, lines: int) -> Ids:
    """Each set is one of 20 hubs and 11 elements that no other has. Hitting set: 20."""
    return np.column_stack([np.arange(lines) % 20, np.arange(20, 20 + 11 * lines).reshape(-1, 11)])


GENERATORS: dict[str, Callable[[Generator, int], Ids]] = {
    each.__name__: each for each in (hubs, triples, linear)
}


def generated(folder: Path, kind: str, lines: int, prefix: str = "", seed: int = 0) -> Path:
    """The file, written unless it is there: vertices renamed, and lines and their fields shuffled."""
    path = folder / f"{kind}-{lines}{prefix}-{seed}.txt"
    if not path.exists():
        random = np.random.default_rng(seed)
        rows = GENERATORS[kind](random, lines)
        random.shuffle(names := np.arange(1, rows.max() + 2))
        order, template = random.permutation(len(rows)), " ".join([prefix + "{}"] * rows.shape[1]) + "\n"
        with path.with_suffix(".partial").open("w") as file:
            for some in np.array_split(order, 1 + len(order) // 100_000):
                fields = random.permuted(names[rows[some]], axis=1)
                file.write((template * len(some)).format(*fields.ravel().tolist()))
        path.with_suffix(".partial").rename(path)
    return path
