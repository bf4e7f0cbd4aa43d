"""Each rewriting against planted optima, and against grids on models made to break it. SEP_ROUNDS tries more."""

import collections
import itertools
import json
import os
import random
import unittest

import disguises
from disguises import value_of
from harness import InFolder

ROUNDS = int(os.environ.get("SEP_ROUNDS", 1))


class Disguised(InFolder):
    def result(self, text):
        return json.loads(self.sep("-", "--json", "--threads", "1", "--time-limit", "60", given=text).stdout)

    def test_planted_optima_with_their_prices_and_marginals(self):
        for rule, in_row, seed in itertools.product(disguises.RULES, (False, True), range(4 * ROUNDS)):
            text, best, slopes = disguises.planted(random.Random(seed), rule, in_row)
            with self.subTest(text=text):
                result = self.result(text)
                self.assertEqual(result["status"], "optimal")
                self.assertAlmostEqual(result["objective"], best, delta=1e-8 * (1 + abs(best)))
                self.assertAlmostEqual(result["constraints"][0]["price"], -1, delta=1e-5)
                # Where the optimum is not unique sep may end on a kink, but the prices still fix its marginals.
                for variable, slope in zip(result["variables"], slopes, strict=True):
                    self.assertAlmostEqual(variable["marginal"], slope, delta=1e-5 * max(map(abs, slopes)))

    def check_trap(self, text, objective, row, grid, whole):
        result = self.result(text)
        values = [(value_of(objective, point), value_of(row, point)) for point in grid]
        feasible = [cost for cost, excess in values if cost is not None and excess is not None and excess <= 0]
        if result["status"] == "optimal":
            point = [variable["value"] for variable in result["variables"]]
            cost, excess = value_of(objective, point), value_of(row, point)
            slack = 2e-6 * (1 + abs(result["objective"]))
            self.assertLessEqual(result["objective"], min(feasible, default=result["objective"]) + slack)
            # At the edge of a domain sep takes the limit, or the rounding in the point may fall outside it.
            self.assertTrue(cost is None or abs(cost - result["objective"]) <= slack)
            self.assertTrue(excess is None or excess <= 1e-7)
        if result["status"] == "infeasible":
            self.assertEqual(feasible, [])
        if result["status"] == "unbounded":
            self.assertTrue(not whole and ("/" in text or "log" in text))
        return result["status"]

    def test_no_point_beats_an_answer(self):
        for whole in (False, True):
            statuses = collections.Counter()
            for seed in range(100 * ROUNDS):
                case = disguises.trap(random.Random(seed), whole)
                with self.subTest(text=case[0]):
                    statuses[self.check_trap(*case, whole)] += 1
            self.assertGreater(statuses["optimal"], 15 * ROUNDS, statuses)
            self.assertGreater(statuses["infeasible"], 5 * ROUNDS, statuses)
            self.assertLessEqual(statuses["stopped"], 2 * ROUNDS, statuses)


unittest.main()
