"""Yes-or-no models against the enumeration of their decisions, by each route of the search. SEP_ROUNDS tries more."""

import collections
import itertools
import json
import math
import os
import random
import unittest
from dataclasses import dataclass

from harness import InFolder

ROUNDS = int(os.environ.get("SEP_ROUNDS", 1))


@dataclass
class Cell:
    """x from `low` to `high` costs `fee` + `rate`*x on top of its parabola. It never reaches `open_at`."""

    low: float
    high: float
    fee: float = 0
    rate: float = 0
    open_at: float | None = None

    def is_used(self):
        return (self.low, self.high) != (0, 0)


def decision(rng, x, unit):
    """A declaration, a cost, whether x is in use, and the cells."""
    least, most, fee = rng.randint(1, 4) * unit, rng.randint(5, 9) * unit, rng.randint(1, 30)
    used = f"count({x} != 0)"
    kind = rng.choice(["binary", "list", "table", "or 0", "whole or 0", "fee", "step", "big M", "short"])
    if kind == "binary":
        return f"var {x} binary;", f"-{fee}*{x}", x, [Cell(0, 0), Cell(1, 1, -fee)]
    if kind == "list":
        values = [0, least, most, -least]
        return f"var {x} in {values};", "0", used, [Cell(v, v) for v in values]
    if kind == "table":
        fees = [rng.randint(-20, 20) for _ in range(5)]
        cells = [Cell(v, v, fees[v] + 3 * math.ceil(v / 3)) for v in range(5)]
        return f"var {x} >= 0, <= 4 integer;", f"{fees}[{x} + 1] + 3*ceil({x}/3)", used, cells
    if kind == "or 0":
        return f"var {x} >= {least}, <= {most} or 0;", "0", used, [Cell(0, 0), Cell(least, most)]
    if kind == "whole or 0":
        return f"var {x} >= 2, <= 4 integer or 0;", "0", used, [Cell(v, v) for v in (0, 2, 3, 4)]
    if kind == "fee":
        cells = [Cell(0, 0), Cell(0, most, fee, open_at=0)]
        return f"var {x} >= 0, <= {most};", f"(if {x} > 0 then {fee} else 0)", used, cells
    if kind == "short":
        cells = [Cell(0, 0), Cell(0, most, fee, open_at=0), Cell(-least, 0, fee, open_at=0)]
        return f"var {x} >= -{least}, <= {most};", f"{fee}*{used}", used, cells
    if kind == "step":
        is_strict, rate, fee = rng.random() < 0.5, rng.randint(-3, 3) / unit, fee - 15
        cells = [
            Cell(least / 2, least, open_at=None if is_strict else least),
            Cell(least, most, fee, rate, least if is_strict else None),
        ]
        cost = f"(if {x} {'>' if is_strict else '>='} {least} then {fee} + {rate}*{x} else 0)"
        return f"var {x} >= {least / 2}, <= {most};", cost, "1", cells
    big = most * rng.choice([1, 1e3, 1e8])
    text = f"var {x} >= 0, <= {most}; var on{x} binary; {least}*on{x} <= {x} <= {big}*on{x};"
    return text, f"{fee}*on{x}", f"on{x}", [Cell(0, 0), Cell(least, most, fee)]


def best_in(cells, parabolas, weights, low, high):
    """The least cost with the row between `low` and `high`, and whether it is on an open side."""

    def point(price):
        return [
            min(max(centre + (price * a - cell.rate) / (2 * w), cell.low), cell.high)
            for cell, (w, centre), a in zip(cells, parabolas, weights, strict=True)
        ]

    def total(price):
        return math.fsum(a * x for a, x in zip(weights, point(price), strict=True))

    slack = 1e-11 * sum(a * (abs(cell.low) + abs(cell.high)) for a, cell in zip(weights, cells, strict=True))
    if total(1e30) < low - slack or total(-1e30) > high + slack:
        return math.inf, False
    goal, below, above = min(max(total(0), low), high), -80.0, 80.0
    for _ in range(70 if goal != total(0) else 0):
        middle = (below + above) / 2
        below, above = (middle, above) if total(math.sinh(middle)) < goal else (below, middle)
    x = point(math.sinh((below + above) / 2))
    terms = zip(cells, parabolas, x, strict=True)
    cost = sum(cell.fee + cell.rate * v + w * (v - centre) ** 2 for cell, (w, centre), v in terms)
    ends = [(c.open_at, v, c.high - c.low) for c, v in zip(cells, x, strict=True) if c.open_at is not None]
    return cost, any(abs(v - end) < 1e-8 * size for end, v, size in ends)


