"""A column from any library, as the numbers or the text that a file would hold. NaN and "" are blank cells."""

import datetime
import decimal
import numbers
import sys
from typing import Any

import numpy as np

# Beyond this, neighbouring whole numbers are one double. Such a number is an identifier, and stays text.
LARGEST_EXACT = 2**53


def library_of(thing: object) -> str:
    """Of its class or a base, so that none of these has to be imported."""
    names = [kind.__module__.partition(".")[0] for kind in type(thing).__mro__]
    return next((name for name in names if name in ("pandas", "polars", "pyarrow")), "")


def cells_of(column: Any) -> Any:
    library = library_of(column)
    if library == "pandas":
        return from_pandas(column)
    if library == "polars":
        return from_polars(column)
    if library == "pyarrow":
        return from_arrow(column)
    if isinstance(column, np.ndarray):
        return from_numpy(column)
    if isinstance(column, str | bytes | set | frozenset | dict) or not np.iterable(column):
        raise TypeError(f"a column is a list, an array or a Series, not {type(column).__name__}")
    return from_objects(list(column))


def from_pandas(column: Any) -> Any:
    if isinstance(column.dtype, np.dtype):
        return from_numpy(column.to_numpy())
    values, kind = getattr(column, "array", column), column.dtype
    if kind.name == "category":
        return taken(cells_of(values.categories), values.codes)
    if getattr(kind, "storage", "") == "pyarrow":
        return from_arrow(sys.modules["pyarrow"].array(values))
    if kind.kind == "f" and hasattr(kind, "numpy_dtype"):
        return from_numpy(values.to_numpy(kind.numpy_dtype, na_value=np.nan))
    return from_objects(values.tolist())


def taken(distinct: Any, codes: Any) -> Any:
    """A code of -1 is a blank."""
    if isinstance(distinct, np.ndarray):
        return np.append(distinct, np.nan)[codes]
    if isinstance(distinct, tuple):
        letters, starts = bytes(distinct[0]), distinct[1].tolist()
        distinct = [letters[first:end].decode() for first, end in zip(starts, starts[1:], strict=False)]
    return np.array([*distinct, ""], dtype=object)[codes].tolist()


def from_polars(column: Any) -> Any:
    kind = column.dtype
    if kind.is_float() or (kind.is_integer() and column.null_count() == 0 and str(kind)[-3:] != "128"):
        return from_numpy(column.to_numpy())
    return column.fill_null("").to_list() if str(kind) == "String" else from_objects(column.to_list())


def from_arrow(column: Any) -> Any:
    arrow = sys.modules["pyarrow"]
    kind = column.type
    if arrow.types.is_string(kind) or arrow.types.is_large_string(kind):
        whole = column.cast(arrow.large_string())
        whole = whole.fill_null("") if whole.null_count > 0 else whole
        if isinstance(whole, arrow.ChunkedArray):
            whole = whole.chunk(0) if whole.num_chunks == 1 else whole.combine_chunks()
        _, starts, letters = whole.buffers()
        own_starts = np.frombuffer(starts or bytes(8), np.uint64)[whole.offset : whole.offset + len(whole) + 1]
        return np.frombuffer(letters or b"", np.uint8), own_starts
    if arrow.types.is_floating(kind) or (arrow.types.is_integer(kind) and column.null_count == 0):
        return from_numpy(column.to_numpy(zero_copy_only=False))
    return from_objects(column.to_pylist())


def from_numpy(array: Any) -> Any:
    if array.ndim != 1:
        raise TypeError(f"a column has one dimension, not {array.ndim}")
    kind = array.dtype.kind
    if isinstance(array, np.ma.MaskedArray):
        return from_objects(array.tolist())
    if kind == "f" and array.itemsize < 8:
        return array.astype(str).astype(np.float64)  # 0.1 stays 0.1, as in a file
    is_exact = kind in "iu" and (len(array) == 0 or max(int(array.max()), -int(array.min())) <= LARGEST_EXACT)
    if kind in "fb" or is_exact:
        return np.ascontiguousarray(array, dtype=np.float64)
    if kind in "Mm":
        return from_objects(array.astype(f"{kind}8[us]").tolist())
    return from_objects(array.tolist())


def is_blank(cell: object) -> bool:
    if cell is None or type(cell).__name__ in ("NAType", "NaTType"):
        return True
    return isinstance(cell, float | np.floating | decimal.Decimal) and cell != cell


def is_number(cell: object) -> bool:
    if isinstance(cell, np.timedelta64):
        return False
    if isinstance(cell, int | np.integer):
        return abs(int(cell)) <= LARGEST_EXACT
    return isinstance(cell, numbers.Real | decimal.Decimal | np.bool_)


def from_objects(cells: list[Any]) -> Any:
    kinds = set(map(type, cells))
    if kinds == {str}:
        return cells
    if kinds == {float}:
        return np.array(cells)
    cells = [cell.astype("M8[us]").item() if isinstance(cell, np.datetime64) else cell for cell in cells]
    cells = [None if is_blank(cell) else cell for cell in cells]
    if all(cell is None or is_number(cell) for cell in cells):
        return np.array([np.nan if cell is None else float(cell) for cell in cells])
    has_times = any(
        isinstance(cell, datetime.datetime) and (cell.tzinfo or cell.time() != datetime.time()) for cell in cells
    )
    return [spelled(cell, has_times) for cell in cells]


def spelled(cell: object, has_times: bool) -> str:
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ") if has_times else cell.date().isoformat()
    if isinstance(cell, bytes):
        return cell.decode(errors="backslashreplace")
    if isinstance(cell, bool | np.bool_):
        return str(int(cell))
    if isinstance(cell, float | decimal.Decimal) and str(cell)[-4:-3] == ".":
        return f"{cell}0"  # beside text with decimal commas, 1.234 could be taken for thousands
    return "" if cell is None else str(cell)
