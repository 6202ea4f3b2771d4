"""The problems: which stages in which order, the solvers, lifting and verifying."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pipelines.api import explain, solve, verify
from pipelines.instance import Instance
from pipelines.result import Result, VerificationError

if TYPE_CHECKING:
    from pipelines.deletion import deletion_problem
    from pipelines.generic import induced_free_deletion, largest_induced_subgraph, partition_problem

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


def __getattr__(name: str) -> Any:
    """The makers of problems bring their solvers and checkers, so they are imported when first used."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        import_module(f"{__name__}.{'deletion' if name == 'deletion_problem' else 'generic'}"), name
    )
