"""Large jobs. sep's time is the whole process, from tables to a written result; a peer's is its solve alone."""

import math
import pickle
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from measure import Array, Bench, Run, duration, fastest, grows_linearly, line
from peers import Quadratic
from scipy import sparse

MATCHING = """table e = "pairs.csv"; table campaigns = "campaigns.csv" key name; set users = e.user;
var x[e] >= 0; minimize sum({ridge}*x^2 - e.value*x);
once[u in users]: sum(x[k] for k in e if k.user = u) <= 1;
budget[c in campaigns]: sum(k.cost*x[k] for k in e if k.campaign = c) <= c.budget;"""
# Loading a peer and its problem is not timed, and takes less than this.
LOADING_SECONDS = 5


def by_sep(bench: Bench, text: str) -> Run:
    return bench.process(bench.model(text), "-o", str(bench.folder / "plan.csv"))


def by_peer(bench: Bench, name: str) -> tuple[float, float]:
    command = [sys.executable, "-B", str(Path(__file__).with_name("one_peer.py")), name, str(bench.folder / "problem")]
    try:
        output = subprocess.check_output(command, timeout=bench.patience + LOADING_SECONDS)
    except subprocess.TimeoutExpired:
        return math.inf, math.nan
    seconds, objective = map(float, output.split()[-2:])
    return seconds, objective


def beside(bench: Bench, work: str, ours: Run, problem: Quadratic, names: list[str], logged: Any = None) -> None:
    (bench.folder / "problem").write_bytes(pickle.dumps((vars(problem), logged)))
    best, said = math.inf, []
    for name in names:
        seconds, objective = fastest(partial(by_peer, bench, name))
        if math.isnan(objective):
            said.append(f"{name} " + (f"over {bench.patience:g} s" if math.isinf(seconds) else "fails"))
            continue
        if not math.isclose(ours.result["objective"], objective, rel_tol=1e-5):
            sys.exit(f"{work}: sep has {ours.result['objective']}, and {name} {objective}")
        best = min(best, seconds)
        said.append(f"{name} {duration(seconds)}")
    ratio = (bench.patience if math.isinf(best) else best) / ours.seconds
    line(
        work,
        duration(ours.seconds),
        ", ".join(said),
        f"{'over ' * math.isinf(best)}{ratio:.1f}× faster",
        "1×",
        ratio >= 1,
    )


def labels(prefix: str, numbers: Any) -> Any:
    return np.char.add(prefix, numbers.astype(str))


def one_a_column(values: Array, rows: Any) -> Any:
    return sparse.csc_matrix((values, (rows, np.arange(len(values)))))


def packing(curvature: float, slope: Array, rows: list[Any], most: Array) -> Quadratic:
    n = len(slope)
    hessian = sparse.diags(np.full(n, curvature), format="csc") if curvature > 0 else sparse.csc_matrix((n, n))
    return Quadratic(
        hessian, slope, sparse.vstack(rows), np.full(len(most), -np.inf), most, np.zeros(n), np.full(n, np.inf)
    )


def write_pairs(bench: Bench, pairs: int, campaigns: int, ridge: float) -> Quadratic:
    """Ten pairs a user on average, in no order. A few campaigns reach most users."""
    random, users = np.random.default_rng(1), pairs // 10
    reach = random.lognormal(0, 0.8, campaigns)
    user = random.permutation(np.r_[np.arange(users), random.integers(users, size=pairs - users)])
    campaign = np.r_[np.arange(campaigns), random.choice(campaigns, pairs - campaigns, p=reach / reach.sum())]
    value, cost = random.lognormal(0, 1, pairs).round(4), random.uniform(0.5, 2, pairs).round(3)
    budget = (reach * random.uniform(0.1, 0.9, campaigns) * users / campaigns).round(2)
    bench.table(
        "pairs.csv", {"user": labels("u", user), "campaign": labels("c", campaign), "value": value, "cost": cost}
    )
    bench.table("campaigns.csv", {"name": labels("c", np.arange(campaigns)), "budget": budget})
    rows = [one_a_column(np.ones(pairs), user), one_a_column(cost, campaign)]
    return packing(2 * ridge, -value, rows, np.r_[np.ones(users), budget])


