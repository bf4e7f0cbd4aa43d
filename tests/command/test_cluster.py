"""sep-mpi against sep. SEP_ROUNDS=20 tries the models on twenty times as many tables."""

import csv
import json
import os
import random
import re
import signal
import subprocess
import time
import unittest
from pathlib import Path

import blocks
from cluster import BUDGET, ENVIRONMENT, MATCHING, ONE, SPEND, TABLES, command, matching_tables
from harness import InFolder

ROUNDS = int(os.environ.get("SEP_ROUNDS", 1))
BLOCKS, NEWTON, ONE_ROW = "prices on blocks", "dual Newton (Theorem 2.2)", "one-row price search"
X = TABLES + "var x[e] >= 0;"
BOXED = TABLES + "var x[e] >= 0, <= 1;"
PAIRS = 'table e = "edges-*.csv" key user, campaign split user; set users = e.user; set C = e.campaign; var x[e] >= 0;'
GAIN = "maximize sum(e.value*x - 0.05*x^2);"

AGREEING = {
    "linear": (X + "maximize sum(e.value*x);" + ONE + BUDGET, BLOCKS),
    "kinks and a constant": (X + "maximize sum(e.value*x - abs(x - 0.3) + e.cost);" + ONE + BUDGET, BLOCKS),
    "a function of each user's total": (
        X + "maximize sum(log(0.1 + sum(k.value*x[k] for k in e if k.user = u)) for u in users);" + ONE + BUDGET,
        BLOCKS,
    ),
    "one row": (BOXED + "maximize sum(e.value*sqrt(x)); total: sum(e.cost*x) = count(e)/3", ONE_ROW),
    "one row, with ties": (BOXED + "maximize sum(round(e.value)*x); total: sum(x) <= 0.3*count(e) + 0.5", ONE_ROW),
    "one curved row": (X + "maximize dot(e.value, x); total: sum(e.cost*x^2) <= 9", ONE_ROW),
    "no row": (
        BOXED + "minimize sum((x - e.value/max(e.value) + min(e.cost)/mean(e.cost)/9)^2)",
        "each variable on its own",
    ),
    "sparse shared rows": (BOXED + "maximize sum(e.value*x - x^2);" + BUDGET, NEWTON),
    "dense shared rows": (BOXED + "minimize sum(exp(x) - e.value*x); a: sum(x) = 50; b: dot(e.cost, x) >= 80", NEWTON),
    "only shared rows, linear": (BOXED + "maximize sum(e.value*x);" + BUDGET, BLOCKS),
    "common variables": (
        X + f"var over[camps] >= 0; let spent[c in camps] = {SPEND}; let share[k in e] = x[k]/sum(x);"
        "maximize sum(e.value*x - 0.05*x^2) - sum(over^2) - (over['C0'] + over['C1'])^2; cap: sum(over) <= 3;"
        "budget[c in camps]: spent[c] <= c.budget + over[c]; print round(sum(x), 4), round(max(share), 6);" + ONE,
        BLOCKS,
    ),
    "pairs, slices and a union": (
        PAIRS + GAIN + "param most[c in C] = max(e.value[:, c]); sum(x[u, :]) <= 1 for u in users;"
        "cap[c in C]: sum(x[u, c] for (u, c) in e) <= most[c]; print C",
        BLOCKS,
    ),
    "a total in a branch, and a key, that one rank alone has": (
        PAIRS + "maximize sum((if k.campaign = 'C6' then mean(e.cost) else k.value)*x[k] - x[k]^2 for k in e);"
        "sum(x[:, 'C6']) <= 0.1; sum(x) <= 99",
        NEWTON,
    ),
    "two split tables": (
        X
        + 'table people = "users-*.csv" key name split name;'
        + GAIN
        + BUDGET
        + "sum(x[k] for k in e if k.user = p) <= p.limit for p in people; x[k] <= people.limit[k.user]/2 for k in e",
        BLOCKS,
    ),
}

REFUSED = {
    "x[k] <= 0.1*sum(x) for k in e": "puts a total over all parts into each split row",
    "var y[camps]; x[k] <= y[k.campaign] for k in e": "puts a variable that all parts share",
    "x[k] <= x[k + 1] for k in e if k < 9": "picks a row that may be in another part",
    "x[3] <= 0.5": "picks a row that may be in another part",
    "sum(x[j] for j in e if j.campaign = k.campaign) <= 9 for k in e": "runs over the rows of all parts",
    "sum(x)^2 <= 9": "function of a total",
    "max(x) <= 0.5": "takes `max` over the rows of all parts",
    "x[k] <= position(k) for k in e": "order of the split rows",
    "set C = [c.key for c in camps, k in e if k.campaign = c]": "the order of this set",
    "def of(s) = mean(j.cost for j in e if j.campaign = s);"
    "x[k] <= (if k.user = 'u0' then of('C0') else if k.user = 'u199' then of('C1') else 9) for k in e": "only some",
    "var y[e] binary; x <= y": "needs a search",
    "sum(x[k]^2 for k in e if k.user = u) <= 1 for u in users": "is not linear",
    "sum(k.cost*x[k] for k in e if k.user = u) <= 2 for u in users;"
    "sum(k.value*x[k] for k in e if k.user = u) <= 4 for u in users": "third row",
}


