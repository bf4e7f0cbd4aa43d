"""Diagnostics, and the exceptions that carry them."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from . import _core


@dataclass(frozen=True)
class Diagnostic:
    """What is wrong, where, and what to change. `line` is 0 if there is no place; `str()` shows it all."""

    severity: str
    message: str
    help: str
    file: str
    line: int
    column: int
    rendered: str

    def __str__(self) -> str:
        return self.rendered.rstrip("\n")


class Error(Exception):
    """The base of this package's exceptions."""


class ModelError(Error, ValueError):
    """The model, its data or a request is wrong, or beyond what sep solves."""

    def __init__(self, message: str, diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.diagnostics = list(diagnostics)


class NoValueError(Error, KeyError):
    """A result was asked for a value that it lacks."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would put it in quotes


class ModelWarning(UserWarning):
    """Something in the model or its data is probably not meant, such as a row of totals."""


def diagnostics_of(source: Any) -> list[Diagnostic]:
    return [Diagnostic(*fields) for fields in source.diagnostics()]


def error_from(source: Any) -> ModelError:
    diagnostics = diagnostics_of(source)
    return ModelError("\n".join(map(str, diagnostics)), diagnostics)


def error_saying(message: str, mend: str) -> ModelError:
    diagnostic = Diagnostic("error", message, mend, "", 0, 0, f"error: {message}\n  = help: {mend}\n")
    return ModelError(str(diagnostic), [diagnostic])


def checked(reply: _core.Reply) -> _core.Reply:
    if not reply.ok():
        raise error_from(reply)
    return reply


def suggestion(name: str, known: Iterable[str]) -> str:
    names = list(known)
    near = difflib.get_close_matches(name, names, 1, 0.75)
    return (
        f"did you mean `{near[0]}`?"
        if near
        else "it has " + (", ".join(names[:12]) or "none") + ", ..." * (len(names) > 12)
    )