def matching(bench: Bench) -> None:
    for work, ridge, more in [("a million pairs, 300 campaigns", 0.05, []), ("the same, linear", 0, ["HiGHS"])]:
        problem = write_pairs(bench, 10**6, 300, ridge)
        beside(bench, work, by_sep(bench, MATCHING.format(ridge=ridge)), problem, ["PIQP", "Clarabel", *more, "PDLP"])


def matching_growth(bench: Bench) -> None:
    def matching_of(pairs: int, campaigns: int, ridge: float) -> Path:
        write_pairs(bench, pairs, campaigns, ridge)
        return bench.model(MATCHING.format(ridge=ridge))

    grows_linearly(bench, "pairs, 300 campaigns", lambda n: matching_of(n, 300, 0.05), 10**6)
    grows_linearly(bench, "pairs, linear", lambda n: matching_of(n, 300, 0), 10**6)
    for kind, ridge in [("", 0.05), (", linear", 0)]:
        write_pairs(bench, 10**6, 10**4, ridge)
        seconds = by_sep(bench, MATCHING.format(ridge=ridge)).seconds
        line(f"a million pairs, 10,000 campaigns{kind}", duration(seconds), "", "", "", True)


def cluster(bench: Bench) -> None:
    n, random = 250_000, np.random.default_rng(1)
    speeds = {name: random.uniform(0.1, top, n).round(6) for name, top in zip("abcd", (0.3, 0.5, 0.8, 1), strict=True)}
    room = n * np.array([0.6, 0.2, 0.05, 0.01])
    bench.table("jobs.csv", speeds)
    text = """table j = "jobs.csv"; var a[j], b[j], c[j], d[j] >= 0;
              minimize -sum(log(j.a*a + j.b*b + j.c*c + j.d*d)); time: a + b + c + d <= 1;"""
    text += "".join(f"sum({name}) <= {most};" for name, most in zip(speeds, room, strict=True))
    machine, job = np.divmod(np.arange(4 * n), n)
    rows = [one_a_column(np.ones(4 * n), job), one_a_column(np.ones(4 * n), machine)]
    problem = packing(0, np.zeros(4 * n), rows, np.r_[np.ones(n), room])
    logged = one_a_column(np.concatenate(list(speeds.values())), job)
    beside(bench, "250,000 jobs on four kinds of machine", by_sep(bench, text), problem, ["Clarabel"], logged)


def ramps(bench: Bench) -> None:
    text = """table g = "plants.csv"; table h = "hours.csv"; set T = 1..count(h.demand);
              var p[i in g, t in T] >= i.least, <= i.most;
              minimize sum(i.c1*p[i, t] + i.c2*p[i, t]^2 for i in g, t in T);
              balance[t in T]: sum(p[:, t]) = h.demand[t];
              ramp[i in g, t in T if t > 1]: -i.ramp <= p[i, t] - p[i, t - 1] <= i.ramp;"""
    spans = {"least": (0, 20), "most": (100, 400), "c1": (10, 60), "c2": (0.001, 0.05), "ramp": (20, 80)}
    for plants, hours in [(100, 1000), (30, 8760)]:
        random = np.random.default_rng(1)
        g = {name: random.uniform(*span, plants).round(4) for name, span in spans.items()}
        demand = (plants * (130 + 50 * np.sin(np.arange(hours) * np.pi / 12) + random.normal(0, 2, hours))).round(1)
        bench.table("plants.csv", g)
        bench.table("hours.csv", {"demand": demand})
        each = {name: column.repeat(hours) for name, column in g.items()}
        change = sparse.kron(sparse.identity(plants), sparse.diags([-1.0, 1.0], [0, 1], shape=(hours - 1, hours)))
        rows = sparse.vstack([sparse.hstack([sparse.identity(hours)] * plants), change])
        sides = np.r_[demand, -g["ramp"].repeat(hours - 1)], np.r_[demand, g["ramp"].repeat(hours - 1)]
        hessian = sparse.diags(2 * each["c2"], format="csc")
        problem = Quadratic(hessian, each["c1"], rows, *sides, each["least"], each["most"])
        work = f"{plants} plants over {hours:,} hours, with ramps"
        beside(bench, work, by_sep(bench, text), problem, ["PIQP", "Clarabel", "PDLP"])
