"""A table in several files, under plain sep."""

import unittest

from harness import InFolder


class Parts(InFolder):
    MODEL = 'table e = "e-*.csv" split user; var x[e]; minimize sum((x - e.goal)^2); print x'

    def setUp(self):
        super().setUp()
        self.write("e-b.csv", "user;goal\nu2;3,5\n")
        self.write("e-a.csv", "user,goal\nu1,1\nu1,2\n")
        self.write("e-c.csv", "user,goal\n")

    def test_files_are_read_in_the_order_of_their_names(self):
        self.assertIn("x = [1, 2, 3.5]", self.sep("-", given=self.MODEL).stdout)

    def test_a_file_may_have_a_star_in_its_name(self):
        self.write("e-*.csv", "user,goal\nu9,7\nu9,8\n")
        self.assertIn("x = [7, 8]", self.sep("-", given=self.MODEL).stdout)

    def test_faults_name_their_file(self):
        for text, model, fault in (
            ("user,goal\nu1,4\n", self.MODEL, "`u1` has rows in both e-a.csv and e-c.csv"),
            ("user,goal\nu3,?\n", self.MODEL, "e-c.csv:2:4"),
            ("goal,user\n4,u3\n", self.MODEL, "e-c.csv has the headers `goal`, `user`"),
            ("user,goal\nu3,1\n", self.MODEL.replace("split", "key goal split"), "the key `1` appears twice"),
            ("user,goal\n", self.MODEL.replace("split user", "split usr"), "did you mean `user`"),
            ("user,goal\n", self.MODEL.replace("e-*", "f-*"), "no file matches f-*.csv"),
        ):
            with self.subTest(fault):
                self.write("e-c.csv", text)
                run = self.sep("-", given=model)
                self.assertEqual(run.returncode, 1)
                self.assertIn(fault, run.stderr)

    def test_a_part_is_not_overwritten(self):
        self.assertIn("is an input", self.sep("-", "-o", "e-a.csv", given=self.MODEL).stderr)

    def test_split_is_still_a_name(self):
        model = 'table e = "e-a.csv"; param split = 2; split: x1 >= split; minimize x1^2'
        self.assertIn("objective = 4", self.sep("-", given=model).stdout)


unittest.main()
