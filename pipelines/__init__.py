"""The problems: which stages in which order, the solvers, lifting and verifying."""

from pipelines.api import explain, solve, verify
from pipelines.deletion import deletion_problem
from pipelines.instance import Instance
from pipelines.result import Result, VerificationError

__all__ = ["Instance", "Result", "VerificationError", "deletion_problem", "explain", "solve", "verify"]
