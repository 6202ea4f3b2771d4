"""The problems: which stages in which order, the solvers, lifting and verifying."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pipelines.api import explain, solve, verify
from pipelines.instance import Instance
from pipelines.result import Result, VerificationError

if TYPE_CHECKING:
    from pipelines.deletion import deletion_problem
    from pipelines.export import kernel
    from pipelines.generic import induced_free_deletion, largest_induced_subgraph, partition_problem
    from pipelines.lifting import lift

__all__ = [
    "Instance",
    "Result",
    "VerificationError",
    "deletion_problem",
    "explain",
    "induced_free_deletion",
    "kernel",
    "largest_induced_subgraph",
    "lift",
    "partition_problem",
    "solve",
    "verify",
]


_MODULES = {"deletion_problem": "deletion", "kernel": "export", "lift": "lifting"}


def __getattr__(name: str) -> Any:
    """What brings solvers and checkers along is imported when it is first used."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES.get(name, 'generic')}"), name)
