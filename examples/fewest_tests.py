"""The fewest tests that cover every requirement.

    python examples/fewest_tests.py [MATRIX.csv]

Each row of the matrix is a requirement and then the tests that exercise it. Without one, it makes one up.
"""

import csv
import random
import sys
from collections.abc import Iterator

import pipelines


def made_up_rows() -> Iterator[list[str]]:
    """Each of 30 modules has 20 unit tests; 25 end-to-end tests reach into all of them."""
    draw = random.Random(1)
    for number in range(1000):
        module, case = draw.randrange(30), draw.randrange(20)
        units = [f"unit/module_{module}::test_{(case + step) % 20}" for step in range(draw.randint(1, 4))]
        journeys = [f"e2e::journey_{each}" for each in draw.sample(range(25), draw.randint(0, 2))]
        yield [f"REQ-{number}", *units, *journeys]


def rows() -> Iterator[list[str]]:
    if len(sys.argv) < 2:
        yield from made_up_rows()
        return
    with open(sys.argv[1], newline="", encoding="utf-8-sig") as file:
        yield from filter(None, csv.reader(file))


def tests_of_each_requirement() -> Iterator[list[str]]:
    """A function is a source too: it is called again for each pass."""
    return ([test for test in row[1:] if test] for row in rows())


result = pipelines.solve("hitting-set", tests_of_each_requirement, time_limit=60)
print(result.headline)
if result.status == "infeasible":
    print("No test covers", *(row[0] for row in rows() if not any(row[1:])))
print(*sorted(result.solution or ()), sep="\n")
