"""The block method on planted optima. SEP_ROUNDS=100 tries a hundred times as many."""

import itertools
import json
import os
import random
import unittest

import blocks
from harness import InFolder

ROUNDS = int(os.environ.get("SEP_ROUNDS", 1))
COSTS = list(itertools.product(blocks.CURVES, blocks.OF_TOTAL))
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
        for seed, costs in enumerate(COSTS):
            with self.subTest(costs=costs):
                case = self.plant(seed, 400, 1 + seed % 7, *costs, True)
                method = self.check(case, self.result(case.text, "--brief"))
                # So gentle a curve leaves a third of these few blocks near a tie, and then another method may finish.
                self.assertTrue(method == BLOCKS or costs[0] == "exp", method)

    def test_ties_and_nearly_straight_costs(self):
        """Where most blocks are tied, another method finishes."""
        for seed, costs in enumerate(COSTS[::2] * ROUNDS):
            with self.subTest(seed=seed, costs=costs):
                case = self.plant(seed, 300, 1 + seed % 7, *costs)
                self.check(case, self.result(case.text, "--brief"))

    def test_more_shared_rows_than_a_dense_hessian_takes(self):
        model = """set U = 1..2500; set C = 1..620; set K = 1..4; var x[U, K] >= 0;
                   param v[u in U, k in K] = 1 + mod(u*u*k + 7*k*k*u, 1009)/200;
                   param row[u in U, k in K] = 1 + mod(u*k*k + 31*k + floor(u/620)*k, 620);
                   maximize sum(v*x - 0.1*x^2); sum(x[u, :]) <= 1 for u in U;
                   sum(x[u, k] for u in U, k in K if row[u, k] = c) <= 3 for c in C;"""
        # A curved row with room to spare changes the method, but not the answer.
        own, other = (self.result(model + more, "--brief") for more in ("", "x[1, 1]^2 + x[2, 1]^2 <= 9"))
        self.assertEqual((own["status"], own["method"], other["method"]), ("optimal", BLOCKS, "interior point"))
        self.assertAlmostEqual(own["objective"] / other["objective"], 1, 11)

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

    def test_an_entropy_whose_best_entry_sits_on_a_bound_that_its_row_repeats(self):
        for users in (20, 400):
            model = f"""set U = 1..{users}; set C = 1..5; var x[U, C] >= 0; sum(x[u, :]) <= 1 for u in U;
                        param v[u in U, c in C] = 1 + mod(u*u*c + 7*c*c*u, 1009)/100;
                        maximize sum(v*x - 0.05*x*log(x)); sum(x[:, c]) <= {users}/4 for c in C;"""
            free, bounded = (self.result(model + more, "--brief") for more in ("", "x <= 1"))
            self.assertEqual((free["status"], bounded["status"]), ("optimal", "optimal"))
            self.assertAlmostEqual(bounded["objective"] / free["objective"], 1, 11)

    def test_shared_rows_that_cannot_be_met(self):
        case = self.plant(3, 400, 3, "square", "none")
        self.assertEqual(self.result(case.text + "sum(x) >= sum(e.hi)", "--brief")["status"], "infeasible")


unittest.main()
