"""Divide limited resources among activities, with a certified answer.

>>> import sepopt
>>> model = sepopt.Model("param B; minimize x1^2 + 2*x2^2; subject to total: sum(x) = B", B=9)
>>> result = model.solve()
>>> result.status, result.objective, result.value("x1"), result.price("total")
('optimal', 54.0, 6.0, 12.0)
"""

from ._comparisons import Breakpoint, Scenarios, Sweep
from ._errors import Diagnostic, Error, ModelError, ModelWarning, NoValueError
from ._model import Model, Progress, load
from ._result import Certificate, Result

__version__ = "0.1.0"
__all__ = [
    "Breakpoint",
    "Certificate",
    "Diagnostic",
    "Error",
    "Model",
    "ModelError",
    "ModelWarning",
    "NoValueError",
    "Progress",
    "Result",
    "Scenarios",
    "Sweep",
    "load",
]
