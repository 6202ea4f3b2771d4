"""What is measured on generated files."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.generators import generated
from benchmarks.measure import streamkern


@dataclass(frozen=True)
class Case:
    kind: str
    lines: int
    problem: str
    flags: str
    value: int | None
    """None if nothing is planted. A peer that solves the same file then has to agree."""
    prefix: str = ""
    """Written before each number, to make the labels text."""

    def scaled(self, scale: float) -> Case:
        lines = int(self.lines * scale)
        return replace(self, lines=lines, value=lines // 100 if self.kind == "many_hubs" else self.value)

    def file(self, options: Namespace) -> Path:
        return generated(options.data, self.kind, self.lines, self.prefix, options.seed)

    def command(self, options: Namespace, *more: object) -> list[str]:
        flags = [options.data / "solution.txt" if flag == "SOLUTION" else flag for flag in self.flags.split()]
        return streamkern("solve", self.problem, self.file(options), *flags, *more)

    @property
    def file_words(self) -> str:
        return f"`{self.kind} {self.lines}`" + (", text labels" if self.prefix else "")

    @property
    def words(self) -> str:
        return f"`{' '.join(['solve', self.problem, *self.flags.split()])}`"


def _on_a_ring(r: int) -> dict[str, int]:
    """The optima when each three vertices of an even ring have many common neighbours outside it."""
    return {
        "fvs": r - 1,
        "oct": r // 2,
        "chordal-vertex-deletion": r - 2,
        "planarization": r - 2,
        "longest-path": 2 * r,
        "longest-cycle": 2 * r,
        "colouring": 3,
        "treewidth": r - 1,
    }


CASES = [
    Case("hubs", 20_000_000, "vc", "-k 200", 200),
    Case("hubs", 2_000_000, "vc", "-k 200", 200),
    Case("hubs", 20_000_000, "vc", "", 200),
    Case("hubs", 20_000_000, "vc", "-k 200", 200, prefix="v"),
    Case("hubs", 20_000_000, "vc", "-k 200 --method buss --memory 64MB", 200),
    *(
        Case(kind, 20_000_000, "vc", f"-o SOLUTION{memory}", value)
        for kind, value in [("many_hubs", 200_000), ("power_law", None)]
        for memory in ("", " --memory 32MB")
    ),
    Case("triples", 10_000_000, "hs", "-k 20 --memory 64MB", 20),
    Case("linear", 2_000_000, "hs", "-k 20 --memory 64MB", 20),
    Case("linear", 2_000_000, "hs", "-k 20 --memory 64MB --method bounded-intersection --intersection 1", 20),
    *(
        Case(kind, lines, problem, "--memory 64MB", value)
        for kind, problem, value in [
            ("cliques", "cvd", 10),
            ("paths", "linear-forest-deletion", 8),
            ("paths", "pathwidth-one-deletion", 8),
        ]
        for lines in (500_000, 5_000_000)
    ),
    Case("split", 1_000_000, "split-vertex-deletion", "--memory 64MB", 10),
    Case("threshold", 1_000_000, "threshold-vertex-deletion", "--memory 64MB", 10),
    Case("tournament", 1_000_000, "tournament-feedback-vertex-set", "--memory 64MB", 10),
    Case("tree", 5_000_000, "fvs", "--memory 128MB", 10),
    Case("path", 1_000_000, "fvs", "", 0),
    Case("cycle", 1_000_000, "fvs", "", 1),
    *(
        Case(f"cover{r}", 10_000_000, problem, "--memory 64MB -o SOLUTION", value)
        for r in (12, 30)
        for problem, value in _on_a_ring(r).items()
    ),
]

DIALLED = [
    Case("hubs", 5_000_000, "vc", "-k 200", 200),
    Case("hubs", 5_000_000, "vc", "-k 200 --method buss", 200),
    Case("many_hubs", 5_000_000, "vc", "-o SOLUTION", 50_000),
]

SCALED = [
    Case("hubs", 20_000_000, "vc", "-k 200", 200),
    Case("many_hubs", 20_000_000, "vc", "-o SOLUTION", 200_000),
    Case("triples", 10_000_000, "hs", "-k 20", 20),
    Case("cover12", 10_000_000, "oct", "--method reduce-log --cover-size 12", 6),
]

HEADLINES = {
    ("`hubs 20000000`", "`solve vc`"): "Vertex Cover on 20 million edges, optimum 200",
    ("`hubs 20000000`", "igraph, loading only"): "igraph, only loading that file",
    ("`hubs 20000000`", "networkx, loading only"): "networkx, only loading that file",
    (
        "`power_law 20000000`",
        "`solve vc -o SOLUTION`",
    ): "Vertex Cover on a power-law graph of 20 million edges",
    ("`power_law 20000000`", "KaMIS"): "KaMIS on that file",
    ("`triples 10000000`", "`solve hs -k 20 --memory 64MB`"): "Hitting Set on 10 million triples, k = 20",
    ("`cliques 5000000`", "`solve cvd --memory 64MB`"): "Cluster deletion on 5 million edges, optimum 10",
}

# These only load the first case's file.
LOADERS = {
    "networkx": "import sys, networkx; networkx.read_edgelist(sys.argv[1], nodetype=int)",
    "igraph": "import sys, igraph; igraph.Graph.Read_Edgelist(sys.argv[1], directed=False)",
}

# It prints the size of a smallest vertex cover. Reading the file into its arrays takes NumPy.
KAMIS = """
import sys, numpy
from chszlablib import Graph, IndependenceProblems
ends = numpy.fromfile(sys.argv[1], numpy.int64, sep=" ").reshape(-1, 2)
size = int(ends.max()) + 1
arcs = numpy.concatenate([ends[:, 0] * size + ends[:, 1], ends[:, 1] * size + ends[:, 0]])
del ends
arcs.sort()
tails, heads = numpy.divmod(arcs[numpy.append(True, arcs[1:] != arcs[:-1])], size)
graph = Graph.from_csr(numpy.append(0, numpy.bincount(tails, minlength=size).cumsum()), heads)
del arcs, tails, heads
print(size - IndependenceProblems.branch_reduce(graph, time_limit=600).size)
"""
KAMIS_KINDS = "many_hubs", "power_law"
