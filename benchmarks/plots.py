"""Line charts as SVG text."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Panel(NamedTuple):
    x: str
    y: str
    lines: Mapping[str, Sequence[tuple[float, float]]]
    is_logarithmic: bool = True


def chart(*panels: Panel) -> str:
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(max(6, 3.3 * len(panels)), 3.3), layout="constrained")
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(1, len(panels), place, xlabel=panel.x, ylabel=panel.y)
        for name, points in panel.lines.items():
            axes.plot(*zip(*points, strict=True), marker=".", label=name)
        if panel.is_logarithmic:
            axes.set_xscale("log", base=2)
            axes.set_yscale("log", base=2)
            axes.xaxis.set_major_formatter("{x:g}")
            axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
    names = figure.axes[0].get_legend_handles_labels()
    figure.legend(*names, loc="outside upper center", ncols=3, frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "streamkern"}):
        figure.savefig(text := io.StringIO(), format="svg", metadata={"Date": None})
    return text.getvalue()
