"""Exact solvers for kernels. Every choice among them depends on the kernel alone, never on the clock."""