class Cluster(InFolder):
    def setUp(self):
        super().setUp()
        self.write_all(matching_tables(random.Random(1), 200, 7))

    def write_all(self, tables):
        for name, text in tables.items():
            self.write(name, text)

    def start(self, ranks, model, *arguments):
        self.write("m.sep", model)
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        run = subprocess.Popen(
            command(ranks, "m.sep", *arguments), cwd=self.folder, env=ENVIRONMENT, text=True, **streams
        )
        self.addCleanup(run.communicate)
        self.addCleanup(run.terminate)
        return run

    def mpi(self, ranks, model, *arguments):
        run = self.start(ranks, model, *arguments)
        out, err = run.communicate(timeout=300)
        return run.returncode, out, err

    def both(self, ranks, model, *arguments):
        split = json.loads(self.mpi(ranks, model, "--json", "-v", *arguments)[1])
        return split, json.loads(self.sep("m.sep", "--json", "-o", "whole.csv").stdout)

    def agree(self, split, whole):
        self.assertEqual((split["status"], whole["status"]), ("optimal", "optimal"), split["diagnostics"])
        self.assertAlmostEqual(split["objective"], whole["objective"], delta=1e-9 * abs(whole["objective"]))
        self.assertEqual(split["printed"], whole["printed"])

    def fails(self, ranks, model, code, *parts, arguments=()):
        """With one message, and no part of a result."""
        status, out, err = self.mpi(ranks, model, "-o", "plan-*.csv", *arguments)
        self.assertEqual((status, len(re.findall("^(error|warning)", err, re.M))), (code, 1), out + err)
        for part in parts:
            self.assertIn(part, err)
        self.assertEqual([path for path in self.folder.glob("plan-*") if path.is_file()], [])

    def rows(self, pattern):
        return [
            row for path in sorted(self.folder.glob(pattern)) for row in csv.DictReader(path.read_text().splitlines())
        ]

    def test_matching_on_three_ranks(self):
        split, whole = self.both(3, MATCHING, "-o", "plan-*.csv", "-o", "plan-*.json")
        self.agree(split, whole)
        self.assertEqual((split["method"], split["ranks"], split["variables"]), (BLOCKS, 3, []))
        for part, row in zip(self.rows("plan-*.csv"), self.rows("whole.csv"), strict=True):
            self.assertEqual(part["variable"], row["variable"])
            self.assertAlmostEqual(float(part["value"]), float(row["value"]), 8)
        budgets = [row for row in whole["constraints"] if row["name"].startswith("budget")]
        for shared, row in zip(split["constraints"], budgets, strict=True):
            self.assertEqual(shared["name"], row["name"])
            self.assertAlmostEqual(shared["value"], row["value"], 8)
            self.assertAlmostEqual(shared["price"], row["price"], 8)
        parts = [json.loads(path.read_text()) for path in self.folder.glob("plan-*.json")]
        self.assertCountEqual(
            *([row["name"] for result in results for row in result["constraints"]] for results in (parts, [whole]))
        )

    def test_the_report_and_a_rerun_on_fewer_ranks(self):
        code, out, err = self.mpi(4, MATCHING, "-o", "out-*.csv")
        self.assertEqual((code, err, out.count("optimal"), "\x1b" in out), (0, "", 1, False))
        self.assertIn("one: 200 constraints, spread over the ranks", out)
        self.fails(2, MATCHING, 1, "out-2.csv and out-3.csv", arguments=("-o", "out-*.csv"))
        self.assertEqual(self.mpi(2, MATCHING, "-o", "plan.csv")[0], 2)

    def test_models_that_split(self):
        for seed in range(ROUNDS):
            self.write_all(matching_tables(random.Random(seed), 200, 7))
            for number, (name, (model, method)) in enumerate(AGREEING.items()):
                with self.subTest(name, seed=seed):
                    split, whole = self.both(1 + (seed + number + 1) % 4, model)
                    self.agree(split, whole)
                    self.assertEqual(split["method"], method)

    def test_planted_blocks_with_ties(self):
        for seed, curve in enumerate(list(blocks.CURVES) * ROUNDS):
            with self.subTest(seed=seed, curve=curve):
                case = blocks.planted_blocks(
                    random.Random(seed), 150, 1 + seed % 7, curve, list(blocks.OF_TOTAL)[seed % 3]
                )
                self.write_all(blocks.in_parts(case, 3))
                split = json.loads(self.mpi(3, (self.folder / "parts.sep").read_text(), "--json")[1])
                self.assertEqual(split["status"], "optimal", split["diagnostics"])
                self.assertAlmostEqual(split["objective"], case.objective, delta=1e-9 * case.scale)

    @unittest.skipIf("SEP_SANITIZED" in os.environ, "too large for an unoptimised build")
    def test_more_ties_than_a_core_takes(self):
        self.write_all(matching_tables(random.Random(1), 75_000, 8))
        model = X + "maximize sum(e.cost*x);" + ONE + BUDGET.replace("c.budget", "c.budget/2")
        split = json.loads(self.mpi(2, model, "--json", "--brief", "-v")[1])
        self.assertEqual((split["status"], split["attempts"][-2]["name"]), ("optimal", BLOCKS + ", proximal"))
        # Every budget is spent, but for that of the campaign with one edge.
        spendable = sum(float(row["budget"]) / 2 for row in self.rows("campaigns.csv")[:-1])
        self.assertAlmostEqual(split["objective"], spendable + float(self.rows("edges-3.csv")[-1]["cost"]), 5)

    def test_models_that_do_not_split(self):
        for rows, reason in REFUSED.items():
            with self.subTest(rows):
                self.fails(2, MATCHING + rows, 1, reason, "m.sep:5:")
        self.fails(2, MATCHING.replace("split user", ""), 1, "no variables over a split table")
        self.fails(2, PAIRS + GAIN + "sum(x[:, 'C66']) <= 1", 1, "there is no key `C66`")

    def test_infeasible_and_unbounded(self):
        self.fails(3, MATCHING + "reach: sum(x) >= 1.01*count(users)", 3, "reach", "cannot")
        self.fails(3, MATCHING + 'x[k] >= 2 for k in e if k.user = "u199"', 3, "one[u199]")
        self.fails(3, X + "minimize sum(exp(-x))", 4, "never reaches")
        self.fails(3, X + "var y; maximize sum(e.value*x) + y; tie: y <= sum(x)", 4, "without limit")

    def test_faults_in_one_file(self):
        path = self.folder / "edges-3.csv"
        good = path.read_text()
        for text, *parts in (
            (good + "u199,C0,lots,1\n", "`lots` is not a number", f"edges-3.csv:{len(good.splitlines()) + 1}:"),
            (good + "u0,C1,1,1\n", "`u0` has rows in both edges-0.csv and edges-3.csv"),
            (good.replace("cost", "price"), "edges-3.csv has the headers"),
        ):
            with self.subTest(parts[0]):
                path.write_text(text)
                self.fails(4, MATCHING, 1, *parts)
                self.assertIn(parts[0], self.sep("m.sep").stderr)
        self.fails(5, MATCHING, 1, "4 files for 5 ranks")

    def test_a_part_that_cannot_be_written_leaves_none(self):
        (self.folder / "plan-1.csv").mkdir()
        self.fails(3, MATCHING, 1, "cannot write plan-1.csv")
        (self.folder / "plan-1.csv").rename(self.folder / "report.json")
        self.fails(3, MATCHING, 1, "cannot write report.json", arguments=("-o", "report.json"))

    def test_a_time_limit(self):
        self.fails(3, MATCHING, 5, "time limit of 0 s", arguments=("--time-limit", "0"))
        (self.folder / "edges-3.csv").unlink()
        os.mkfifo(self.folder / "edges-3.csv")
        self.fails(2, MATCHING, 5, "still being read", arguments=("--time-limit", "0.1"))

    def test_a_killed_rank(self):
        pipe = self.folder / "edges-3.csv"
        pipe.unlink()
        os.mkfifo(pipe)
        run = self.start(2, MATCHING, "-o", "plan-*.csv")
        with pipe.open("w"):
            os.kill(reader_of(pipe, run.pid), signal.SIGKILL)
            run.communicate(timeout=60)
        self.assertNotEqual(run.returncode, 0)
        self.assertEqual(list(self.folder.glob("plan-*")), [])


def reader_of(pipe, launcher):
    """The launcher's child that has the pipe open."""
    while True:
        for child in Path(f"/proc/{launcher}/task/{launcher}/children").read_text().split():
            if any(link.resolve() == pipe.resolve() for link in Path(f"/proc/{child}/fd").iterdir()):
                return int(child)
        time.sleep(0.05)


unittest.main()
