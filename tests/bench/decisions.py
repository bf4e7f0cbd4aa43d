"""Yes-or-no models, each as a whole process beside HiGHS and SCIP, whose times leave out reading and modelling."""

import gzip
import math
import statistics
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pyscipopt
from measure import Array, Bench, duration, faster, fastest, timed, under, within

GAP = 1e-6
# A peer that has not finished by then counts as having taken this long.
PATIENCE = 20.0


@dataclass
class Case:
    name: str
    table: dict[str, Any]
    text: str
    scip: Any = field(default_factory=pyscipopt.Model)

    def binaries(self, count: int) -> list[Any]:
        return [self.scip.addVar(vtype="B") for _ in range(count)]

    def switched(self, least: Array, most: Array) -> tuple[list[Any], list[Any]]:
        on, x = self.binaries(len(most)), [self.scip.addVar(ub=high) for high in most]
        for low, high, z, value in zip(least, most, on, x, strict=True):
            self.scip.addCons(value <= high * z)
            self.scip.addCons(value >= low * z)
        return on, x

    def above(self, terms: list[Any]) -> Any:
        """The sum of convex terms, each with a variable above it, which is how SCIP takes them."""
        heights = [self.scip.addVar(lb=None) for _ in terms]
        for height, term in zip(heights, terms, strict=True):
            self.scip.addCons(height >= term)
        return pyscipopt.quicksum(heights)


def dot(weights: Any, variables: list[Any]) -> Any:
    return pyscipopt.quicksum(float(a) * x for a, x in zip(weights, variables, strict=True))


def knapsack(kind: str, n: int) -> Case:
    random = np.random.default_rng(1)
    weight = random.integers(1, 1001, n)
    noise: dict[str, Any] = {
        "uncorrelated": random.integers(1, 1001, n) - weight,
        "weak": random.integers(-100, 101, n),
        "strong": 100,
    }
    value, room = np.maximum(weight + noise[kind], 1), weight.sum() // 2
    text = f"var x[t] binary; minimize -sum(t.value*x); sum(t.weight*x) <= {room}"
    case = Case(f"knapsack, {kind}, {n}", {"weight": weight, "value": value}, text)
    x = case.binaries(n)
    case.scip.addCons(dot(weight, x) <= room)
    case.scip.setObjective(dot(-value, x))
    return case


