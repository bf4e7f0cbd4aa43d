"""Several answers to one model."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._report import Report, pandas_for
from ._result import Result


class Breakpoint(NamedTuple):
    """Where a variable meets or leaves a bound, or a constraint begins or ceases to bind, as the parameter rises."""

    value: float
    name: str
    event: str


class Sweep(Report):
    """A model's answers along one parameter."""

    _report: _core.Sweep

    def __init__(self, report: _core.Sweep, parameter: str) -> None:
        super().__init__(report)
        self._parameter = parameter

    @property
    def breakpoints(self) -> list[Breakpoint]:
        """Exact, and in rising order. They are found when the parameter moves only constants and bounds."""
        return [Breakpoint(*fields) for fields in self._report.breakpoints()]

    def to_frame(self) -> Any:
        """By the parameter's value: the status, the objective, each price and each variable, or NaN."""
        pandas = pandas_for("to_frame")
        names = [f"price({name})" for name in self._report.constraint_names()] + self._report.variable_names()
        points = self._report.points()
        figures = np.full((len(points), 1 + len(names)), math.nan)
        for row, (_, _, objective, prices, values) in zip(figures, points, strict=True):
            known = np.r_[objective, prices, values]
            row[: len(known)] = known
        frame = pandas.DataFrame(
            figures, pandas.Index([point[0] for point in points], name=self._parameter), ["objective", *names]
        )
        frame.insert(0, "status", [point[1] for point in points], allow_duplicates=True)
        return frame


class Scenarios(Report, Mapping[str, Result]):
    """Each case's result, by its name. That of a case whose values are wrong has the status "error"."""

    def __init__(self, report: _core.Scenarios) -> None:
        super().__init__(report)
        self._cases = {name: Result(result) for name, result in report.cases()}

    def __getitem__(self, name: str) -> Result:
        return self._cases[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._cases)

    def __len__(self) -> int:
        return len(self._cases)

    def to_frame(self) -> Any:
        """By case: the status, the objective and each variable. NaN where there is none."""
        pandas = pandas_for("to_frame")
        index = pandas.Index(list(self), name="case")
        solved = {name: result for name, result in self.items() if result.has_values}
        values = pandas.DataFrame({name: result.to_frame()["value"] for name, result in solved.items()}).T
        summary = {
            "status": [result.status for result in self.values()],
            "objective": [solved[name].objective if name in solved else math.nan for name in self],
        }
        order = list(dict.fromkeys(name for result in solved.values() for name in result._report.variable_columns()[0]))
        return pandas.concat([pandas.DataFrame(summary, index), values.reindex(index=index, columns=order)], axis=1)