def case(rng):
    """The text, the best cost that is reached, and the best that is approached."""
    n, unit = rng.randint(2, 5), rng.choice([1, 1, 0.125, 1024])
    declarations, costs, uses, options = zip(*(decision(rng, f"x{j}", unit) for j in range(n)), strict=True)
    sizes = [max(cell.high for cell in cells) for cells in options]
    parabolas = [(rng.randint(5, 60) / size**2, rng.uniform(-0.2, 1.2) * size) for size in sizes]
    weights = [rng.randint(1, 5) * (unit if size in (1, 4) else 1) for size in sizes]
    side = rng.uniform(0.05, 0.9) * sum(a * size for a, size in zip(weights, sizes, strict=True))
    relation, most_used = rng.choice(["<=", ">=", "="]), rng.randint(1, n + 1)
    low, high = -math.inf if relation == "<=" else side, math.inf if relation == ">=" else side
    cost = " + ".join(f"{costs[j]} + {w}*(x{j} - {centre})^2" for j, (w, centre) in enumerate(parabolas))
    row = " + ".join(f"{a}*x{j}" for j, a in enumerate(weights))
    text = (
        f"{' '.join(declarations)} minimize 100 + {cost}; {row} {relation} {side}; {' + '.join(uses)} <= {most_used};"
    )
    ends = [(math.inf, False)] + [
        best_in(cells, parabolas, weights, low, high)
        for cells in itertools.product(*options)
        if sum(cell.is_used() for cell in cells) <= most_used
    ]
    return text, 100 + min(cost for cost, is_open in ends if not is_open), 100 + min(ends)[0]


# Idle variables and rows that change no answer, but send the model another way.
ROUTES = {
    "branch and bound": "",
    "prices": "var idle[1..13] binary;",
    "HiGHS": "var idle[1..13] binary; sum((1 + mod(i*k, 13))*idle[i] for i in 1..13) <= 0 for k in 1..12;",
}


class Decisions(InFolder):
    def result(self, text, **environment):
        options = ("-", "--json", "--threads", "1", "--time-limit", "60")
        return json.loads(self.sep(*options, given=text, env=os.environ | environment).stdout)

    def check(self, result, reached, approached):
        if approached == math.inf:
            self.assertEqual(result["status"], "infeasible")
        elif reached - approached > 1e-5 * abs(approached):
            self.assertEqual(result["status"], "unbounded")
        elif reached - approached < 1e-9 * abs(approached):
            self.assertEqual(result["status"], "optimal")
            self.assertAlmostEqual(result["objective"], reached, delta=1.1e-6 * abs(reached))

    def test_every_route_agrees_with_enumeration(self):
        seen = collections.Counter()
        for seed in range(60 * ROUNDS):
            text, reached, approached = case(random.Random(seed))
            for route, padding in ROUTES.items():
                with self.subTest(seed=seed, text=text + padding):
                    result = self.result(text + padding)
                    self.check(result, reached, approached)
                    seen[result["status"]] += 1
                    seen[route] += route in (result["method"] or "")
        for what in (*ROUTES, "infeasible", "unbounded"):
            self.assertGreater(seen[what], 2 * ROUNDS, seen)

    def test_without_highs(self):
        for seed in range(20 * ROUNDS):
            text, reached, approached = case(random.Random(seed))
            with self.subTest(text=text):
                result = self.result(text + ROUTES["HiGHS"], SEP_HIGHS="")
                self.check(result, reached, approached)
                self.assertNotEqual(result["certificate"]["kind"], "highs")

    def test_knapsacks_against_dynamic_programming(self):
        for seed in range(20 * ROUNDS):
            rng = random.Random(seed)
            weights = [[rng.randint(1, 60) for _ in range(3)] for _ in range(25)]
            values = [[w + rng.choice([10, rng.randint(-5, 30)]) for w in group] for group in weights]
            room, relation = rng.randint(200, 900), rng.choice(["<=", "="])
            best = {0: 0}
            for pairs in map(zip, weights, values):
                for (weight, value), (used, gain) in itertools.product(pairs, list(best.items())):
                    if used + weight <= room:
                        best[used + weight] = max(best.get(used + weight, -math.inf), gain + value)
            text = f"""var x[1..25, 1..3] binary; maximize sum({values}*x); sum({weights}*x) {relation} {room};
                       sum(x[g, :]) <= 1 for g in 1..25"""
            with self.subTest(text=text):
                result = self.result(text)
                self.assertEqual(result["objective"], max(best.values()) if relation == "<=" else best[room])
                self.assertEqual(result["bound"], result["objective"])

    def market_split(self):
        """Rows that whole numbers can hardly meet, on which every search takes very long."""
        rng = random.Random(1)
        rows = [[rng.randint(1, 99) for _ in range(90)] for _ in range(10)]
        return f"""param a = {rows}; var x[1..90] binary; var over[1..10], under[1..10] >= 0;
                   minimize sum(over + under); sum(a[i, :]*x) + under[i] - over[i] = sum(a[i, :])/2 for i in 1..10"""

    def test_a_stopped_search_hands_back_its_plan(self):
        for environment, hint in [({}, "more time"), ({"SEP_HIGHS": ""}, "libhighs.so")]:
            done = self.sep("-", "--json", "--time-limit", "4", given=self.market_split(), env=os.environ | environment)
            result = json.loads(done.stdout)
            self.assertEqual(result["status"], "stopped")
            self.assertGreater(result["objective"], result["bound"])
            self.assertLessEqual(result["certificate"]["primal"], 1e-12)
            self.assertIn(hint, done.stdout + done.stderr)


unittest.main()
