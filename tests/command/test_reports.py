"""Reports by the model's shape, today's plan, scenarios, and the files that they go to."""

import json
import signal
import subprocess
import time
import unittest
from pathlib import Path

import workbooks
from harness import MODEL, SEP, InFolder

WEEK = """set plants = 1..100; set hours = 1..168; var p[plants, hours] >= 0; var spare;
minimize sum(g*p[g, t]^2 for g in plants, t in hours) + (spare - 2)^2;
slack: spare <= 9; balance[t in hours]: sum(p[:, t]) = t"""
FEES = """var x[1..2] >= 0, <= 9; var on[1..2] binary; minimize sum(x^2) + 5*sum(on);
link[j in 1..2]: x[j] <= 9*on[j]; total: sum(x) = 6;"""


class Reports(InFolder):
    def result(self, model, *arguments):
        return json.loads(self.sep("-", "--json", *arguments, given=model).stdout)

    def test_a_large_family_crowds_out_no_other(self):
        text = self.sep("-", "-o", "r.html", given=WEEK).stdout
        self.assertRegex(text, r"p: plants \\ hours +1 +2 +3")
        self.assertRegex(text, r"\nspare +2 ")
        self.assertLess(text.index("balance[168]"), text.index("slack"))
        self.assertLessEqual(max(map(len, text.splitlines())), 100)
        page = (self.folder / "r.html").read_text()
        for part in ('class="heat"', "the other 93", 'aria-label="balance"'):
            self.assertIn(part, page)

    def test_a_small_grid_is_whole(self):
        model = "var x[1..2, 1..3]; minimize sum((x[i, j] - 10*i - j)^2 for i in 1..2, j in 1..3)"
        self.assertIn("x   1   2   3\n1  11  12  13\n2  21  22  23\n", self.sep("-", given=model).stdout)

    def test_binding_rows_come_first(self):
        text = self.sep(
            "-", given="minimize (x1 - 5)^2 + (x2 - 5)^2; loose: x1 + x2 <= 99; tight: x1 + 2*x2 <= 3"
        ).stdout
        self.assertLess(text.index("tight"), text.index("loose"))

    def test_a_baseline_is_worked_out_as_written_and_changes_nothing(self):
        for model, plan, objective, broken in [
            (MODEL, "x = [4, 5]", 66, []),
            (MODEL, "x = [9, 1]", 83, ["x1", "total"]),
            (FEES, "x = [6, 0]", 41, []),
            (FEES, "x = [7, 0]", 54, ["total"]),
            (FEES, "x[j in 1..1] = 2", 30, []),
            (FEES, "x[1] = 2", 30, []),
            (FEES, "x = [6, 0]; baseline on = [0.5, 0]", 38.5, ["on[1]", "link[1]"]),
            ("var y >= 5, <= 9 or 0; minimize (y - 4)^2", "y = 4", 0, ["y"]),
            ("maximize x1*x2; x >= 0; disc: norm(x) <= 5", "x = [4, 4]", 16, ["disc"]),
            ("maximize log(x1) + log(x2); sum(x) <= 2", "x = [2, 0]", None, []),
        ]:
            with self.subTest(model=model, plan=plan):
                result = self.result(f"{model}; baseline {plan}")
                today = result["baseline"]
                self.assertEqual((today["objective"], today["feasible"]), (objective, not broken))
                self.assertCountEqual([breach["name"] for breach in today["worst"]], broken)
                self.assertEqual(result["objective"], self.result(model)["objective"])

    def test_a_plan_that_nothing_completes_is_not_feasible(self):
        today = self.result(f"{FEES} baseline on = 0")["baseline"]
        self.assertEqual((today["objective"], today["feasible"], today["left_out"]), (None, False, 2))

    def test_the_report_leads_with_the_gain(self):
        text = self.sep("-", given=f"{MODEL}; baseline x1 = B - 8; baseline x2 = 8").stdout
        self.assertRegex(
            text, r"gain over today's plan: 75 \(58.1%\), from 129 to 54\n\nlargest moves.*\nx1 +1 +6 +\+5\n"
        )

    def test_a_wrong_baseline_says_why(self):
        for plan, cause in [
            ("B = 1", "not a variable"),
            ("total = 1", "not a variable"),
            ("x = [1, 2, 3]", "3 elements"),
            ("x1 = x2", "cannot depend on a variable"),
            ("x = 1; baseline x2 = 1", "x2 has a baseline already"),
            ("x[j in 2..3] = 1", "no member [3]"),
        ]:
            self.assertIn(cause, self.sep("check", "-", given=f"{MODEL}; baseline {plan}").stderr)

    def test_any_saved_result_is_a_baseline(self):
        self.write("m.sep", f"{MODEL}; let twice = 2*x1")
        for name in ("r.json", "r.csv", "r.xlsx"):
            self.sep("m.sep", "-o", name)
            result = json.loads(self.sep("m.sep", "--baseline", name, "--set", "B=12", "--json").stdout)
            self.assertEqual([variable["baseline"] for variable in result["variables"]], [6, 3])
            self.assertEqual((result["baseline"]["objective"], result["baseline"]["feasible"]), (54, False))
            self.assertEqual(result["diagnostics"], [])
            self.assertIn("is an input", self.sep("m.sep", "--baseline", name, "-o", name).stderr)
            self.assertIn("no value for any", self.sep("-", "--baseline", name, given="minimize y^2").stderr)

    def test_a_case_that_fails_does_not_stop_the_rest(self):
        self.write("c.csv", "case,B,# why\nlow,3,a\nfar,99,\nbad,2024-01-31,\nown,,\n=high,12,\n")
        run = self.sep("-", "--scenarios", "c.csv", "--json", "-o", "c.xlsx", "-o", "c.html", given=MODEL)
        cases = [(case["name"], case["status"], case["objective"]) for case in json.loads(run.stdout)["scenarios"]]
        failed = [("far", "infeasible", None), ("bad", "error", None)]
        self.assertEqual(cases, [("low", "optimal", 6), *failed, ("own", "optimal", 54), ("=high", "optimal", 96)])
        self.assertEqual(run.returncode, 1)
        self.assertEqual(
            workbooks.read(self.folder / "c.xlsx")["Values"][0], {"name": "x1", "low": 2, "own": 6, "=high": 8}
        )

    def test_cases_may_differ_in_their_variables(self):
        self.write("c.csv", "case,n\na,2\nb,3\n")
        model = "param n; var x[n..3]; var y; minimize sum((x - n)^2) + (y - 7)^2"
        self.sep("-", "--scenarios", "c.csv", "-o", "r.csv", given=model)
        rows = (self.folder / "r.csv").read_text().splitlines()
        self.assertEqual(rows, ["case,n,status,objective,x[2],x[3],y", "a,2,optimal,0,2,2,7", "b,3,optimal,0,,3,7"])

    def test_a_wrong_table_of_cases_says_why(self):
        for table, cause in [
            ("case,C\na,1\n", "no param"),
            ("case,B\na,1\na,2\n", "two cases"),
            ("case\na\n", "no column"),
        ]:
            self.write("c.csv", table)
            run = self.sep("-", "--scenarios", "c.csv", given=MODEL)
            self.assertEqual(run.returncode, 1)
            self.assertIn(cause, run.stderr)

    def test_a_workbook_keeps_text_as_text(self):
        names = ["=1+1", "007", "a<b&c", "_x0041_", "bell\a", "1e5"]
        self.write("t.csv", "value,c\n" + "".join(f"{name},{k * k}\n" for k, name in enumerate(names)))
        model = 'table t = "t.csv" key value; var summary[t, 1..2]; let y = 2*summary["007", 1];'
        model += "minimize sum((summary[g, j] - g.c)^2 for g in t, j in 1..2); cap[g in t]: sum(summary[g, :]) <= 99"
        self.assertEqual(self.sep("-", "-o", "r.xlsx", given=model).returncode, 0)
        sheets = workbooks.read(self.folder / "r.xlsx")
        self.assertEqual(list(sheets), ["Summary", "summary (2)", "expressions", "cap"])
        rows = [(row["value_key"], row["key2"], row["value"]) for row in sheets["summary (2)"]]
        self.assertEqual(rows, [(name, j, k * k) for k, name in enumerate(names) for j in (1, 2)])

    def test_a_sweep_too_wide_for_a_sheet_goes_on_in_the_next(self):
        model = "param B = 1; var x[1..17000]; minimize sum((x - B)^2)"
        self.sep("sweep", "-", "B=1..2", "--steps", "1", "-o", "r.xlsx", given=model)
        self.assertEqual(
            [(row["B"], row["x[17000]"]) for row in workbooks.read(self.folder / "r.xlsx")["Points (2)"]],
            [(1, 1), (2, 2)],
        )

    def test_a_read_only_file_stays(self):
        self.write("r.csv", "mine").chmod(0o444)
        run = self.sep("-", "-o", "r.csv", given=MODEL)
        self.assertEqual((run.returncode, (self.folder / "r.csv").read_text()), (1, "mine"))
        self.assertIn("read-only", run.stderr)

    def test_ctrl_c_while_writing_leaves_nothing(self):
        self.write("m.sep", "var x[1..500000]; minimize sum((x - 1)^2)")
        with subprocess.Popen([SEP, "m.sep", "-o", "r.json"], cwd=self.folder, stdout=subprocess.DEVNULL) as run:
            while run.poll() is None and int(Path(f"/proc/{run.pid}/io").read_text().split()[3]) < 100_000:
                time.sleep(0.001)
            run.send_signal(signal.SIGINT)
        self.assertEqual((run.returncode, [path.name for path in self.folder.iterdir()]), (-signal.SIGINT, ["m.sep"]))

    def test_a_count_with_a_leading_zero_is_decimal(self):
        run = self.sep("sweep", "-", "B=2..12", "--steps", "010", "--threads", "08", "--json", given=MODEL)
        self.assertEqual(len(json.loads(run.stdout)["points"]), 11)


if __name__ == "__main__":
    unittest.main()
