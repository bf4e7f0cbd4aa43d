"""Seeded random models that are separable in disguise. Their formulas are Python as well, once `^` is `**`."""

import math

NAMES = ["x", "y", "z"]
FUNCTIONS = {"sqrt": math.sqrt, "exp": math.exp, "log": math.log, "pow": math.pow}


def value_of(formula, point):
    """None where it has no value."""
    try:
        value = eval(formula.replace("^", "**"), FUNCTIONS | dict(zip(NAMES, point, strict=False)))
    except (ValueError, ZeroDivisionError, OverflowError):
        return None
    return None if isinstance(value, complex) else value


def gradient_of(formula, point):
    def slope(j, step):
        at = [value_of(formula, [v + way * step * (k == j) for k, v in enumerate(point)]) for way in (1, -1)]
        return (at[0] - at[1]) / (2 * step)

    return [(4 * slope(j, 5e-5) - slope(j, 1e-4)) / 3 for j in range(len(point))]


def number(random, least=0.5, most=3):
    return round(random.uniform(least, most), 2)


def total(term):
    return "(" + " + ".join(term(name) for name in NAMES) + ")"


def convex_sum(random):
    """Positive where the variables are."""
    shapes = ["{}*{}^2", "{}/{}", "{}*exp({}/3)", "{}*({} - 5)^2"]
    return total(lambda name: random.choice(shapes).format(number(random), name))


def concave_sum(random):
    shapes = ["{}*sqrt({})", "{}*log(1 + {})", "{}*(1 - exp(-{}))"]
    return total(lambda name: random.choice(shapes).format(number(random), name))


def line(random):
    return total(lambda name: f"{number(random)}*{name}")


def quadratic(random):
    """Multiplied out, and singular half of the time."""
    factors = [[random.randint(-3, 3) for _ in NAMES] for _ in range(random.choice([2, 4]))]
    factors[0][0] = 4
    matrix = [[sum(row[i] * row[j] for row in factors) for j in range(3)] for i in range(3)]
    terms = [f"({matrix[i][j]})*{NAMES[i]}*{NAMES[j]}" for i in range(3) for j in range(3)]
    return f"(1 + {' + '.join(terms)})"


def product(random):
    shapes = ["{0}^{1}", "({0} + {1})", "(1 - 0.5^{0})", "({1}*sqrt({0}) + 1)"]
    return "*".join(random.choice(shapes).format(name, number(random, 0.2, 2)) for name in NAMES)


# Each is pseudoconvex where the variables are positive, so a point where its slopes balance is optimal.
RULES = {
    "rising": lambda r: r.choice(["sqrt{}", "log{}", "{}^3", "exp(0.1*{})", "-1/{}"]).format(convex_sum(r)),
    "falling": lambda r: r.choice(["1/{}", "exp(-{})", "-{}^2", "5 - log{}"]).format(concave_sum(r)),
    "product": lambda r: r.choice(["-{}", "1/({})", "-sqrt({})", "-log({})"]).format(product(r)),
    "maximum": lambda r: f"max({line(r)}, {convex_sum(r)}, {number(r)}*x + 1) - min(x, 2*y, {concave_sum(r)})",
    "nested": lambda r: f"{convex_sum(r)}^2/50 - {number(r)}*log{concave_sum(r)} + max(0, {convex_sum(r)} - 9)",
    "quadratic": lambda r: r.choice(["{} - x", "sqrt{}", "{} + exp(y)", "-exp(-{}/99)"]).format(quadratic(r)),
    "ratio": lambda r: r.choice([f"{convex_sum(r)}/{concave_sum(r)}", f"-{concave_sum(r)}/({line(r)} + 2)"]),
    "root": lambda r: f"{number(r)}*sqrt{quadratic(r)} - {line(r)}/9 + x^2",
    "sharpe": lambda r: f"-{line(r)}/sqrt{quadratic(r)}",
}


def planted(random, rule, in_row):
    """A model whose best point is known, with the price -1 on its row `c`; its objective and its slopes there."""
    formula = RULES[rule](random)
    point = [number(random) for _ in NAMES]
    slopes = gradient_of(formula, point)
    tangent = " + ".join(f"({-slope!r})*{name}" for slope, name in zip(slopes, NAMES, strict=True))
    objective, row = (tangent, formula) if in_row else (formula, tangent)
    text = f"var x, y, z >= 0.1, <= 4; minimize {objective}; c: {row} <= {value_of(row, point)!r};"
    return text, value_of(objective, point), [-slope if in_row else slope for slope in slopes]


def tangle(random, depth):
    """Any formula of x and y, with no regard for signs or domains."""
    if depth == 0:
        shapes = ["x", "y", "x", "y", "(x + {})", "({} - y)", "(x + {}*y)", "x^2", "(y^2 + {})", "exp(x)", "sqrt(y)"]
        return random.choice(shapes).format(random.choice([-2, -1, 1, 2, 3]))
    shapes = ["({} + {})", "({} + {})", "({} - {})", "({}*{})", "({}*{})", "({}/{})", "max({}, {})", "min({}, {}, 2)"]
    shapes += ["sqrt({} + {})", "log({} + {})", "exp(-({} + {})/4)", "(({} + {})^2)", "(({}*{})^3)", "(1/({} + {}))"]
    return random.choice(shapes).format(tangle(random, depth - 1), tangle(random, random.randrange(depth)))


def trap(random, whole):
    """A model on a box, its objective and row as `<= 0`, and points of the box."""
    boxes = [random.choice([(0, 3), (1, 4), (1, 4), (-2, 2), (-4, -1), (-3, 0)]) for _ in range(2)]
    boxes[1] = random.choice([boxes[1], (0, 3), (1, 4)])
    objective = random.choice(["", "-"]) + tangle(random, random.choice([0, 1, 1, 2]))
    body, side = random.choice(["", "-"]) + tangle(random, random.choice([0, 1, 1, 2])), random.randint(-3, 4)
    kind = " integer" * whole
    declared = "".join(f"var {name} >= {a}, <= {b}{kind}; " for name, (a, b) in zip("xy", boxes, strict=True))
    steps = 1 if whole else 8
    xs, ys = ([a + k / steps for k in range((b - a) * steps + 1)] for a, b in boxes)
    text = f"{declared}minimize {objective}; {body} <= {side};"
    return text, objective, f"{body} - ({side})", [(x, y) for x in xs for y in ys]
