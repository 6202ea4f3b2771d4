"""Integer programs for HiGHS: Hitting Set, and any that grows as it is solved."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from pipelines.instance import Instance
from pipelines.solvers.greedy import Sets
from streams import StreamkernError


def solve_with_highs(sets: Sets, k: int | None) -> list[int] | None:
    """A smallest hitting set; given k, any of at most k elements, or None.

    >>> solve_with_highs([(3, 5), (5, 9)], None)
    [5]
    """
    import highspy

    elements, model = _model(sets, integral=True)
    if k is not None:
        model.setOptionValue("objective_target", k + 0.5)
        model.setOptionValue("objective_bound", k + 0.5)
    status, states = _run(model), highspy.HighsModelStatus
    if status in (states.kInfeasible, states.kObjectiveBound):
        return None
    if status not in (states.kOptimal, states.kObjectiveTarget):
        raise _gave_up(model)
    chosen: list[int] = elements[np.array(model.getSolution().col_value) > 0.5].tolist()
    return chosen if k is None or len(chosen) <= k else None


def fractional_share(sets: Sets) -> float:
    """The part of the linear relaxation's optimum that comes from elements which are taken only in part."""
    _, model = _model(sets, integral=False)
    _run(model)
    values = np.array(model.getSolution().col_value)
    return float(values[values < 0.999].sum() / values.sum())


class Program:
    """Whole numbers under linear constraints, with a gain to make as large as possible."""

    def __init__(self) -> None:
        self._model = _quiet_model()

    def variable(self, most: int = 1, gain: int = 0, least: int = 0) -> int:
        import highspy

        index: int = self._model.getNumCol()
        self._model.addCol(-gain, least, most, 0, [], [])
        self._model.changeColIntegrality(index, highspy.HighsVarType.kInteger)
        return index

    def constrain(self, least: float, terms: Mapping[int, int], most: float) -> None:
        self._model.addRow(least, most, len(terms), list(terms), list(terms.values()))

    def best(self) -> list[int] | None:
        """The values of an optimum, or None if there is no solution."""
        import highspy

        status = _run(self._model)
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            raise _gave_up(self._model)
        return list(map(round, self._model.getSolution().col_value))


def _gave_up(model: Any) -> StreamkernError:
    return StreamkernError(
        f"HiGHS gave up on the kernel: {model.modelStatusToString(model.getModelStatus())}"
    )


def _quiet_model() -> Any:
    import highspy

    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("mip_rel_gap", 0.0)
    return model


def _model(sets: Sets, *, integral: bool) -> tuple[Any, Any]:
    import highspy

    rows = Instance.of(sets)
    elements, columns = np.unique(rows.members, return_inverse=True)
    count, model = len(elements), _quiet_model()
    model.addVars(count, np.zeros(count), np.ones(count))
    model.changeColsCost(count, np.arange(count, dtype=np.int32), np.ones(count))
    model.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.full(count, integral, np.uint8))
    bounds = np.ones(len(rows)), np.full(len(rows), highspy.kHighsInf)
    matrix = rows.offsets[:-1].astype(np.int32), columns.astype(np.int32), np.ones(len(columns))
    model.addRows(len(rows), *bounds, len(columns), *matrix)
    return elements, model


def _run(model: Any) -> Any:
    """Solve on a thread of its own, so that this one can hear Ctrl-C."""
    model.HandleUserInterrupt = True
    model.startSolve()
    try:
        while not model.wait(0.1)[0]:
            pass
    except KeyboardInterrupt:
        model.cancelSolve()
        raise
    return model.getModelStatus()
