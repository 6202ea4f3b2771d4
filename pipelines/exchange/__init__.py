"""Kernels for other solvers: writing one with its sidecar, and lifting their solutions."""
