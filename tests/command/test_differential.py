"""The command against independent answers to random models. SEP_ROUNDS=100 tries a hundred times as many."""

import json
import os
import random
import unittest

import references
from harness import InFolder

ROUNDS = int(os.environ.get("SEP_ROUNDS", 1))


class Differential(InFolder):
    def agree(self, generator, count, **options):
        statuses = set()
        for seed in range(count * ROUNDS):
            case = generator(random.Random(seed), **options)
            result = json.loads(self.sep("-", "--json", "--brief", "--threads", "1", given=case.text).stdout)
            statuses.add(case.status)
            with self.subTest(seed=seed):
                self.assertEqual(result["status"], case.status, case.text)
                if case.status == "optimal":
                    slack = 1e-9 * (abs(case.objective) + case.scale)
                    self.assertAlmostEqual(result["objective"], case.objective, delta=slack, msg=case.text)
                    self.assertLessEqual(result["bound"], case.objective + slack / 100, case.text)
        return statuses

    def test_small_linear_programs(self):
        self.assertEqual(self.agree(references.linear_program, 200), {"optimal", "infeasible", "unbounded"})

    def test_linear_programs_too_large_for_the_simplex(self):
        self.agree(references.linear_program, 20, copies=250)

    def test_whole_numbers(self):
        self.assertEqual(self.agree(references.whole_numbers, 120), {"optimal", "infeasible"})

    def test_planted_optima(self):
        self.agree(references.planted_optimum, 100)

    def test_planted_optima_on_vector_code(self):
        self.agree(references.planted_optimum, 20, copies=300)


unittest.main()
