"""Ways to watch what the product reads and holds."""

import gc
import tracemalloc

import pytest

from streams.native import is_compiled

needs_speed = pytest.mark.skipif(not is_compiled(), reason="too large an input for the uncompiled loops")


class CountingSource:
    """A function source that counts its passes and the records that it hands out."""

    def __init__(self, records):
        self.records, self.passes, self.handed_out = records, 0, 0

    def __call__(self):
        self.passes += 1
        for record in self.records:
            self.handed_out += 1
            yield record


def peak_allocation(action):
    gc.collect()
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def assert_flat(measure, size, slack=24 << 10):
    """`measure(size)` is an action. Its peak must not grow when the size grows tenfold."""
    measure(size)()  # imports and caches
    small, large = peak_allocation(measure(size)), peak_allocation(measure(10 * size))
    assert large < small + slack, (small, large)
