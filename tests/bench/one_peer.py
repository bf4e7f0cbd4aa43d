"""one_peer.py NAME FILE: one run of a peer on a pickled problem. Prints its seconds and its objective.

A process of its own can be stopped, and keeps apart OR-Tools and highspy, which bring different builds of HiGHS.
"""

import importlib
import pickle
import sys
from pathlib import Path
from typing import Any

from measure import timed
from scipy import sparse

PDLP_ACCURACY = 1e-6


def by_pdlp(problem: dict[str, Any]) -> tuple[float, float]:
    pdlp = importlib.import_module("ortools.pdlp.python.pdlp")
    settings = importlib.import_module("ortools.pdlp.solvers_pb2").PrimalDualHybridGradientParams(num_threads=1)
    criteria = settings.termination_criteria.simple_optimality_criteria
    criteria.eps_optimal_absolute = criteria.eps_optimal_relative = PDLP_ACCURACY
    program, diagonal = pdlp.QuadraticProgram(), problem["hessian"].diagonal()
    program.objective_vector, program.constraint_matrix = problem["slope"], sparse.csc_matrix(problem["rows"])
    program.constraint_lower_bounds, program.constraint_upper_bounds = problem["least"], problem["most"]
    program.variable_lower_bounds, program.variable_upper_bounds = problem["lower"], problem["upper"]
    if diagonal.any():
        program.set_objective_matrix_diagonal(diagonal)
    seconds, result = timed(lambda: pdlp.primal_dual_hybrid_gradient(program, settings))
    x = result.primal_solution
    return seconds, float(x @ (diagonal * x) / 2 + problem["slope"] @ x)


def solve(name: str, problem: dict[str, Any], logged: Any) -> Any:
    if name == "PDLP":
        return by_pdlp(problem)
    peers = importlib.import_module("peers")
    if logged is not None:
        return peers.by_clarabel_with_logs(peers.Quadratic(**problem), logged)
    return getattr(peers, f"by_{name.lower()}")(peers.Quadratic(**problem))


print(*solve(sys.argv[1], *pickle.loads(Path(sys.argv[2]).read_bytes())))
