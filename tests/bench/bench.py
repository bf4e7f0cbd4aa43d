"""Times sep and its peers on the same seeded problems, checks that they agree, and prints a Markdown table."""

import argparse
import gzip
import math
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import cvxpy
import decisions
import frames
import jobs
import numpy as np
import peers
import ranks
from measure import (
    Array,
    Bench,
    agree,
    duration,
    faster,
    fastest,
    fastest_process,
    grows_linearly,
    line,
    run,
    timed,
    under,
    within,
)
from scipy import optimize, sparse

HERE = Path(__file__).parent
ITEMS = 'table t = "items.csv"; var x[t] >= t.lo, <= t.hi;\n'
QUADRATIC = "minimize sum(t.w*x^2 - t.a*x);\n"


def items(n: int, rows: int) -> dict[str, Array]:
    random = np.random.default_rng(1)
    columns = {name: random.uniform(10, 25, n).round(6) for name in ("w", "a", *(f"b{i}" for i in range(rows)))}
    low, high = np.sort(random.uniform(10, 25, (2, n)).round(6), axis=0)
    return columns | {"lo": low, "hi": high + 1}


def inside(t: dict[str, Array]) -> Array:
    return 0.6 * t["lo"] + 0.4 * t["hi"]


def dense_rows(t: dict[str, Array]) -> tuple[Array, Array, str]:
    rows = np.array([column for name, column in t.items() if name.startswith("b")])
    totals = rows @ inside(t)
    return rows, totals, "".join(f"sum(t.b{i}*x) = {float(total)!r};\n" for i, total in enumerate(totals))


def one_row(bench: Bench) -> None:
    for power, kind, goal in [(6, "uniform", 3.5), (7, "uniform", 3.5), (6, "heavy", 1.5), (6, "sorted", 1.5)]:
        seconds = bench.kernels("knapsack", str(10**power), kind)
        ours = seconds["solve"] + seconds["check"]
        faster(f"1 row, n = 10^{power}, {kind}, warm", ours, {"secant": seconds["secant"]}, goal)
        if kind == "uniform":
            within(
                f"the same, of which the certificate is {duration(seconds['check'])}",
                ours,
                "one read",
                seconds["read"],
                3,
            )


def against_general(bench: Bench, work: str, t: dict[str, Array], rows: Any, text: str, goal: float) -> None:
    ours, objective = bench.solve(bench.model(ITEMS + QUADRATIC + text))
    totals = rows @ inside(t)
    problem = peers.Quadratic(sparse.diags(2 * t["w"], format="csc"), -t["a"], rows, totals, totals, t["lo"], t["hi"])
    solvers = {"PIQP": peers.by_piqp, "OSQP": peers.by_osqp, "Clarabel": peers.by_clarabel}
    results = {name: fastest(partial(solver, problem)) for name, solver in solvers.items()}
    for name, (_, theirs) in results.items():
        agree(objective, theirs, f"{work}, {name}")
    faster(work, ours, {name: seconds for name, (seconds, _) in results.items()}, goal)


