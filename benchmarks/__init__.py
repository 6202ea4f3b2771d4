"""Whole-process measurements: `python -m benchmarks [INSTANCES]`."""
