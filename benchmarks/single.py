"""Each case on one thread, beside the other libraries."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from statistics import median

from benchmarks.cases import CASES, HEADLINES, KAMIS, KAMIS_KINDS, LOADERS, Case
from benchmarks.measure import PARSE, Run, measure, python, repeated
from benchmarks.pages import Blocks, Row, shown, table


def section(options: Namespace) -> Blocks:
    rows = shown(_rows(options))
    by_job = {(row[0], row[1]): row for row in rows}
    headlines = [[words, by_job[job][2], by_job[job][4]] for job, words in HEADLINES.items() if job in by_job]
    return {
        "single": table(["File", "Command", "Seconds", "Parses", "Peak MB", "Passes", "Value"], rows),
        "headlines": table(["Job", "Seconds", "Peak MB"], headlines),
    }


def _rows(options: Namespace) -> Iterator[Row]:
    cases = [case for case in CASES if re.search(options.only, f"{case.kind} {case.problem}")]
    for kind, group in groupby(cases, lambda case: case.kind):
        same = [case.scaled(options.scale) for case in group]
        if kind in KAMIS_KINDS and not options.no_peers:
            yield (row := _peer_row(same[0], "KaMIS", KAMIS, options))
            same = [
                replace(case, value=int(row[-1])) if case.value is None and row[-1] else case for case in same
            ]
        yield from (_case_row(case, options) for case in same)
    for name, program in LOADERS.items() if CASES[0] in cases and not options.no_peers else ():
        yield _peer_row(CASES[0].scaled(options.scale), f"{name}, loading only", program, options)


def _figures(runs: list[Run], parses: list[Run]) -> Row:
    """The median of each time's ratio to the parse that ran just before it."""
    ratio = median(run.seconds / parse.seconds for run, parse in zip(runs, parses, strict=True))
    seconds, megabytes = median(run.seconds for run in runs), max(run.megabytes for run in runs)
    return [f"{seconds:.1f}", f"{ratio:.1f}", f"{megabytes:,.0f}"]


def _case_row(case: Case, options: Namespace) -> Row:
    parse = python(PARSE, replace(case, prefix="").file(options))
    parses, runs = repeated([parse, case.command(options, "--jobs", 1)], options.repeat)
    return [
        case.file_words,
        case.words,
        *_figures(runs, parses),
        runs[-1].passes,
        runs[-1].outcome(case.value),
    ]


def _peer_row(case: Case, title: str, program: str, options: Namespace) -> Row:
    parse, run = measure(python(PARSE, case.file(options))), measure(python(program, case.file(options)), 900)
    figures = ["failed", "", ""] if run.output is None else _figures([run], [parse])
    return [case.file_words, title, *figures, "", "".join((run.output or "").split()[-1:])]