def many_rows(bench: Bench) -> None:
    n, m, each = 100_000, 1000, 3
    t = items(n, 10)
    bench.table("items.csv", t)
    rows, _, text = dense_rows(t)
    against_general(bench, "10 dense rows, n = 10^5", t, sparse.csc_matrix(rows), text, 50)

    random = np.random.default_rng(2)
    entries = (
        random.uniform(1, 2, each * n).round(6),
        (random.integers(m, size=each * n), np.arange(each * n) // each),
    )
    matrix = sparse.csc_matrix(entries, shape=(m, n))
    listed = matrix.tocoo()
    bench.table("entries.csv", {"i": listed.row + 1, "j": listed.col + 1, "v": listed.data})
    bench.table("rows.csv", {"total": matrix @ inside(t)})
    text = """table e = "entries.csv"; table r = "rows.csv";
              sum(k.v*x[k.j] for k in e if k.i == i) = r.total[i] for i in r;"""
    against_general(bench, "1,000 sparse rows, n = 10^5", t, matrix, text, 15)


def through_cvxpy(problem: Any) -> tuple[float, float]:
    objective = problem.solve(solver=cvxpy.CLARABEL, max_threads=1, warm_start=False)
    return problem.solver_stats.solve_time, objective


def curves(bench: Bench) -> None:
    costs: dict[str, tuple[str, Callable[[dict[str, Array], Any], Any]]] = {
        "entropy": ("x*log(x/t.a)", lambda t, x: -cvxpy.sum(cvxpy.entr(x)) - np.log(t["a"]) @ x),
        "log": ("-t.w*log(x)", lambda t, x: -t["w"] @ cvxpy.log(x)),
        "reciprocal": ("t.w/x", lambda t, x: t["w"] @ cvxpy.inv_pos(x)),
    }
    for count in (1, 10):
        t = items(30_000, count)
        bench.table("items.csv", t)
        rows, totals, text = dense_rows(t)
        for name, (formula, cost) in costs.items():
            ours, objective = bench.solve(bench.model(f"{ITEMS}minimize sum({formula});{text}"))
            x = cvxpy.Variable(len(t["w"]))
            means = [rows / 1e4 @ x == totals / 1e4]  # Clarabel stalls on the sums as they stand
            problem = cvxpy.Problem(cvxpy.Minimize(cost(t, x)), [*means, x >= t["lo"], x <= t["hi"]])
            seconds, theirs = fastest(partial(through_cvxpy, problem))
            agree(objective, theirs, name)
            work = f"{name}, {count} row{'s' * (count > 1)}, n = 30,000"
            faster(work, ours, {"Clarabel": seconds}, 100)


def any_formula(bench: Bench) -> None:
    t = items(10**6, 1)
    bench.table("items.csv", t)
    text = dense_rows(t)[2]
    built_in, generic = (
        bench.solve(bench.model(f"{ITEMS}minimize sum({formula});{text}"))[0]
        for formula in ("x*log(x/t.a)", "x*log(x/t.a) + t.w/x")
    )
    within("entropy plus reciprocal, 1 row, n = 10^6", generic, "entropy", built_in, 8)


def qps_files(bench: Bench, coupled: bool) -> Iterator[tuple[str, Path, peers.Quadratic]]:
    for packed in sorted(file for folder in bench.files for file in folder.glob("*.qps.gz")):
        path = bench.folder / "model.mps"
        path.write_bytes(gzip.decompress(packed.read_bytes()))
        problem = peers.read_qps(path)
        if bool(sparse.tril(problem.hessian, -1).count_nonzero()) == coupled:
            yield packed.name.split(".")[0], path, problem


def qps(bench: Bench) -> None:
    """Compares the files that both solve, to the same objective."""
    pairs, only_ours = [], []
    for name, path, problem in qps_files(bench, coupled=False):
        ours, objective = bench.solve(path)
        seconds, theirs = fastest(partial(peers.by_piqp, problem, 1e-9))
        print(f"{name}: {duration(ours)}, PIQP {duration(seconds)}", file=sys.stderr)
        if math.isclose(objective, theirs, rel_tol=1e-6, abs_tol=1e-9):
            pairs.append((ours, seconds))
            if name == "KSIP":
                faster("KSIP, which has 1,000 dense rows", ours, {"PIQP": seconds}, 1)
        else:
            only_ours.append(name)
    if pairs:
        ours, seconds = map(statistics.geometric_mean, zip(*pairs, strict=True))
        left_out = f" (left out, as PIQP fails or differs: {', '.join(only_ours)})" if only_ours else ""
        work = f"{len(pairs)} QPS files, geometric mean{left_out}"
        faster(work, ours, {"PIQP": seconds}, 1)


def beside_piqp(bench: Bench, problem: peers.Quadratic, what: str) -> tuple[float, float]:
    """Both from arrays to an answer, in a warm process, the best of five."""
    rows, half = problem.rows.tocsr(), problem.hessian / 2
    entries = None if isinstance(half, np.ndarray) else half.tocoo()
    arrays = [problem.lower, problem.upper, problem.slope, problem.least, problem.most, rows.data]
    arrays += [half.ravel() if entries is None else entries.data, rows.indptr, rows.indices]
    arrays += [[], []] if entries is None else [entries.row, entries.col]
    path = bench.folder / "program.bin"
    np.concatenate([np.r_[len(array), array] for array in arrays]).astype(float).tofile(path)
    ours = bench.kernels("program", path, "5")
    seconds, theirs = min(peers.by_piqp(problem, 1e-9) for _ in range(5))
    print(f"{what}: {duration(ours['solve'])}, PIQP {duration(seconds)}", file=sys.stderr)
    if not math.isclose(ours["objective"] + problem.constant, theirs, rel_tol=1e-6, abs_tol=1e-8):
        sys.exit(f"{what}: sep has {ours['objective'] + problem.constant}, and PIQP {theirs}")
    return ours["solve"], seconds


def cross_terms(bench: Bench) -> None:
    pairs = [beside_piqp(bench, problem, name) for name, _, problem in qps_files(bench, coupled=True)]
    if pairs:
        ours, seconds = map(statistics.geometric_mean, zip(*pairs, strict=True))
        faster(f"{len(pairs)} QPS files with cross terms, geometric mean", ours, {"PIQP": seconds}, 1)
    n, random = 1000, np.random.default_rng(1)
    loadings = random.normal(0, 0.1, (n, 10)) + np.r_[0.15, np.zeros(9)]
    covariance = np.asfortranarray(loadings @ loadings.T + np.diag(random.uniform(0.1, 0.4, n) ** 2))
    rows = sparse.csr_matrix(np.array([np.ones(n), random.uniform(0.02, 0.12, n)]))
    sides = np.array([1, 0.09]), np.array([1, np.inf])
    portfolio = peers.Quadratic(2 * covariance, np.zeros(n), rows, *sides, np.zeros(n), np.full(n, np.inf))
    ours, seconds = beside_piqp(bench, portfolio, "portfolio")
    faster("a dense portfolio of 1,000 assets", ours, {"PIQP, dense": seconds}, 1)


def product(bench: Bench) -> None:
    table = bench.table("goods.csv", {"share": np.linspace(1, 2, 10**6) / 1.5e6, "cost": np.linspace(3, 1, 10**6)})
    start = f'table t = "{table}"; var x[t] >= 0; sum(t.cost*x) <= 1e6;'
    ours = bench.process(bench.model(start + "maximize prod(x^t.share);"))
    by_hand = bench.process(bench.model(start + "maximize sum(t.share*log(x));"))
    agree(math.log(ours.result["objective"]), by_hand.result["objective"], "the product")
    within("a product of a million factors, whole process", ours.seconds, "its logarithm", by_hand.seconds, 5)


def whole_process(bench: Bench) -> None:
    t = items(10**6, 1)
    names = jobs.labels("item-", np.arange(10**6))
    table = bench.table("items.csv", {"name": names} | {name.rstrip("0"): column for name, column in t.items()})
    total, plan = repr(float(t["b0"] @ inside(t))), str(bench.folder / "plan.csv")
    model = bench.model(f"{ITEMS.replace(';', ' key name;', 1)}{QUADRATIC}sum(t.b*x) = {total};")
    ours = bench.process(model, "-o", plan)
    theirs = fastest_process(sys.executable, HERE / "with_cvxpy.py", table, total, plan)
    agree(ours.result["objective"], float(theirs.output), "CVXPY")
    faster("a million named rows, from CSV to CSV", ours.seconds, {"pandas, CVXPY and PIQP": theirs.seconds}, 25)
    peak, size = bench.peak_bytes(model), table.stat().st_size
    line(
        "its peak memory",
        f"{peak / 1e6:.0f} MB",
        f"the file {size / 1e6:.0f} MB",
        f"{peak / size:.1f}×",
        "4×",
        peak <= 4 * size,
    )
    answers = [run(bench.build / "sep", model, "--json", f"--threads={k}").result | {"seconds": 0} for k in (1, 2)]
    if answers[0] != answers[1]:
        raise SystemExit("two threads changed the answer")
    pairs = [[run(*bench.command(model, "-o", plan, threads=k)) for k in (1, 2)] for _ in range(10)]
    # Best times would favour one thread, which needs only one core to be undisturbed.
    single, double = (statistics.median(each.seconds for each in runs) for runs in zip(*pairs, strict=True))
    faster("the same on two threads, with identical bits; medians", double, {"one thread": single}, 1.5)


def small(bench: Bench) -> None:
    example = HERE.parents[1] / "examples/paper-2.sep"
    one, two = (min(run(*bench.command(example, threads=k)).seconds for _ in range(100)) for k in (1, 2))
    under("the paper's Example 2, whole process, two threads allowed", two, 5e-3, f"one thread {duration(one)}")
    model = bench.model("param B = 72;" + example.read_text().replace("= 72", "= B"))
    under("its embedded re-solve", bench.kernels("resolve", model)["resolve"], 1e-5)


def integers(bench: Bench) -> None:
    bench.table("items.csv", {"w": np.random.default_rng(3).uniform(1, 100, 10**6).round(6)})
    text = 'table t = "items.csv"; var x[t] >= 1, <= 1000 {}; minimize sum(t.w/x); sum(x) = 5e7'
    whole, continuous = (bench.solve(bench.model(text.format(kind)))[0] for kind in ("integer", ""))
    within("a million integers, 1 row", whole, "continuous", continuous, 5)


def by_slsqp(top: Array, half: Array, steep: Array) -> tuple[float, Any]:
    """From an equal split."""

    def loss(x: Array) -> tuple[float, Array]:
        below = half**steep + x**steep
        return -float(top @ (x**steep / below)), -top * steep * half**steep * x ** (steep - 1) / below**2

    n = len(top)
    budget = optimize.LinearConstraint(np.ones((1, n)), ub=n)
    options = {"jac": True, "method": "SLSQP", "bounds": [(0, 20)] * n, "constraints": budget}
    return timed(lambda: optimize.minimize(loss, np.ones(n), options={"maxiter": 1000}, **options))


def s_curves(bench: Bench) -> None:
    for n, goal in [(200, 1), (2000, 10)]:
        random = np.random.default_rng(4)
        top, half, steep = (random.uniform(low, high, n).round(4) for low, high in [(1, 10), (1, 5), (1.5, 4)])
        bench.table("items.csv", {"top": top, "half": half, "s": steep})
        text = f"""table t = "items.csv"; var x[t] >= 0, <= 20;
                   maximize sum(t.top*x^t.s/(t.half^t.s + x^t.s)); sum(x) <= {n}"""
        ours = bench.process(bench.model(text))
        objective, theirs = ours.result["objective"], "SLSQP is too slow to include"
        if n <= 200:
            seconds, local = fastest(partial(by_slsqp, top, half, steep))
            if -local.fun > objective * (1 + 1e-6):
                raise SystemExit("SLSQP beat the proven optimum")
            theirs = (
                f"SLSQP reports {'success' if local.success else 'failure'} at {-local.fun:.2f}, in {duration(seconds)}"
            )
        under(f"{n:,} Hill channels, whole process; proven optimum {objective:.2f}", ours.seconds, goal, theirs)


def scaling(bench: Bench) -> None:
    def written_out(n: int) -> Path:
        return bench.model("minimize " + "+".join(f"{1 + j % 97}*x{j}^2" for j in range(1, n + 1)) + "; sum(x) = 1")

    def table(n: int) -> Path:
        bench.table("items.csv", items(n, 1))
        return bench.model(f"{ITEMS}{QUADRATIC}sum(x) = {17 * n}")

    def join(n: int) -> Path:
        bench.table("items.csv", {"w": 1.0 + np.arange(n) % 97, "group": np.arange(n) % (n // 10)})
        return bench.model("""table t = "items.csv"; set G = t.group; var x[t]; minimize sum(t.w*x^2);
                              sum(x[i] for i in t if i.group = g) = 1 for g in G""")

    def two_keys(n: int) -> Path:
        bench.table("items.csv", {"a": np.arange(n) // 10, "b": np.arange(n) % 1000, "w": 1.0 + np.arange(n) % 97})
        return bench.model("""table t = "items.csv" key a, b; set A = t.a; var x[t];
                              minimize sum(t.w[i, j]*x[i, j]^2 for (i, j) in t);
                              sum(x[i, j] for (i, j) in t) = 1 for i in A""")

    def window(n: int) -> Path:
        return bench.model(f"""set T = 1..{n}; var x[T] >= 0;
                               param level[t in T] = mean(mod(7*s, 11) for s in T if s <= t and s > t - 4);
                               minimize sum((x - level)^2); sum(x) = {4 * n}""")

    def chain(n: int) -> Path:
        return bench.model(f"""set T = 1..{n}; var x[T];
                               let s[t in T] = x[t] - mod(7*t, 11) + 0.9*default(s[prev(t)], 0);
                               minimize sum(x^2) + sum(s^2)""")

    for name, model_of, n in [
        ("terms written out", written_out, 20_000),
        ("table rows", table, 300_000),
        ("joined rows", join, 100_000),
        ("rows joined on two keys", two_keys, 100_000),
        ("windows of four", window, 100_000),
        ("steps of a recursive `let`", chain, 100_000),
    ]:
        grows_linearly(bench, name, model_of, n)


def main() -> None:
    every = (
        whole_process,
        jobs.matching,
        jobs.cluster,
        jobs.ramps,
        frames.in_python,
        one_row,
        many_rows,
        curves,
        any_formula,
        qps,
        cross_terms,
        product,
        small,
        integers,
        s_curves,
        decisions.few_rows,
        decisions.through_highs,
        scaling,
        jobs.matching_growth,
        ranks.across_ranks,
    )
    parts = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; all by default")
    parser.add_argument("--files", "--qps", type=Path, action="append", default=[], help="has .qps.gz or .mps.gz files")
    parser.add_argument("--patience", type=float, default=60, help="the seconds that a peer gets for a large job")
    options = parser.parse_intermixed_args()
    print("| work | sep | beside it | ratio | goal |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.parts or parts:
            parts[name](Bench(options.build, Path(folder), options.files, options.patience))


main()
