"""Print the benchmark's tables as Markdown. The exit status is 1 if an answer is wrong."""

from __future__ import annotations

import argparse
import bz2
import csv
import json
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.cases import CASES, LOADERS, Case
from benchmarks.generators import generated
from benchmarks.measure import PARSE, Run, measure, python, streamkern
from pipelines.problems import ALIASES

WRONG = "**wrong**"
Row = list[str]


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
    numbers = generated(options.data, case.kind, lines, seed=options.seed)
    path = generated(options.data, case.kind, lines, case.prefix, options.seed)
    flags = [options.data / "solution.txt" if flag == "SOLUTION" else flag for flag in case.flags.split()]
    command = streamkern("solve", case.problem, path, *flags, "--jobs", 1)
    pairs = [(measure(python(PARSE, numbers)), measure(command)) for _ in range(options.repeat)]
    parses, runs = map(list, zip(*pairs, strict=True))
    passes = json.loads(runs[-1].output or "{}").get("passes", "")
    file = f"`{case.kind} {lines}`" + (", text labels" if case.prefix else "")
    title = " ".join(["solve", case.problem, *case.flags.split()])
    return [file, f"`{title}`", *figures(runs, parses), str(passes), outcome(runs[-1], case.value)]


def generated_rows(options: argparse.Namespace) -> Iterator[Row]:
    yield ["File", "Command", "Seconds", "Parses", "Peak MB", "Passes", "Value"]
    yield from (
        case_row(case, options) for case in CASES if re.search(options.only, f"{case.kind} {case.problem}")
    )
    if not options.no_peers:
        lines = int(CASES[0].lines * options.scale)
        path = generated(options.data, CASES[0].kind, lines, seed=options.seed)
        for name, program in LOADERS.items():
            parse, run = measure(python(PARSE, path)), measure(python(program, path))
            shown = ["failed", "", ""] if run.output is None else figures([run], [parse])
            yield [f"`{CASES[0].kind} {lines}`", f"{name}, loading only", *shown, "", ""]


def instance_rows(options: argparse.Namespace) -> Iterator[Row]:
    """The files of `answers.tsv` that have a known optimum. bzip2 is unpacked first."""
    yield ["File", "Seconds", "Optimum", "Value"]
    with (options.instances / "answers.tsv").open() as file:
        answers = list(csv.DictReader(file, delimiter="\t"))
    for answer in answers:
        name, problem = answer["file"], answer["problem"]
        if answer["optimum"] and problem in ALIASES and re.search(options.only, name):
            path = options.instances / name
            if path.suffix == ".bz2":
                (path := options.data / path.stem).write_bytes(
                    bz2.decompress((options.instances / name).read_bytes())
                )
            run = measure(streamkern("solve", problem, path, "--jobs", 1), options.timeout)
            yield [name, f"{run.seconds:.1f}", answer["optimum"], outcome(run, int(answer["optimum"]))]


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
    parser.add_argument("--timeout", type=float, default=10, help="seconds for each instance")
    parser.add_argument("--no-peers", action="store_true", help="leave out the other libraries")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        options.data = options.data or Path(temporary)
        options.data.mkdir(parents=True, exist_ok=True)
        tables = [generated_rows(options), *([instance_rows(options)] if options.instances else [])]
        return 0 if all(list(map(print_table, tables))) else 1


if __name__ == "__main__":
    raise SystemExit(main())
