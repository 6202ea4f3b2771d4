"""Memory against passes and time."""

from __future__ import annotations

from argparse import Namespace

from benchmarks.cases import DIALLED
from benchmarks.measure import repeated
from benchmarks.pages import Blocks, shown, table
from benchmarks.plots import Panel, chart

_MEGABYTES = 4, 8, 16, 32, 64, 128, 256


def section(options: Namespace) -> Blocks:
    rows, curves = [], [dict[str, list[tuple[float, float]]]() for _ in range(3)]
    for case in (each.scaled(options.scale) for each in DIALLED):
        for size in _MEGABYTES:
            (runs,) = repeated([case.command(options, "--memory", f"{size}MB", "--jobs", 1)], options.repeat)
            run = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
            figures = run.passes, f"{run.seconds:.1f}", f"{run.megabytes:.0f}"
            rows += shown([[case.file_words, case.words, f"{size}MB", *figures, run.outcome(case.value)]])
            for curve, figure in zip(curves, figures, strict=True) if run.output else ():
                curve.setdefault(f"{case.kind}: {case.words.strip('`')}", []).append((size, float(figure)))
    titles = ["Passes", "Seconds", "Peak MB"]
    return {
        "dial": table(["File", "Command", "Budget", *titles, "Value"], rows),
        "dial.svg": chart(*(Panel("Budget, MB", *each) for each in zip(titles, curves, strict=True))),
    }
