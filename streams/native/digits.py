# cython: infer_types=True
"""Numbers as lines of text."""

LONGEST_LINE = 20  # bytes


def write_lines(numbers: memoryview, out: memoryview) -> int:
    """Write numbers that are not negative in decimal, one to a line. Returns how many bytes that took."""
    end = 0
    for place in range(len(numbers)):
        number, beyond, end = numbers[place], 10, end + 1
        while number >= beyond:
            beyond, end = 10 * beyond, end + 1
        at, out[end] = end, 10
        while beyond > 1:
            at -= 1
            out[at] = 48 + number % 10
            number, beyond = number // 10, beyond // 10
        end += 1
    return end
