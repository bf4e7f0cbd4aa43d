"""A model with its data."""

import copy
import math
import os
import threading
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from . import _core
from ._alignment import Rows, aligned
from ._cells import LARGEST_EXACT
from ._comparisons import Scenarios, Sweep
from ._errors import ModelWarning, checked, diagnostics_of, error_from, error_saying, suggestion
from ._inputs import columns_of
from ._result import Result

T = TypeVar("T")
DEFAULT_GAP = 1e-6


class Progress(NamedTuple):
    """How far a solve has come. `best` and `bound` are None but in a global search, where `residual` is the gap."""

    method: str
    steps: int
    seconds: float
    residual: float
    best: float | None
    bound: float | None


Callback = Callable[[Progress], object]


def settings_of(time_limit: float | None, gap: float, threads: int | None, progress: Callback | None) -> Any:
    if threads is not None and not 1 <= threads <= 1024:
        raise ValueError("`threads` must be from 1 to 1024")
    report = None if progress is None else lambda *fields: progress(Progress(*fields))
    is_main = threading.get_ident() == threading.main_thread().ident
    return math.inf if time_limit is None else float(time_limit), float(gap), int(threads or 0), report, is_main


class Model:
    """A model in sep's language. Each keyword gives a `param` or a `table` of that name its data, as `update` does.

    Threads may share a model, and then take turns. Different models solve side by side.
    """

    def __init__(self, text: str, /, **data: Any) -> None:
        if not isinstance(text, str):
            raise TypeError(f"a model is text, not {type(text).__name__}; for a file, use sepopt.load")
        self._open(lambda interpreter: interpreter.load(text, "<model>"), data)

    def _open(self, read: Callable[[_core.Interpreter], _core.Reply], data: dict[str, Any]) -> None:
        self._interpreter = _core.Interpreter()
        self._lock, self._is_busy = threading.RLock(), False
        self._warned: set[str] = set()
        self._tables: dict[str, Rows] = {}
        self._arrays: dict[str, Any] = {}  # parameters that a new table may align anew
        checked(read(self._interpreter))
        self._inputs = self._interpreter.inputs()
        self.update(**data)

    def update(self, /, **data: Any) -> None:
        """Give parameters and tables other data. It is copied, so later changes to a frame need another `update`.

        A table takes a pandas, Polars or Arrow frame, a dict of columns, or a file's name. A parameter takes a number,
        text, a date, a sequence or a NumPy array; or a Series, a dict or a pandas frame, which are matched by key.

        >>> model = Model("param w; var x[1..2]; minimize sum(w*x^2); sum(x) = 3", w=[1, 2])
        >>> model.update(w={2: 1, 1: 2})
        >>> model.solve().value("x").to_dict()
        {1: 1.0, 2: 2.0}
        """
        self._call(self._update, data)

    def _update(self, data: dict[str, Any]) -> None:
        for name in data:
            if name not in self._inputs:
                raise error_saying(f"the model has no param or table `{name}` to set", suggestion(name, self._inputs))
        tables = {name: value for name, value in data.items() if self._inputs[name][0] == "table"}
        for name, value in (tables | self._arrays | data if tables else data).items():
            kind, index = self._inputs[name]
            try:
                (self._set_table if kind == "table" else self._set_parameter)(name, value, index)
            except TypeError as error:
                raise TypeError(f"the {kind} `{name}` cannot take this: {error}") from None

    def _set_table(self, name: str, frame: Any, key: list[str]) -> None:
        if isinstance(frame, str | os.PathLike):
            self._interpreter.set_table_file(name, os.fspath(frame))
            self._tables.pop(name, None)
            return
        columns = columns_of(frame)
        checked(self._interpreter.set_table(name, columns))
        self._tables[name] = Rows.of(frame, columns, key)

    def _set_parameter(self, name: str, value: Any, sets: list[str]) -> None:
        if (isinstance(value, float) and value == value) or (isinstance(value, int) and abs(value) <= LARGEST_EXACT):
            self._interpreter.set_number(name, float(value))
            self._arrays.pop(name, None)
            return
        checked(self._interpreter.set_array(name, *aligned(name, value, sets, self._tables)))
        self._arrays[name] = copy.deepcopy(value) if isinstance(value, list | dict) else copy.copy(value)

    def _call(self, work: Callable[..., T], *arguments: Any) -> T:
        with self._lock:
            if self._is_busy:
                raise RuntimeError("a progress callback cannot use the model that is being solved")
            self._is_busy = True
            try:
                return work(*arguments)
            finally:
                self._is_busy = False

    def _accepted(self, result: _core.Result) -> Result:
        status = result.status()
        if status in ("error", "unsupported"):
            raise error_from(result)
        for diagnostic in diagnostics_of(result):
            if (
                diagnostic.severity == "warning"
                and diagnostic.message not in self._warned
                and status in ("optimal", "checked")
            ):
                self._warned.add(diagnostic.message)
                warnings.warn(str(diagnostic), ModelWarning, stacklevel=3)
        return Result(result)

    def check(self) -> str:
        """Raise ModelError if the model or its data is wrong, without solving. Returns the model's form."""
        return self._accepted(self._call(self._interpreter.check)).form

    def solve(
        self,
        *,
        time_limit: float | None = None,
        gap: float = DEFAULT_GAP,
        threads: int | None = None,
        progress: Callback | None = None,
    ) -> Result:
        """Solve, starting from the last solve's prices. Raises ModelError if the model or its data is wrong.

        `time_limit` is in seconds, and `gap` is what a global search must prove. `progress` is called after each step;
        an exception in it ends the solve, as Ctrl-C does.
        """
        return self._accepted(self._call(self._interpreter.solve, settings_of(time_limit, gap, threads, progress)))

    def explain(self, name: str = "", *, time_limit: float | None = None) -> str:
        """In words: the model's form and method, or why a variable or a constraint is where it is."""
        reply = self._call(self._interpreter.explain, name, settings_of(time_limit, DEFAULT_GAP, None, None))
        return reply.text() or checked(reply).text()

    def sweep(
        self,
        parameter: str,
        low: float,
        high: float,
        steps: int = 20,
        *,
        time_limit: float | None = None,
        gap: float = DEFAULT_GAP,
        threads: int | None = None,
        progress: Callback | None = None,
    ) -> Sweep:
        """Solve at `steps` + 1 evenly spaced values of a parameter, which keeps its own value afterwards."""
        if steps < 1:
            raise ValueError("`steps` must be 1 or more")
        settings = settings_of(time_limit, gap, threads, progress)
        sweep = self._call(self._interpreter.sweep, parameter, low, high, steps, settings)
        if not sweep.ok():
            raise error_from(sweep)
        return Sweep(sweep, parameter)

    def scenarios(
        self,
        cases: Any,
        *,
        time_limit: float | None = None,
        gap: float = DEFAULT_GAP,
        threads: int | None = None,
        progress: Callback | None = None,
    ) -> Scenarios:
        """Solve each row of a table. Its first column, or a pandas index, names the case; the others set parameters.

        A blank cell keeps the model's own value.

        >>> model = Model("param B = 9; minimize x1^2 + 2*x2^2; sum(x) = B")
        >>> cases = model.scenarios({"case": ["today", "peak"], "B": [None, 12]})
        >>> {name: result.objective for name, result in cases.items()}
        {'today': 54.0, 'peak': 96.0}
        """
        table = os.fspath(cases) if isinstance(cases, str | os.PathLike) else self._cases_of(cases)
        scenarios = self._call(self._interpreter.scenarios, table, settings_of(time_limit, gap, threads, progress))
        if not scenarios.ok():
            raise error_from(scenarios)
        return Scenarios(scenarios)

    def _cases_of(self, frame: Any) -> Any:
        columns = columns_of(frame)
        if columns and (columns[0][0] in self._inputs or isinstance(columns[0][1], np.ndarray)):
            columns = columns_of(frame, with_any_index=True)
        if columns and columns[0][0] in self._inputs:
            raise error_saying(
                f"the first column must name the cases, but is the parameter `{columns[0][0]}`",
                "put a column of names before it",
            )
        return columns

    def refresh(self) -> None:
        """Have the next solve read again the tables whose files have changed."""
        self._call(self._interpreter.refresh_tables)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model with its parameters' values as a .sep file. It cannot hold frames or keyed parameters."""
        checked(self._call(self._interpreter.save, os.fspath(path)))

    def __reduce__(self) -> Any:
        raise TypeError("a Model cannot be pickled; make it in each process, or before a fork")


def load(path: str | os.PathLike[str], /, **data: Any) -> Model:
    """The model in a .sep, .qps or .mps file. Its tables are looked for beside it, unless a keyword gives them."""
    model = Model.__new__(Model)
    model._open(lambda interpreter: interpreter.load_file(os.fspath(path)), data)
    return model
