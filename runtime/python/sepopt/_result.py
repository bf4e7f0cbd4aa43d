"""The answer of one solve."""

import math
from typing import Any, NamedTuple

import numpy as np

from ._core import Quantity
from ._core import Result as CoreResult
from ._errors import NoValueError, suggestion
from ._report import Report, optional, pandas_for

FIGURES = {
    "value": Quantity.level,
    "lower": Quantity.lower,
    "upper": Quantity.upper,
    "marginal": Quantity.marginal,
    "price": Quantity.price,
}


class Certificate(NamedTuple):
    """What the status rests on, such as "dual bound" or "farkas", and the point's relative errors."""

    kind: str
    primal: float
    dual: float
    gap: float


def keeps_text_in_arrow() -> bool:
    pandas = optional("pandas")
    return pandas is not None and int(pandas.__version__.partition(".")[0]) >= 3 and optional("pyarrow") is not None


def level_of(keys: Any) -> Any:
    pandas = optional("pandas")
    if isinstance(keys, tuple):
        arrow, (letters, starts) = optional("pyarrow"), keys
        texts = arrow.LargeStringArray.from_buffers(
            len(starts) // 8 - 1, arrow.py_buffer(starts), arrow.py_buffer(letters)
        )
        return pandas.Index(pandas.array(texts, dtype="str"), copy=False)
    if isinstance(keys, np.ndarray) and np.array_equal(whole := keys.clip(-(2**62), 2**62).astype(np.int64), keys):
        return pandas.Index(whole, copy=False)
    return pandas.Index(keys)


def index_of(places: list[tuple[str, Any, Any]]) -> Any:
    pandas, names = optional("pandas"), [name or None for name, _, _ in places]
    levels = [level_of(keys) for _, keys, _ in places]
    codes = [None if members is None else members.view(np.int64) for _, _, members in places]
    if len(places) == 1:
        return (levels[0] if codes[0] is None else levels[0].take(codes[0])).rename(names[0])
    columns = [level if own is None else level.take(own) for level, own in zip(levels, codes, strict=True)]
    return pandas.MultiIndex.from_arrays(columns, names=names)


class Result(Report):
    """What one solve found. It never changes. `print` shows the report, as does a notebook."""

    _report: CoreResult

    @property
    def status(self) -> str:
        """One of "optimal", "infeasible", "unbounded" and "stopped". A stopped result may have a best point so far."""
        return self._report.status()

    @property
    def has_values(self) -> bool:
        """Whether there is a point to ask about."""
        return self._report.variable_count() > 0

    @property
    def objective(self) -> float:
        """Raises NoValueError if there is no point."""
        self._require_point("objective")
        return self._report.objective()

    @property
    def bound(self) -> float | None:
        """What no plan can beat, if that is known."""
        bound = self._report.bound()
        return None if math.isnan(bound) else bound

    @property
    def form(self) -> str:
        """One of "SCS", "Cm=", "general", "integer" and "nonconvex"."""
        return self._report.form()

    @property
    def method(self) -> str:
        """The one that found the answer, in words."""
        return self._report.method()

    @property
    def certificate(self) -> Certificate:
        """The proof behind the status."""
        return Certificate(*self._report.certificate())

    @property
    def printed(self) -> list[str]:
        """One line for each `print` statement."""
        return self._report.printed()

    def value(self, name: str) -> Any:
        """Of a variable, a `let` or a named constraint: a Series by its keys, or a float if it has none.

        Without pandas it is an array in the order of the keys. A member such as "p[Oak]" gives a float.
        """
        return self._figure(name, "value")

    def price(self, name: str) -> Any:
        """The change of the objective per unit rise of a constraint's constant, or of the bound that holds a variable.

        It has the shape of `value`, and is NaN where no price exists.
        """
        return self._figure(name, "price")

    def to_frame(self, name: str | None = None) -> Any:
        """The value, bounds, marginal cost and price of every variable; or of one name's members, by their keys.

        >>> import sepopt
        >>> sepopt.Model("minimize x1^2 + 2*x2^2; sum(x) = 9; x1 <= 5").solve().to_frame()["value"].to_dict()
        {'x1': 5.0, 'x2': 4.0}
        """
        pandas = pandas_for("to_frame")
        self._require_point("values")
        if name is None:
            names, figures = self._report.variable_columns()
            return pandas.DataFrame(
                figures.reshape(-1, len(FIGURES)), pandas.Index(names, name="variable"), list(FIGURES)
            )
        found = {figure: self._report.series(name, quantity, False) for figure, quantity in FIGURES.items()}
        if found["value"] is None:
            raise self._no_such(name, "variable, `let` or constraint")
        index = index_of(found["value"][1]) if found["value"][1] else [name]
        return pandas.DataFrame({figure: series[0] for figure, series in found.items() if series}, index)

    def __repr__(self) -> str:
        return f"<sepopt.Result {self.status}" + (f", objective {self.objective:.12g}>" if self.has_values else ">")

    def _require_point(self, wanted: str) -> None:
        if not self.has_values:
            raise NoValueError(
                "\n".join([f"this result is {self.status}, and has no {wanted}", *map(str, self.diagnostics)])
            )

    def _no_such(self, name: str, what: str) -> NoValueError:
        return NoValueError(f"the model has no {what} `{name}`; {suggestion(name, self._report.series_names())}")

    def _figure(self, name: str, figure: str) -> Any:
        pandas = optional("pandas")
        # Without pandas the keys go unused, and Arrow's form is the cheaper one to drop.
        series = self._report.series(name, FIGURES[figure], pandas is None or keeps_text_in_arrow())
        if series is None:
            self._require_point(f"{figure} for `{name}`")
            member = self._report.value(name) if figure == "value" else self._report.price(name)
            if member is None:
                raise self._no_such(name, "variable or `let`" if figure == "value" else "constraint")
            return member
        values, places = series
        if not places:
            return float(values[0])
        return values if pandas is None else pandas.Series(values, index_of(places), name=name, copy=False)
