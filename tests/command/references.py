"""Seeded random models whose answers are known without sep: by exact elimination, by enumeration, or by planting.

Each generator takes a random.Random and returns a Case. `copies` repeats a model side by side, which leaves its
answer known and sends it to the methods for large models.
"""

import itertools
import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction


@dataclass
class Case:
    text: str
    status: str
    objective: float = math.nan
    scale: float = 0  # of the terms that make up the objective


def typed(number):
    """A fraction whose denominator divides a power of ten, in full."""
    number = Fraction(number)
    return f"({Decimal(number.numerator) / Decimal(number.denominator):f})"


def linear(coefficients, names):
    return " + ".join(f"{typed(a)}*{name}" for a, name in zip(coefficients, names, strict=True))


def least_by_elimination(cost, rows):
    """The status and the least cost.x with a.x <= b for each (a, b), by Fourier and Motzkin with Chernikov's rule."""
    system = [([*a, 0], b, {i}) for i, (a, b) in enumerate(rows)] + [([*cost, -1], 0, {-1})]
    for j in range(len(cost)):
        above, below = ([row for row in system if sign * row[0][j] > 0] for sign in (1, -1))
        system = [row for row in system if row[0][j] == 0]
        for (a, b, first), (c, d, second) in itertools.product(above, below):
            if len(first | second) <= j + 2:
                p, q = Fraction(1) / a[j], Fraction(-1) / c[j]
                system.append(([p * u + q * v for u, v in zip(a, c, strict=True)], p * b + q * d, first | second))
    if any(a[-1] == 0 and b < 0 for a, b, _ in system):
        return "infeasible", None
    floors = [Fraction(b) / a[-1] for a, b, _ in system if a[-1] < 0]
    return ("optimal", max(floors)) if floors else ("unbounded", None)


def linear_program(rng, copies=1):
    """In mixed units, with far or absent bounds, penalties, and rows that repeat or add up to another."""
    n = rng.randint(2, 4)
    point = [rng.randint(0, 6) for _ in range(n)]
    units = [Fraction(10) ** rng.choice([0, 0, 0, -4, 3, 6]) for _ in range(n)]
    cost = [rng.randint(-6, 9) * rng.choice([1, 1, 1, 10**5]) for _ in range(n)]
    bodies = [[rng.choice([0, 1, 1, -1, 2, -3, Fraction(7, 10)]) for _ in range(n)] for _ in range(rng.randint(1, 3))]
    weight = rng.choice([0, 1, -1])
    bodies.append([3 * a + weight * b for a, b in zip(bodies[0], bodies[-1], strict=True)])
    names = [f"x{j}" for j in range(n)]
    lines, rows = [], []
    for j in range(n):
        ends = {
            -1: rng.choice([None, 0, 0, point[j], -(10**7)]),
            1: rng.choice([None, None, point[j] + 2, 10**8]),
        }
        ends = {sign: end for sign, end in ends.items() if end is not None}
        rows += [([sign * (k == j) for k in range(n)], sign * end) for sign, end in ends.items()]
        bounds = ", ".join(f"{'<=' if sign > 0 else '>='} {typed(end * units[j])}" for sign, end in ends.items())
        lines.append(f"var x{j}[1..{copies}] {bounds}")
    for body in filter(any, bodies):
        relation = rng.choice(["<=", ">=", "="])
        side = sum(a * x for a, x in zip(body, point, strict=True)) + rng.choice([0, 0, 0, 0, 1, -1])
        rows += [([s * a for a in body], s * side) for s in {"<=": [1], ">=": [-1], "=": [1, -1]}[relation]]
        scaled = [a / unit for a, unit in zip(body, units, strict=True)]
        lines.append(f"{linear(scaled, names)} {relation} {typed(side)}")
    lines.append(f"minimize sum({linear([c / unit for c, unit in zip(cost, units, strict=True)], names)})")
    status, least = least_by_elimination(cost, rows)
    return Case(";\n".join(lines), status, copies * float(least or 0), copies * 1e-3 * max(map(abs, cost)))


WHOLE_SHAPES = {
    "{}": lambda n: n,
    "({} - 1.5)^2": lambda n: (n - 1.5) ** 2,
    "sqrt({})": math.sqrt,
    "abs({} - 2.2)": lambda n: abs(n - 2.2),
    "{0}^3/(5 + {0}^3)": lambda n: n**3 / (5 + n**3),
    "{0}*exp(1/{0})": lambda n: n * math.exp(1 / n) if n else math.inf,
}


