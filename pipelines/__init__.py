"""The problems: which stages in which order, the solvers, lifting and verifying."""

from pipelines.api import explain, solve, verify
from pipelines.deletion import deletion_problem
from pipelines.generic import induced_free_deletion, largest_induced_subgraph, partition_problem
from pipelines.instance import Instance
from pipelines.result import Result, VerificationError

__all__ = [
    "Instance",
    "Result",
    "VerificationError",
    "deletion_problem",
    "explain",
    "induced_free_deletion",
    "largest_induced_subgraph",
    "partition_problem",
    "solve",
    "verify",
]
