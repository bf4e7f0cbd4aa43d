"""From a frame to a Series in one Python process, beside CVXPY."""

import importlib
from typing import Any

import cvxpy
import numpy as np
import pandas
from measure import Bench, agree, duration, faster, fastest, timed, under, within

TEXT = """table t{key}; param total; var x[t] >= t.lo, <= t.hi;
minimize sum(t.w*x^2 - t.a*x); subject to budget: sum(x) = total;"""


def items(n: int) -> Any:
    random = np.random.default_rng(1)
    spans = {"w": (1, 10), "a": (1, 10), "lo": (0, 1), "hi": (2, 5)}
    return pandas.DataFrame(
        {"name": [f"item-{i}" for i in range(n)]} | {name: random.uniform(*span, n) for name, span in spans.items()}
    )


def in_cvxpy(frame: Any, total: Any) -> tuple[Any, Any]:
    w, a, low, high = (frame[name].to_numpy() for name in ("w", "a", "lo", "hi"))
    x = cvxpy.Variable(len(frame), bounds=[low, high])
    return cvxpy.Problem(cvxpy.Minimize(w @ cvxpy.square(x) - a @ x), [cvxpy.sum(x) == total]), x


def large_frame(sepopt: Any) -> None:
    frame, total = items(10**6), 1.5e6

    def by_sep() -> Any:
        result = sepopt.Model(TEXT.format(key=" key name"), t=frame, total=total).solve(threads=1)
        return result, result.value("x")

    def by_cvxpy() -> Any:
        problem, x = in_cvxpy(frame, total)
        return problem.solve(solver=cvxpy.PIQP), pandas.Series(x.value, frame["name"])

    (ours, (result, _)), (theirs, (objective, _)) = fastest(lambda: timed(by_sep)), fastest(lambda: timed(by_cvxpy))
    agree(result.objective, objective, "the frame")
    faster("a million named rows, from a frame to a Series", ours, {"CVXPY and PIQP": theirs}, 25)

    def solve_alone() -> tuple[float, None]:
        model = sepopt.Model(TEXT.format(key=""), t=frame, total=total)
        model.check()
        return timed(lambda: model.solve(threads=1))[0], None

    solving, hashing = fastest(solve_alone)[0], fastest(lambda: timed(lambda: frame["name"].is_unique))[0]
    yardstick = f"twice the solve ({duration(solving)}), plus pandas' hashing of the keys ({duration(hashing)}):"
    within("the same", ours, yardstick, 2 * solving + hashing, 1)


def small_resolve(sepopt: Any) -> None:
    frame, total, rounds = items(6), cvxpy.Parameter(), 200
    model, (problem, _) = sepopt.Model(TEXT.format(key=" key name"), t=frame), in_cvxpy(frame, total)

    def by_sep(value: float) -> Any:
        model.update(total=value)
        return model.solve().objective

    def by_cvxpy(value: float) -> Any:
        total.value = value
        return problem.solve(solver=cvxpy.PIQP)

    def each_of(solve: Any) -> tuple[float, Any]:
        seconds, objectives = fastest(lambda: timed(lambda: [solve(9.0 + k % 3) for k in range(rounds)]))
        return seconds / rounds, objectives[-1]

    (ours, objective), (theirs, other) = each_of(by_sep), each_of(by_cvxpy)
    agree(objective, other, "the re-solve")
    under("an update and re-solve of six variables, in Python", ours, 5e-5, f"CVXPY and PIQP {duration(theirs)}")


def in_python(_: Bench) -> None:
    sepopt = importlib.import_module("sepopt")
    large_frame(sepopt)
    small_resolve(sepopt)
