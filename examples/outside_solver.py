"""Hand a kernel to another solver, and lift its answer. The other solver here is networkx's clique search.

python examples/outside_solver.py [EDGES]
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx

import pipelines


def made_up_graph() -> networkx.Graph:
    """A tree of 20,000 vertices and a dense tangle of 40, which no rule takes apart."""
    tree, tangle = (
        networkx.barabasi_albert_graph(20_000, 1, seed=1),
        networkx.gnp_random_graph(40, 0.5, seed=1),
    )
    return networkx.disjoint_union(tree, tangle)


def smallest_cover(pace_file: Path) -> set[int]:
    """It knows nothing of streamkern. What a largest independent set leaves out is a smallest cover."""
    graph = networkx.parse_edgelist(pace_file.read_text().splitlines()[1:], nodetype=int)
    independent, _ = networkx.max_weight_clique(networkx.complement(graph), weight=None)
    return set(graph) - set(independent)


source = sys.argv[1] if len(sys.argv) > 1 else made_up_graph()
with TemporaryDirectory() as folder:
    small = Path(folder, "small.gr")
    kernel = pipelines.kernel("vertex-cover", source, small)
    print(f"The kernel has {kernel.vertices:,} vertices, and lifting adds {kernel.offset:,}.")
    lifted = pipelines.lift(small, smallest_cover(small), source=source)
print(f"{lifted.problem}: value {lifted.value}, {'verified' if lifted.verified else 'not verified'}")