def whole_numbers(rng):
    """Any costs, under rows in cents that some plan meets exactly after a fee."""
    tops = [rng.randint(1, 5) for _ in range(rng.randint(1, 4))]
    names = [f"n{j}" for j in range(len(tops))]
    shapes = [rng.choice(list(WHOLE_SHAPES)) for _ in tops]
    weights = [rng.randint(1 if "exp" in shape else -9, 9) for shape in shapes]
    lines = [f"var {name} >= 0, <= {top} integer" for name, top in zip(names, tops, strict=True)]
    plans = list(itertools.product(*(range(top + 1) for top in tops)))
    exact = rng.choice(plans)
    for _ in range(rng.randint(1, 2)):
        prices, fee = [Fraction(rng.randint(1, 999), 100) for _ in tops], Fraction(rng.randint(0, 10**7), 100)
        relation = rng.choice(["<=", "<=", ">=", "="])
        spent = sum(p * n for p, n in zip(prices, exact, strict=True)) + rng.choice([0, 0, 0, Fraction(1, 100)])
        lines.append(f"{typed(fee)} + {linear(prices, names)} {relation} {typed(fee + spent)}")
        excesses = [sum(p * n for p, n in zip(prices, plan, strict=True)) - spent for plan in plans]
        allowed = {"<=": lambda e: e <= 0, ">=": lambda e: e >= 0, "=": lambda e: e == 0}[relation]
        plans = list(itertools.compress(plans, map(allowed, excesses)))
    terms = list(zip(weights, shapes, names, strict=True))
    lines.append("minimize " + " + ".join(f"({w})*({shape.format(name)})" for w, shape, name in terms))
    costs = [sum(w * WHOLE_SHAPES[shape](n) for (w, shape, _), n in zip(terms, plan, strict=True)) for plan in plans]
    least = min(costs, default=math.inf)
    return Case(";\n".join(lines), "optimal" if least < math.inf else "infeasible", least, 1e3 * abs(least) + 1)


# A convex function of u: its value, its slope, where u is planted, and its domain.
CURVES = {
    "U^2": (lambda u: u * u, lambda u: 2 * u, (-2, 2), (None, None)),
    "exp(-U)": (lambda u: math.exp(-u), lambda u: -math.exp(-u), (-2, 2), (None, None)),
    "sqrt(4 + U^2)": (lambda u: math.hypot(2, u), lambda u: u / math.hypot(2, u), (-3, 3), (None, None)),
    "max(U, 0)^2 + abs(U + 3)": (lambda u: max(u, 0) ** 2 + u + 3, lambda u: 2 * max(u, 0) + 1, (-2, 2), (None, None)),
    "log1p(exp(U))": (lambda u: math.log1p(math.exp(u)), lambda u: 1 / (1 + math.exp(-u)), (-2, 2), (None, None)),
    "-log(U)": (lambda u: -math.log(u), lambda u: -1 / u, (0.2, 4), (0, None)),
    "U*log(U)": (lambda u: u * math.log(u), lambda u: math.log(u) + 1, (0.2, 4), (0, None)),
    "U^2.5": (lambda u: u**2.5, lambda u: 2.5 * u**1.5, (0.2, 3), (0, None)),
    "-tanh(U)": (lambda u: -math.tanh(u), lambda u: -(math.cosh(u) ** -2), (0.2, 2), (0, None)),
    "-U/(2 + U)": (lambda u: -u / (2 + u), lambda u: -2 / (2 + u) ** 2, (0.2, 4), (0, None)),
    "(1 - U)^-3": (lambda u: (1 - u) ** -3, lambda u: 3 * (1 - u) ** -4, (0.1, 0.8), (0, 1)),
}


def planted_optimum(rng, copies=1):
    """A point and prices are drawn first. A linear cost on each variable then makes them optimal."""
    width = rng.choice([1, 1, Fraction(1, 50), 300])
    lines, costs, values, slopes, arguments, steps = [], [], [], [], [], []
    for j in range(rng.randint(2, 4)):
        shape, (value, slope, planted, domain) = rng.choice(list(CURVES.items()))
        origin, weight = rng.choice([0, 0, 2026, Fraction(-27315, 100)]), rng.randint(1, 30)
        u = Fraction(round(100 * rng.uniform(*planted)), 100)
        held = rng.random() < 0.2
        ends = {">=": u if held else domain[0], "<=": domain[1]}
        bounds = ", ".join(f"{op} {typed(origin + width * end)}" for op, end in ends.items() if end is not None)
        lines.append(f"var x{j}[1..{copies}] {bounds}")
        arguments.append(f"((x{j} - {typed(origin)})/{typed(width)})")
        costs.append(f"{weight}*({shape.replace('U', arguments[j])})")
        values.append(weight * value(float(u)))
        slopes.append(weight * slope(float(u)) - held * rng.uniform(1, 5))
        steps.append(u)
    for _ in range(rng.randint(0, 2)):
        body, price = [rng.choice([1, 1, 2, -1]) for _ in steps], rng.uniform(0.5, 4)
        relation, sign = rng.choice([(">=", 1), ("<=", -1), ("=", 1)])
        total = sum(a * u for a, u in zip(body, steps, strict=True))
        lines.append(f"sum({linear(body, arguments)}) {relation} {typed(copies * total)}")
        slopes = [s - sign * price * a for s, a in zip(slopes, body, strict=True)]
    if len(lines) < 2 * len(steps) and rng.random() < 0.4:
        price = rng.uniform(0.5, 4)
        row = " + ".join(f"exp({u} - {typed(step)})" for u, step in zip(arguments, steps, strict=True))
        lines.append(f"sum({row}) <= {copies * len(steps)}")
        slopes = [s + price for s in slopes]
    costs += [f"({-s!r})*{u}" for s, u in zip(slopes, arguments, strict=True)]
    values += [-s * u for s, u in zip(slopes, steps, strict=True)]
    lines.append(f"minimize sum({' + '.join(costs)})")
    return Case(";\n".join(lines), "optimal", copies * sum(values), copies * sum(map(abs, values)))
