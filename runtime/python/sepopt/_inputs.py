"""Frames as tables, and arrays and Series as parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._cells import cells_of, from_objects, library_of

Columns = list[tuple[str, Any]]
Axes = list[tuple[int, Columns]]


def named_columns(frame: Any, with_any_index: bool) -> list[tuple[Any, Any]]:
    library = library_of(frame)
    if library == "pandas" and hasattr(frame, "columns"):
        index = frame.index
        is_wanted = with_any_index and not is_positional(index)
        levels = [(name or "index", k) for k, name in enumerate(index.names) if is_wanted or name is not None]
        own = [(name, index.get_level_values(k)) for name, k in levels if name not in frame.columns]
        return own + list(frame.items())
    if library == "polars" and hasattr(frame, "lazy"):
        return [(column.name, column) for column in frame.lazy().collect().get_columns()]
    if library == "pyarrow" and hasattr(frame, "column_names"):
        return list(zip(frame.column_names, frame.columns, strict=True))
    if isinstance(frame, np.ndarray) and frame.dtype.names:
        return [(name, frame[name]) for name in frame.dtype.names]
    if isinstance(frame, Mapping):
        indexes = [column.index for column in frame.values() if hasattr(column, "iloc")]
        if not all(index.equals(indexes[0]) for index in indexes):
            raise TypeError("its Series have different indexes; pandas.DataFrame(...) aligns them")
        return list(frame.items())
    raise TypeError(
        f"a table is a pandas, Polars or Arrow frame, a dict of columns or a file's name, not {type(frame).__name__}"
    )


def header_of(name: Any) -> str:
    if isinstance(name, tuple):
        return " ".join(filter(None, map(header_of, name)))
    cells = from_objects([name])
    return cells[0] if isinstance(cells, list) else str(name)


def columns_of(frame: Any, with_any_index: bool = False) -> Columns:
    """A pandas index counts among the columns if it has a name."""
    columns = []
    for name, column in named_columns(frame, with_any_index):
        try:
            columns.append((header_of(name), cells_of(column)))
        except TypeError as error:
            raise TypeError(f"in the column `{name}`, {error}") from None
    return columns


def is_positional(index: Any) -> bool:
    """Whether pandas numbered it for lack of keys."""
    return type(index).__name__ == "RangeIndex" and index.name is None and (index.start, index.step) == (0, 1)


def axis_of(index: Any) -> tuple[int, Columns]:
    levels = [] if is_positional(index) else [index.get_level_values(k) for k in range(index.nlevels)]
    return len(index), [("", cells_of(level)) for level in levels]


def keyed(values: Mapping[Any, Any]) -> tuple[Any, Axes]:
    keys = [key if isinstance(key, tuple) else (key,) for key in values]
    if len(set(map(len, keys))) > 1:
        raise TypeError("every key must have the same number of parts")
    places = [("", from_objects(list(place))) for place in zip(*keys, strict=True)]
    return numbers_or_text(list(values.values())), [(len(keys), places)]


def numbers_or_text(cells: list[Any]) -> Any:
    for cell in cells:
        if not (
            np.isscalar(cell)
            or cell is None
            or hasattr(cell, "isoformat")
            or hasattr(cell, "as_integer_ratio")
            or library_of(cell)
        ) or isinstance(cell, complex):
            raise TypeError(
                f"a parameter holds numbers, text or dates, in rows of one length, not {type(cell).__name__}"
            )
    return from_objects(cells)


def array_of(value: Any) -> tuple[Any, Axes]:
    """Its cells, with the last axis varying fastest, and its axes."""
    library = library_of(value)
    if library == "pandas" and hasattr(value, "columns"):
        return cells_of(value.to_numpy().ravel()), [axis_of(value.index), axis_of(value.columns)]
    if library == "pandas" and hasattr(value, "iloc"):
        return cells_of(value), [axis_of(value.index)]
    if library and hasattr(value, "__len__") and len(getattr(value, "shape", [0])) == 1:
        return cells_of(value), [(len(value), [])]
    if library and hasattr(value, "columns"):
        raise TypeError("this frame's rows have no keys; make it a table, or match it by position with `.to_numpy()`")
    if isinstance(value, Mapping):
        return keyed(value)
    array = value if isinstance(value, np.ndarray) else np.array(value, dtype=object)
    cells = numbers_or_text(array.ravel().tolist()) if array.dtype.kind in "Oc" else cells_of(array.ravel())
    return cells, [(size, []) for size in array.shape]
