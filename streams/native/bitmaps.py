"""A bit for each id from `lowest` on. The last bit stands for all ids that are out of range."""

import cython

if not cython.compiled:
    from streams.native.bits import as_unsigned


def look_up(bits: memoryview, lowest: int, ids: memoryview, out: memoryview) -> None:
    last = 8 * len(bits) - 1
    with cython.nogil:
        for row in range(len(ids)):
            place = min(as_unsigned(as_unsigned(ids[row]) - as_unsigned(lowest)), last)
            out[row] = bits[place >> 3] >> (place & 7) & 1


def enter(bits: memoryview, lowest: int, ids: memoryview) -> None:
    last = 8 * len(bits) - 1
    with cython.nogil:
        for row in range(len(ids)):
            place = min(as_unsigned(as_unsigned(ids[row]) - as_unsigned(lowest)), last)
            bits[place >> 3] |= 1 << (place & 7)
