"""A flow in words."""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from stages.flow import Flow, Stage


def explain(flow: Flow, k: int | None) -> str:
    lines = [line for number, stage in enumerate(flow.stages, 1) for line in _lines(number, stage, k)]
    lines.append(f"Together they preserve {flow.preserves_for(k).describe()}.")
    lines.append("Passes are over a stage's input; a summary that does not fit the budget takes more.")
    return "\n".join(lines)


def _lines(number: int, stage: Stage, k: int | None) -> Iterator[str]:
    statement = " ".join(inspect.cleandoc(stage.__doc__ or "").partition("\n\n")[0].split())
    yield f"{number}. {stage.name}" + (f": {statement}" if statement else "")
    facts = {
        "preserves": stage.preserves_for(k).describe(),
        "passes": stage.passes,
        "memory": stage.memory,
        "leaves": stage.bound,
        "stores": "its input" if stage.stores else None,
    }
    for title, words in facts.items():
        if words:
            yield f"   {title + ':':<11}{words.replace('{k}', 'k' if k is None else str(k))}"
    for place, inner in enumerate(stage.inner.stages if stage.inner else (), 1):
        yield from (f"   {line}" for line in _lines(place, inner, k))
