"""Public instances: a folder with an `answers.tsv`, and perhaps a `peers.tsv`."""

from __future__ import annotations

import argparse
import csv
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.measure import measure, streamkern

WRONG = "**wrong**"
Row = list[str]


def public_tables(options: argparse.Namespace) -> list[Iterator[Row]]:
    """Each file, and then each set. A proof counts if the whole process ends within the time limit."""
    proved = defaultdict[str, list[bool]](list)
    return [_file_rows(options, proved), _set_rows(options.instances, proved)]


def _table(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _set_of(name: str) -> str:
    return name.partition("/")[0]


def _file_rows(options: argparse.Namespace, proved: dict[str, list[bool]]) -> Iterator[Row]:
    yield ["File", "Records", "Kernel", "Seconds", "Known", "Result"]
    for answer in _table(options.instances / "answers.tsv"):
        if re.search(options.only, name := answer["file"]):
            flags = "--time-limit", options.timeout, "--jobs", 1
            run = measure(streamkern("solve", answer["problem"], options.instances / name, *flags))
            result = json.loads(run.output or '{"status": "failed", "stages": []}')
            proved[_set_of(name)].append(result["status"] == "optimal" and run.seconds <= options.timeout)
            kernel = f"{result['stages'][-1]['records_out']:,}" if result["stages"] else ""
            sizes = f"{int(answer['records']):,}", kernel
            yield [name, *sizes, f"{run.seconds:.1f}", answer["optimum"], _judged(result, answer["optimum"])]


def _judged(result: dict[str, Any], optimum: str) -> str:
    if result["status"] not in ("optimal", "unknown"):
        return WRONG
    lower, upper = result["lower_bound"], result["upper_bound"]
    is_outside = optimum and (int(optimum) < lower or (upper is not None and upper < int(optimum)))
    if is_outside or (upper is not None and not result["verified"]):
        return WRONG
    return str(upper) if lower == upper else f"{lower} to {'?' if upper is None else upper}"


def _set_rows(folder: Path, proved: dict[str, list[bool]]) -> Iterator[Row]:
    yield ["Set", "Files", "Proved", "Best peer"]
    runs = _table(folder / "peers.tsv") if (folder / "peers.tsv").exists() else []
    counts = Counter((_set_of(run["file"]), run["peer"]) for run in runs if run["value"].isdigit())
    rows = [
        (name, len(each), sum(each), max((n for (where, _), n in counts.items() if where == name), default=0))
        for name, each in proved.items()
    ]
    yield from (list(map(str, row)) for row in rows)
    yield ["all", *(str(sum(row[column] for row in rows)) for column in (1, 2, 3))]
