"""What is measured on generated files."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    kind: str
    lines: int
    problem: str
    flags: str
    value: int
    prefix: str = ""
    """Written before each number, to make the labels text."""


CASES = [
    Case("hubs", 20_000_000, "vc", "-k 200", 200),
    Case("hubs", 2_000_000, "vc", "-k 200", 200),
    Case("hubs", 20_000_000, "vc", "", 200),
    Case("hubs", 20_000_000, "vc", "-k 200", 200, prefix="v"),
    Case("hubs", 20_000_000, "vc", "-k 200 --method buss --memory 64MB", 200),
    Case("triples", 10_000_000, "hs", "-k 20 --memory 64MB", 20),
    Case("linear", 2_000_000, "hs", "-k 20 --memory 64MB", 20),
    Case("linear", 2_000_000, "hs", "-k 20 --memory 64MB --method bounded-intersection --intersection 1", 20),
]

# These only load the first case's file.
LOADERS = {
    "networkx": "import sys, networkx; networkx.read_edgelist(sys.argv[1], nodetype=int)",
    "igraph": "import sys, igraph; igraph.Graph.Read_Edgelist(sys.argv[1], directed=False)",
}
