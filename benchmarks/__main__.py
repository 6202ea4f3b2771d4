"""Print the benchmark's tables as Markdown. The exit status is 1 if an answer is wrong."""

from __future__ import annotations

import argparse
import json
import re
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from statistics import median

from benchmarks.cases import CASES, KAMIS, KAMIS_KINDS, LOADERS, Case
from benchmarks.generators import generated
from benchmarks.measure import PARSE, Run, measure, python, streamkern
from benchmarks.public import WRONG, Row, public_tables


def outcome(run: Run, expected: int | None) -> str:
    if run.output is None:
        return "no answer"
    result = json.loads(run.output)
    return str(result["value"]) if result["verified"] and expected in (None, result["value"]) else WRONG


def figures(runs: list[Run], parses: list[Run]) -> Row:
    """The median of each time's ratio to the parse that ran just before it."""
    ratio = median(run.seconds / parse.seconds for run, parse in zip(runs, parses, strict=True))
    seconds, megabytes = median(run.seconds for run in runs), max(run.megabytes for run in runs)
    return [f"{seconds:.2f}", f"{ratio:.2f}", f"{megabytes:,.0f}"]


def case_row(case: Case, options: argparse.Namespace) -> Row:
    lines = int(case.lines * options.scale)
    value = lines // 100 if case.kind == "many_hubs" else case.value
    numbers = generated(options.data, case.kind, lines, seed=options.seed)
    path = generated(options.data, case.kind, lines, case.prefix, options.seed)
    flags = [options.data / "solution.txt" if flag == "SOLUTION" else flag for flag in case.flags.split()]
    command = streamkern("solve", case.problem, path, *flags, "--jobs", 1)
    pairs = [(measure(python(PARSE, numbers)), measure(command)) for _ in range(options.repeat)]
    parses, runs = map(list, zip(*pairs, strict=True))
    passes = json.loads(runs[-1].output or "{}").get("passes", "")
    file = f"`{case.kind} {lines}`" + (", text labels" if case.prefix else "")
    title = " ".join(["solve", case.problem, *case.flags.split()])
    return [file, f"`{title}`", *figures(runs, parses), str(passes), outcome(runs[-1], value)]


def generated_rows(options: argparse.Namespace) -> Iterator[Row]:
    yield ["File", "Command", "Seconds", "Parses", "Peak MB", "Passes", "Value"]
    cases = [case for case in CASES if re.search(options.only, f"{case.kind} {case.problem}")]
    for kind, group in groupby(cases, lambda case: case.kind):
        same = list(group)
        if kind in KAMIS_KINDS and not options.no_peers:
            yield (row := peer_row(same[0], "KaMIS", KAMIS, options))
            same = [replace(case, value=int(row[-1])) if row[-1] else case for case in same]
        yield from (case_row(case, options) for case in same)
    for name, program in LOADERS.items() if CASES[0] in cases and not options.no_peers else ():
        yield peer_row(CASES[0], f"{name}, loading only", program, options)


def peer_row(case: Case, title: str, program: str, options: argparse.Namespace) -> Row:
    lines = int(case.lines * options.scale)
    path = generated(options.data, case.kind, lines, seed=options.seed)
    parse, run = measure(python(PARSE, path)), measure(python(program, path))
    shown = ["failed", "", ""] if run.output is None else figures([run], [parse])
    return [f"`{case.kind} {lines}`", title, *shown, "", "".join((run.output or "").split()[-1:])]


def print_table(rows: Iterator[Row]) -> bool:
    """Returns whether every answer was right."""
    titles, right = next(rows), True
    print(f"| {' | '.join(titles)} |\n{'|---' * len(titles)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
        right &= WRONG not in row
    print()
    return right


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("instances", nargs="?", type=Path, help="a folder of instances, with an answers.tsv")
    parser.add_argument(
        "--data", type=Path, help="keep the generated files here (default: a temporary folder)"
    )
    parser.add_argument(
        "--only", default="", help="only the kinds, problems or files whose name matches this pattern"
    )
    parser.add_argument("--scale", type=float, default=1, help="multiply the generated sizes by this")
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--timeout", type=float, default=10, help="the time limit for each instance")
    parser.add_argument("--no-peers", action="store_true", help="leave out the other libraries")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        options.data = options.data or Path(temporary)
        options.data.mkdir(parents=True, exist_ok=True)
        tables = [generated_rows(options), *(public_tables(options) if options.instances else [])]
        return 0 if all(list(map(print_table, tables))) else 1


if __name__ == "__main__":
    raise SystemExit(main())
