"""Random models of blocks under shared rows, whose optimum is known because the costs are fitted to it."""

import math
from dataclasses import dataclass

MODEL = """table e = "entries.csv"; table users = "users.csv" key name; table rows = "rows.csv" key name;
var x[e] >= e.lo, <= e.hi;
minimize sum(e.slope*x {curve}) {of_total};
subject to shared[r in rows]: r.lo <= sum(k.use*x[k] for k in e if k.row = r) <= r.hi;
  own[u in users]: u.lo <= sum(k.weight*x[k] for k in e if k.user = u) <= u.hi;
"""
# As written, the value, and the slope. Each is multiplied by a column.
CURVES = {
    "linear": ("", lambda x: 0, lambda x: 0),
    "square": ("+ e.bend*x^2", lambda x: x * x, lambda x: 2 * x),
    "log": ("- e.bend*log(x + 1)", lambda x: -math.log1p(x), lambda x: -1 / (x + 1)),
    "exp": ("+ e.bend*exp(x/4)", lambda x: math.exp(x / 4), lambda x: math.exp(x / 4) / 4),
}
TOTAL = "sum(k.share*x[k] for k in e if k.user = u)"
OF_TOTAL = {
    "none": ("", lambda total: 0, lambda total: 0),
    "square": (f"+ sum(u.bend*{TOTAL}^2 for u in users)", *CURVES["square"][1:]),
    "log": (f"- sum(u.bend*log({TOTAL} + 1) for u in users)", *CURVES["log"][1:]),
}


@dataclass
class Planted:
    text: str
    tables: dict
    objective: float
    scale: float


def price_and_sides(rng, value, unit):
    """A row that binds below, above or on both sides, or has room."""
    room = (0.1 + rng.random()) * (abs(value) + 1)
    return rng.choice(
        [
            lambda price: (price, value, value + room),
            lambda price: (-price, -math.inf, value),
            lambda price: (-price, value - room, value),
            lambda price: (rng.choice([price, -price]), value, value),
            lambda price: (0, -math.inf, value + room),
        ]
    )(rng.uniform(0.1, 2) * unit)


def as_csv(rows):
    return ",".join(rows[0]) + "\n" + "".join(",".join(map(str, row.values())) + "\n" for row in rows)


def draw_entries(rng, users, rows, free_share):
    entries = []
    for user in range(users):
        for k in range(rng.randint(2, 9)):
            low = rng.choice([0, 0, rng.randint(1, 8) / 8])
            high = low + rng.randint(4, 16) / 8
            inside = k == 0 or rng.random() < free_share
            x = low + (high - low) * rng.randint(1, 7) / 8 if inside else rng.choice([low, low, low, high])
            sizes = {name: rng.randint(4, 16) / 8 for name in ("use", "weight", "share")}
            row = user if user < rows and k == 0 else rng.randrange(rows)
            entries.append({"user": f"u{user}", "row": f"r{row}", "lo": low, "hi": high, "x": x} | sizes)
    return entries


def sums_by(entries, key, weight):
    sums = {}
    for entry in entries:
        sums[entry[key]] = sums.get(entry[key], 0) + entry[weight] * entry["x"]
    return sums


def planted_blocks(rng, users, rows, curve, of_total, is_plain=False):
    """Unless it `is_plain`, the curves may be all but straight, and many entries between their bounds."""
    unit = 10.0 ** rng.randint(-4, 6)
    entries = draw_entries(rng, users, rows, 0.02 if is_plain else rng.choice([0, 0.02, 0.3]))
    if rng.random() < 0.5:
        rng.shuffle(entries)
    own, shared = (
        {name: price_and_sides(rng, value, unit) for name, value in sums_by(entries, key, weight).items()}
        for key, weight in (("user", "weight"), ("row", "use"))
    )
    totals = sums_by(entries, "user", "share")
    bends = {name: rng.uniform(0.2, 2) * unit for name in totals}
    (curve_text, value_at, slope_at), (total_text, total_value, total_slope) = CURVES[curve], OF_TOTAL[of_total]
    costs = [bends[name] * total_value(total) for name, total in totals.items()]
    softness = 1 if is_plain else rng.choice([1, 1, 1e-2, 1e-5])
    for entry in entries:
        x, user = entry.pop("x"), entry["user"]
        entry["bend"] = rng.uniform(0.2, 2) * unit * softness
        pay = own[user][0] * entry["weight"] + shared[entry["row"]][0] * entry["use"]
        margin = rng.expovariate(1) * unit * ((x == entry["lo"]) - (x == entry["hi"]))
        bent = entry["bend"] * slope_at(x) + bends[user] * total_slope(totals[user]) * entry["share"]
        entry["slope"] = pay + margin - bent
        costs.append(entry["slope"] * x + entry["bend"] * value_at(x))
    tables = {
        "entries.csv": entries,
        "users.csv": [{"name": name, "lo": lo, "hi": hi, "bend": bends[name]} for name, (_, lo, hi) in own.items()],
        "rows.csv": [{"name": name, "lo": lo, "hi": hi} for name, (_, lo, hi) in shared.items()],
    }
    text = MODEL.format(curve=curve_text, of_total=total_text)
    return Planted(text, {name: as_csv(rows) for name, rows in tables.items()}, sum(costs), sum(map(abs, costs)))


def in_parts(case, count):
    """The files of the same case with its users dealt out, and its model as parts.sep."""
    files = {"parts.sep": case.text.replace('entries.csv"', 'entries-*.csv" split user')}
    files["parts.sep"] = files["parts.sep"].replace('users.csv"', 'people-*.csv" split name')
    for table, name in (("entries.csv", "entries"), ("users.csv", "people")):
        header, *rows = case.tables[table].splitlines(keepends=True)
        for part in range(count):
            own = (row for row in rows if int(row[1 : row.index(",")]) % count == part)
            files[f"{name}-{part}.csv"] = header + "".join(own)
    return files | {"rows.csv": case.tables["rows.csv"]}
