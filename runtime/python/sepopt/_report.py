"""What a result, a sweep and scenarios share: their reports, and pandas if it is there."""

import functools
import html
import importlib
import json
import os
from typing import Any

from . import _core
from ._errors import Diagnostic, checked, diagnostics_of


@functools.cache
def optional(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        return None


def pandas_for(purpose: str) -> Any:
    if optional("pandas") is None:
        raise ImportError(f"{purpose} needs pandas: pip install pandas")
    return optional("pandas")


class Report:
    def __init__(self, report: "_core._Report") -> None:
        self._report = report

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Warnings and notes, and the reason for any status but `optimal`."""
        return diagnostics_of(self._report)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an .xlsx, .csv, .json, .html or .txt file, as the command's `-o` does."""
        checked(self._report.save(os.fspath(path)))

    def to_dict(self) -> Any:
        """What the command's `--json` prints."""
        return json.loads(self._report.write(_core.Format.json))

    def __str__(self) -> str:
        return "".join([self._report.write(_core.Format.text), *(one.rendered for one in self.diagnostics)]).rstrip()

    def _repr_html_(self) -> str:
        # In a frame of its own, the page's styles cannot reach the notebook.
        page = html.escape(self._report.write(_core.Format.html))
        style = "width: 100%; height: 36em; border: 0; resize: vertical"
        return f'<iframe title="sep report" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    def __reduce__(self) -> Any:
        raise TypeError(f"a {type(self).__name__} cannot be pickled; pass on its values, or `to_dict()`")
