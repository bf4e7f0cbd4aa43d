"""The block method on planted optima. SEP_ROUNDS=100 tries a hundred times as many."""

import itertools
import json
import os
import random
import unittest

import blocks
from harness import InFolder

ROUNDS = int(os.environ.get("SEP_ROUNDS", 1))
BLOCKS = "prices on blocks"


class Blocks(InFolder):
    def plant(self, seed, *shape):
        case = blocks.planted_blocks(random.Random(seed), *shape)
        for name, text in case.tables.items():
            self.write(name, text)
        return case

    def result(self, model, *arguments):
        return json.loads(self.sep("-", "--json", *arguments, given=model).stdout)

    def check(self, case, result):
        self.assertEqual(result["status"], "optimal")
        self.assertAlmostEqual(result["objective"], case.objective, delta=1e-9 * case.scale)
        self.assertLessEqual(result["bound"], case.objective + 1e-11 * case.scale)
        return result["method"]

    def test_every_kind_of_cost(self):
        methods = []
        for seed, costs in enumerate(list(itertools.product(blocks.CURVES, blocks.OF_TOTAL)) * ROUNDS):
            with self.subTest(seed=seed, costs=costs):
                case = self.plant(seed, 600, 1 + seed % 7, *costs)
                methods.append(self.check(case, self.result(case.text, "--brief")))
        # A model in which most blocks are tied is handed on.
        self.assertGreater(methods.count(BLOCKS), 0.7 * len(methods))

    def test_more_shared_rows_than_a_dense_hessian_takes(self):
        case = self.plant(1, 5000, 620, "square", "none", True)
        self.assertEqual(self.check(case, self.result(case.text, "--brief")), BLOCKS)

    def test_threads_change_no_bit(self):
        for curve in ("linear", "log"):
            case = self.plant(2, 7000, 5, curve, "none", True)
            one, three = (self.result(case.text, "--threads", count) for count in "13")
            self.assertEqual(self.check(case, one), BLOCKS)
            self.assertEqual(*([result[part] for part in ("variables", "constraints")] for result in (one, three)))

    def test_blocks_that_only_the_shared_rows_confine_and_a_slight_entropy(self):
        start = """set U = 1..400; set C = 1..5; var x[U, C] >= 0; param v[u in U, c in C] = 1 + mod(u*c*c, 101)/50;
                   cap[c in C]: sum(x[:, c]) <= 200; sum(x[u, :]) >= 0.5 for u in U;"""
        for objective in ("sum(v*sqrt(x))", "sum(v*x - 0.001*x*log(x)); sum(x[u, :]) <= 3 for u in U"):
            result = self.result(f"{start} maximize {objective}", "--brief")
            self.assertEqual((result["status"], result["method"]), ("optimal", BLOCKS))

    def test_shared_rows_that_cannot_be_met(self):
        case = self.plant(3, 400, 3, "square", "none")
        self.assertEqual(self.result(case.text + "sum(x) >= sum(e.hi)", "--brief")["status"], "infeasible")


unittest.main()