def multiple_choice(groups: int) -> Case:
    random, n = np.random.default_rng(1), 10 * groups
    weight = random.integers(1, 1001, n)
    value = weight + random.integers(0, 200, n)
    text = f"""set G = t.group; var x[t] binary; minimize -sum(t.value*x); sum(t.weight*x) <= {500 * groups};
               sum(x[o] for o in t if o.group = g) = 1 for g in G"""
    case = Case(f"multiple choice, {groups}", {"group": np.arange(n) // 10, "weight": weight, "value": value}, text)
    x = case.binaries(n)
    case.scip.addCons(dot(weight, x) <= 500 * groups)
    for first in range(0, n, 10):
        case.scip.addCons(pyscipopt.quicksum(x[first : first + 10]) == 1)
    case.scip.setObjective(dot(-value, x))
    return case


def channel_data(n: int) -> tuple[dict[str, Array], str]:
    random = np.random.default_rng(1)
    ranges = {"gain": (20, 100), "scale": (5, 30), "least": (10, 30), "most": (40, 90), "fee": (0, 20)}
    text = f"""var x[c in t] >= c.least, <= c.most or 0; sum(x) <= {14 * n};
               minimize sum((if x[c] > 0 then c.fee else 0) - c.gain*log1p(x[c]/c.scale) for c in t)"""
    return {name: random.uniform(*ends, n).round(2) for name, ends in ranges.items()}, text


def channels(n: int) -> Case:
    t, text = channel_data(n)
    case = Case(f"channels, {n}", t, text)
    on, x = case.switched(t["least"], t["most"])
    case.scip.addCons(pyscipopt.quicksum(x) <= 14 * n)
    losses = [-t["gain"][j] * pyscipopt.log(1 + x[j] / t["scale"][j]) for j in range(n)]
    case.scip.setObjective(case.above(losses) + dot(t["fee"], on))
    return case


def tracking(n: int, held: int) -> Case:
    random = np.random.default_rng(1)
    share = random.lognormal(0, 0.8, n)
    t = {"index": (100 * share / share.sum()).round(4), "risk": random.uniform(1, 9, n).round(2)}
    t["beta"] = random.uniform(0.6, 1.4, n).round(2)
    cap, market = 200 / held, round(float(t["beta"] @ t["index"]), 2)
    text = f"""var w[t] >= 0, <= {cap}; minimize sum(t.risk*(w - t.index)^2);
               sum(w) = 100; sum(t.beta*w) = {market}; count(w != 0) <= {held}"""
    case = Case(f"tracking, {held} of {n}", t, text)
    on, w = case.switched(np.zeros(n), np.full(n, cap))
    case.scip.addCons(pyscipopt.quicksum(w) == 100)
    case.scip.addCons(dot(t["beta"], w) == market)
    case.scip.addCons(pyscipopt.quicksum(on) <= held)
    case.scip.setObjective(case.above([t["risk"][j] * (w[j] - t["index"][j]) ** 2 for j in range(n)]))
    return case


def unit_data(n: int) -> dict[str, Array]:
    random = np.random.default_rng(1)
    most = random.uniform(50, 450, n).round()
    t = {
        "most": most,
        "least": (most * random.uniform(0.2, 0.4, n)).round(),
        "c0": random.uniform(300, 1000, n).round(),
    }
    return t | {"c1": random.uniform(16, 28, n).round(2), "c2": random.uniform(0.0003, 0.007, n).round(5)}


def one_period(n: int) -> Case:
    t = unit_data(n)
    load = round(0.6 * t["most"].sum())
    text = f"""var p[t] >= 0; var on[t] binary; minimize sum(t.c2*p^2 + t.c1*p + t.c0*on);
               t.least*on <= p <= t.most*on; sum(p) = {load}; sum(t.most*on) >= {1.1 * load}"""
    case = Case(f"one-period commitment, {n}", t, text)
    on, p = case.switched(t["least"], t["most"])
    case.scip.addCons(pyscipopt.quicksum(p) == load)
    case.scip.addCons(dot(t["most"], on) >= 1.1 * load)
    case.scip.setObjective(case.above([t["c2"][j] * p[j] ** 2 for j in range(n)]) + dot(t["c1"], p) + dot(t["c0"], on))
    return case


def many_periods(n: int, hours: int) -> Case:
    t = unit_data(n)
    load = (t["most"].sum() * (0.55 + 0.25 * np.sin(np.arange(hours) * np.pi / 12))).round()
    text = f"""set H = 1..{hours}; param load = {load.tolist()}; var p[t, H] >= 0; var on[t, H], start[t, H] binary;
        minimize sum(g.c1*p[g, h] + g.c0*(on[g, h] + 3*start[g, h]) for g in t, h in H);
        sum(p[:, h]) = load[h] for h in H; sum(t.most*on[:, h]) >= 1.1*load[h] for h in H;
        g.least*on[g, h] <= p[g, h] <= g.most*on[g, h] for g in t, h in H;
        start[g, h] >= on[g, h] - default(on[g, prev(h)], 0) for g in t, h in H;
        sum(start[g, s] for s in H if s <= h and s > h - 4) <= on[g, h] for g in t, h in H"""
    case = Case(f"commitment, {n} units over {hours} hours", t, text)
    on, p = zip(*(case.switched(t["least"], t["most"]) for _ in range(hours)), strict=True)
    start = [case.binaries(n) for _ in range(hours)]
    for h in range(hours):
        case.scip.addCons(pyscipopt.quicksum(p[h]) == load[h])
        case.scip.addCons(dot(t["most"], on[h]) >= 1.1 * load[h])
        for g in range(n):
            case.scip.addCons(start[h][g] >= on[h][g] - (on[h - 1][g] if h > 0 else 0))
            case.scip.addCons(pyscipopt.quicksum(start[s][g] for s in range(max(h - 3, 0), h + 1)) <= on[h][g])
    hourly = (dot(t["c1"], p[h]) + dot(t["c0"], on[h]) + dot(3 * t["c0"], start[h]) for h in range(hours))
    case.scip.setObjective(pyscipopt.quicksum(hourly))
    return case


def by_highs(path: Path, gap: float, patience: float) -> tuple[float, float]:
    return fastest(partial(by_highs_once, path, gap, patience))


def by_highs_once(path: Path, gap: float, patience: float) -> tuple[float, float]:
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": gap, "time_limit": patience}.items():
        highs.setOptionValue(option, value)
    highs.readModel(str(path))
    return timed(highs.run)[0], highs.getObjectiveValue()


def as_mps(bench: Bench, case: Case) -> Path:
    case.scip.writeProblem(str(bench.folder / "peer.mps"), verbose=False)
    return bench.folder / "peer.mps"


def by_scip(case: Case) -> tuple[float, float]:
    case.scip.setParams({"limits/gap": GAP, "limits/time": PATIENCE})

    def once() -> tuple[float, float]:
        # A copy, as the model itself would remember its solutions.
        scip = pyscipopt.Model(sourceModel=case.scip, origcopy=True)
        scip.hideOutput()
        return timed(scip.optimize)[0], scip.getObjVal()

    return fastest(once)


def by_sep(bench: Bench, case: Case, gap: float = GAP) -> tuple[float, float]:
    bench.table("items.csv", case.table)
    done = bench.process(bench.model(f'table t = "items.csv"; {case.text}'), f"--gap={gap}")
    return done.seconds, done.result["objective"]


def compare(name: str, ours: tuple[float, float], peers: dict[str, tuple[float, float]], gap: float) -> float:
    """The better peer's time. One that ran out of time may be worse, but none may be better."""
    times = ", ".join(f"{peer} {duration(seconds)}" for peer, (seconds, _) in peers.items())
    print(f"{name}: {duration(ours[0])}, {times}", file=sys.stderr)
    for peer, (seconds, theirs) in peers.items():
        if not math.isclose(ours[1], theirs, rel_tol=3 * gap) and (theirs < ours[1] or seconds < PATIENCE):
            sys.exit(f"{name}: sep has {ours[1]}, and {peer} {theirs}")
    return min(seconds for seconds, _ in peers.values())


def few_row_cases() -> Iterator[Case]:
    yield from (knapsack(kind, n) for kind in ("uncorrelated", "weak", "strong") for n in (100, 1000, 10_000))
    yield from map(multiple_choice, (10, 100, 1000))
    yield from map(channels, (20, 50, 200))
    yield from (tracking(n, held) for n, held in [(20, 5), (50, 10), (200, 30)])
    yield from map(one_period, (10, 100))


def few_rows(bench: Bench) -> None:
    pairs = []
    for case in few_row_cases():
        is_linear = case.name.startswith(("knapsack", "multiple"))
        peers = {"HiGHS": by_highs(as_mps(bench, case), GAP, PATIENCE)} if is_linear else {}
        ours = by_sep(bench, case)
        pairs.append((ours[0], compare(case.name, ours, peers | {"SCIP": by_scip(case)}, GAP)))
    ours_mean, theirs = map(statistics.geometric_mean, zip(*pairs, strict=True))
    faster(
        f"{len(pairs)} selections under a few rows, geometric mean",
        ours_mean,
        {"the better of HiGHS and SCIP": theirs},
        10,
    )
    under("100,000 channels with fees and minimum spends", by_sep(bench, Case("", *channel_data(100_000)))[0], 10)


def through_highs(bench: Bench) -> None:
    pairs = []
    for packed in sorted(file for folder in bench.files for file in folder.glob("*.mps.gz")):
        path = bench.folder / "model.mps"
        path.write_bytes(gzip.decompress(packed.read_bytes()))
        done = bench.process(path)
        ours = done.seconds, done.result["objective"]
        pairs.append((ours[0], compare(packed.name, ours, {"HiGHS": by_highs(path, GAP, math.inf)}, GAP)))
    if pairs:
        mean, theirs = map(statistics.geometric_mean, zip(*pairs, strict=True))
        within(f"{len(pairs)} MPS files with whole numbers, geometric mean", mean, "HiGHS", theirs, 1.5)
    pairs = []
    for case in (many_periods(n, hours) for n, hours in [(10, 24), (20, 24), (40, 24), (20, 48)]):
        ours = by_sep(bench, case, 1e-3)
        pairs.append(
            (ours[0], compare(case.name, ours, {"HiGHS": by_highs(as_mps(bench, case), 1e-3, math.inf)}, 1e-3))
        )
    mean, theirs = map(statistics.geometric_mean, zip(*pairs, strict=True))
    within(f"{len(pairs)} commitments over hours, to 0.1%, geometric mean", mean, "HiGHS", theirs, 1.5)
