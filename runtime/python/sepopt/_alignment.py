"""A parameter meets the tables that it was given with: their row labels, and their way to spell a date."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._cells import library_of
from ._errors import error_saying
from ._inputs import Axes, Columns, array_of, is_positional

DAY = re.compile(r"\d{4}-\d\d-\d\d")
MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d")


@dataclass
class Rows:
    """What is kept of a table from memory."""

    labels: Any  # pandas' index, or None
    numeric_key: Any  # an array, or None
    spellings: set[re.Pattern[str]]

    @staticmethod
    def of(frame: Any, columns: Columns, key: list[str]) -> "Rows":
        keys = [cells for name, cells in columns if [name] == key and isinstance(cells, np.ndarray)]
        firsts = [cells[0] for _, cells in columns if isinstance(cells, list) and cells]
        return Rows(
            frame.index if library_of(frame) == "pandas" else None,
            keys[0].copy() if keys else None,
            {spelling for spelling in (DAY, MOMENT) if any(map(spelling.fullmatch, firsts))},
        )


def order_by(labels: Any, series: Any) -> Any:
    """Where each of the labels is in the Series; None unless it has just those."""
    if (
        len(labels) != len(series)
        or not series.index.is_unique
        or getattr(labels, "nlevels", 1) != series.index.nlevels
    ):
        return None
    order = series.index.get_indexer(labels)
    return order if np.array_equal(np.sort(order), np.arange(len(order))) else None


def in_row_order(name: str, series: Any, rows: Rows) -> Any:
    """A Series that has a frame's own row labels goes by those, as it would in pandas."""
    if any(series.index.names) and (rows.labels is None or series.index.names != rows.labels.names):
        return series
    by_position = np.arange(len(series)) if is_positional(series.index) else None
    by_label = None if rows.labels is None else order_by(rows.labels, series)
    order = by_position if by_label is None else by_label
    if order is None:
        return series
    by_key = None if rows.numeric_key is None else order_by(rows.numeric_key, series)
    if by_key is not None and not np.array_equal(order, by_key):
        raise error_saying(
            f"the index of the Series for `{name}` could be the table's keys or its rows",
            "for keys, name the index as the key column; for the rows in their order, give `.to_numpy()`",
        )
    return series.iloc[order].reset_index(drop=True)


def with_midnight(cells: Any) -> Any:
    return [f"{cell} 00:00:00" if DAY.fullmatch(cell) else cell for cell in cells] if isinstance(cells, list) else cells


def aligned(name: str, value: Any, sets: list[str], tables: dict[str, Rows]) -> tuple[Any, Axes]:
    is_series = library_of(value) == "pandas" and hasattr(value, "iloc") and value.ndim == 1
    if is_series and len(sets) == 1 and sets[0] in tables:
        value = in_row_order(name, value, tables[sets[0]])
    cells, axes = array_of(value)
    if set().union(*(rows.spellings for rows in tables.values())) != {MOMENT}:
        return cells, axes
    return with_midnight(cells), [(size, [(own, with_midnight(keys)) for own, keys in places]) for size, places in axes]
