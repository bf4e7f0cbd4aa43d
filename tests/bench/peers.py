"""The general solvers. Each gives its seconds, set-up included but modelling left out, and its objective."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import clarabel
import highspy
import numpy as np
import osqp
import piqp
from measure import Array, timed
from scipy import sparse

ACCURACY = 1e-8


@dataclass
class Quadratic:
    """Minimise x'(hessian)x/2 + slope'x + constant, subject to least <= (rows)x <= most and lower <= x <= upper."""

    hessian: Any
    slope: Array
    rows: Any
    least: Array
    most: Array
    lower: Array
    upper: Array
    constant: float = 0

    def cost(self, x: Array) -> float:
        return float(x @ (self.hessian @ x) / 2 + self.slope @ x + self.constant)


def read_qps(path: Path) -> Quadratic:
    # HiGHS takes the name of the right-hand side for a row's if a row has that name too, as in DPKLO1.
    lines, section = path.read_text().splitlines(), ""
    for i, text in enumerate(lines):
        words = text.split()
        if words and not text[0].isspace():
            section = words[0]
        elif section == "RHS" and len(words) % 2 == 1:
            lines[i] = " ".join([" right_side", *words[1:]])
    renamed = path.with_name("renamed.mps")
    renamed.write_text("\n".join(lines) + "\n")
    reader = highspy.Highs()
    reader.setOptionValue("output_flag", False)
    reader.readModel(str(renamed))
    model = reader.getModel()
    lp = model.lp_

    def matrix(part: Any, height: int) -> Any:
        return sparse.csc_matrix((part.value_, part.index_, part.start_), shape=(height, lp.num_col_))

    sides = (np.array(side) for side in (lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_))
    least, most, lower, upper = sides
    hessian, rows = matrix(model.hessian_, lp.num_col_), matrix(lp.a_matrix_, lp.num_row_)
    hessian = sparse.csc_matrix(hessian + sparse.tril(hessian, -1).T)  # HiGHS keeps one triangle
    return Quadratic(hessian, np.array(lp.col_cost_), rows, least, most, lower, upper, lp.offset_)


def by_piqp(problem: Quadratic, accuracy: float = ACCURACY) -> tuple[float, float]:
    """The objective is NaN if PIQP gives up."""
    equal = problem.least == problem.most
    rows = problem.rows.tocsr()
    equalities = (rows[equal].tocsc(), problem.least[equal])
    others = (rows[~equal].tocsc(), problem.least[~equal], problem.most[~equal])
    is_dense = isinstance(problem.hessian, np.ndarray)
    if is_dense:
        equalities = (np.asfortranarray(equalities[0].toarray()), equalities[1])
        others = (np.asfortranarray(others[0].toarray()), others[1], others[2])
    solver = piqp.DenseSolver() if is_dense else piqp.SparseSolver()
    solver.settings.eps_abs = solver.settings.eps_rel = accuracy
    solver.settings.eps_duality_gap_abs = solver.settings.eps_duality_gap_rel = accuracy

    def solve() -> Any:
        solver.setup(problem.hessian, problem.slope, *equalities, *others, problem.lower, problem.upper)
        return solver.solve()

    seconds, status = timed(solve)
    return seconds, problem.cost(solver.result.x) if status == piqp.PIQP_SOLVED else np.nan


def by_osqp(problem: Quadratic) -> tuple[float, float]:
    rows = sparse.vstack([problem.rows, sparse.identity(len(problem.slope))], format="csc")
    sides = (np.r_[problem.least, problem.lower], np.r_[problem.most, problem.upper])
    solver = osqp.OSQP()

    def solve() -> Any:
        solver.setup(problem.hessian, problem.slope, rows, *sides, eps_abs=ACCURACY, eps_rel=ACCURACY, verbose=False)
        return solver.solve()

    seconds, result = timed(solve)
    return seconds, problem.cost(result.x)


def as_cones(problem: Quadratic) -> tuple[Any, Array, list[Any]]:
    rows = sparse.vstack([problem.rows, sparse.identity(len(problem.slope))], format="csr")
    least, most = np.r_[problem.least, problem.lower], np.r_[problem.most, problem.upper]
    equal = least == most
    above, below = ~equal & np.isfinite(most), ~equal & np.isfinite(least)
    cones = [clarabel.ZeroConeT(int(equal.sum())), clarabel.NonnegativeConeT(int(above.sum() + below.sum()))]
    return (
        sparse.vstack([rows[equal], rows[above], -rows[below]]),
        np.r_[most[equal], most[above], -least[below]],
        cones,
    )


def solve_cones(hessian: Any, slope: Array, rows: Any, sides: Array, cones: list[Any]) -> tuple[float, float]:
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    columns = sparse.csc_matrix(rows)
    seconds, result = timed(lambda: clarabel.DefaultSolver(hessian, slope, columns, sides, cones, settings).solve())
    return seconds, result.obj_val if str(result.status) in ("Solved", "AlmostSolved") else np.nan


def by_clarabel(problem: Quadratic) -> tuple[float, float]:
    return solve_cones(problem.hessian, problem.slope, *as_cones(problem))


def by_clarabel_with_logs(problem: Quadratic, logged: Any) -> tuple[float, float]:
    """Also subtracts the logarithm of each row of `logged`, by a variable t with (t, 1, the row) in a cone."""
    rows, sides, cones = as_cones(problem)
    count, size = logged.shape
    parts = sparse.bmat([[None, -sparse.identity(count)], [sparse.csr_matrix(logged.shape), None], [-logged, None]])
    by_cone = parts.tocsr()[np.arange(3 * count).reshape(3, count).T.ravel()]
    return solve_cones(
        sparse.csc_matrix((size + count, size + count)),
        np.r_[problem.slope, -np.ones(count)],
        sparse.vstack([sparse.hstack([rows, sparse.csr_matrix((len(sides), count))]), by_cone]),
        np.r_[sides, np.tile([0, 1, 0], count)],
        cones + [clarabel.ExponentialConeT()] * count,
    )


def by_highs(problem: Quadratic) -> tuple[float, float]:
    """For linear costs, by its interior-point method without crossover."""
    lp, columns = highspy.HighsLp(), sparse.csc_matrix(problem.rows)
    lp.num_row_, lp.num_col_ = columns.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = problem.slope, problem.lower, problem.upper
    lp.row_lower_, lp.row_upper_ = problem.least, problem.most
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = columns.indptr, columns.indices, columns.data
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "solver": "ipm", "run_crossover": "off"}.items():
        highs.setOptionValue(option, value)
    highs.passModel(lp)
    return timed(highs.run)[0], highs.getObjectiveValue()
