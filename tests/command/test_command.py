import json
import os
import re
import resource
import socket
import subprocess
import unittest

from harness import ENDLESS, MODEL, ROOT, SEP, InFolder


class Command(InFolder):
    def test_threads_read_and_solve_to_the_same_bits(self):
        self.write("t.csv", "w,c\n" + "".join(f"{1 + j % 97 / 8:.6f},{j % 89 / 16:.6f}\n" for j in range(70_000)))
        model = 'table t = "t.csv"; var x[t] >= 0, <= 4; minimize sum(t.w*(x - t.c)^2); sum(x) = 1e5'
        runs = [self.sep("-", "--json", "--brief", f"--threads={count}", given=model) for count in (1, 3)]
        one, three = (json.loads(run.stdout) | {"seconds": None} for run in runs)
        self.assertEqual(one["status"], "optimal")
        self.assertEqual(one, three)

    def test_standard_input_may_be_a_socket_or_a_file_partly_read(self):
        ours, theirs = socket.socketpair()
        with ours, theirs, self.write("m.sep", "skipped!" + MODEL).open("rb", buffering=0) as file:
            ours.sendall(MODEL.encode())
            ours.shutdown(socket.SHUT_WR)
            file.seek(8)
            for source in (theirs, file):
                run = subprocess.run([SEP, "-"], stdin=source, capture_output=True, text=True)
                self.assertIn("optimal: objective = 54", run.stdout)

    def test_verbose_and_explain_show_what_was_tried(self):
        tried = r"one-row price search +certified +\S+ +\d+ +\d+\.\d\d\n"
        self.assertRegex(self.sep("-", "--verbose", given=MODEL).stdout, tried)
        self.assertRegex(self.sep("explain", "-", given=MODEL).stdout, tried)
        result = json.loads(self.sep("-", "-v", "--json", "--time-limit", "0.2", given=ENDLESS).stdout)
        self.assertEqual([result["attempts"][-1][key] for key in ("name", "outcome")], ["branch and bound", "stopped"])

    def test_a_sweep_lists_a_variable_that_moves_as_its_row_begins_to_bind(self):
        model = "param B = 1; var x, y >= 0, <= 5; minimize x^2 + 2*(y - 3)^2; c: 2*y - x <= 10 - B"
        found = json.loads(self.sep("sweep", "-", "B=0..6", "--json", given=model).stdout)["breakpoints"]
        self.assertEqual({tuple(e.values()) for e in found}, {(4, "x", "leaves lower"), (4, "c", "starts binding")})

    def test_every_status_has_its_exit_code_and_json(self):
        cases = [
            (MODEL, "optimal", 0),
            ("minimize 4x", "error", 1),
            ("minimize x*y", "unsupported", 1),
            (MODEL + "; x1 >= 9", "infeasible", 3),
            ("minimize x", "unbounded", 4),
            (ENDLESS, "stopped", 5),
        ]
        for model, status, code in cases:
            run = self.sep("-", "--json", *["--time-limit", "0.2"] * (status == "stopped"), given=model)
            result = json.loads(run.stdout)
            self.assertEqual((result["status"], run.returncode, run.stderr), (status, code, ""))
            self.assertEqual(bool(result["diagnostics"]), status != "optimal")

    def test_json_fields(self):
        result = json.loads(self.sep("-", "--json", "--set", "B=2*7", given=MODEL).stdout)
        first = {"name": "x1", "value": 8, "at": "upper", "price": -8, "marginal": 16, "lower": 0, "upper": 8}
        self.assertEqual(result["variables"][0], first)
        self.assertEqual(result["constraints"], [{"name": "total", "value": 14, "price": 24, "lower": 14, "upper": 14}])
        self.assertEqual((result["form"], result["objective"]), ("Cm=", 136))
        self.assertEqual(set(result["certificate"]), {"kind", "primal", "dual", "gap"})
        self.assertEqual(set(result["seconds"]), {"read", "solve", "check"})
        self.assertNotIn("variables", json.loads(self.sep("-", "--json", "--brief", given=MODEL).stdout))

    def test_wrong_use_is_exit_code_2(self):
        for arguments in (
            ["--nope"],
            ["a", "b"],
            ["m", "--set", "B"],
            ["m", "-o", "r.xls"],
            ["sweep", "m", "B=1"],
            ["--json"],
        ):
            self.assertEqual(self.sep(*arguments).returncode, 2, arguments)

    def test_users_text_stays_text(self):
        (self.folder / "t.csv").write_bytes(b'name,c\n"a\x1b[2J""\\\x07",1\n\x9b\xff,2\n')
        self.write("m.sep", 'table t = "t.csv" key name; var x[t]; minimize sum((x - t.c)^2); print x')
        names = [variable["name"] for variable in json.loads(self.sep("m.sep", "--json").stdout)["variables"]]
        self.assertEqual(names, ['x[a\x1b[2J"\\\x07]', "x[›ÿ]"])
        for arguments in (["m.sep"], ["m.sep", "--json"], ["explain", "m.sep", "x"]):
            self.assertNotRegex(self.sep(*arguments).stdout, "[\x00-\x09\x0b-\x1f]")

    def test_output_never_replaces_an_input(self):
        table = self.write("t.csv", "c\n1\n")
        self.write("m.sep", 'table t = "t.csv"; var x[t]; minimize sum((x - t.c)^2)')
        (self.folder / "link.csv").symlink_to(table)
        for name in ("t.csv", "./link.csv"):
            run = self.sep("m.sep", "-o", name)
            self.assertEqual((run.returncode, table.read_text()), (1, "c\n1\n"))
            self.assertIn("is an input", run.stderr)

    def test_another_code_page_draws_a_warning(self):
        for encoding, name, warned in [("cp1251", "Сибирь", True), ("cp1250", "Łódź", True), ("cp1252", "Köln", False)]:
            (self.folder / "t.csv").write_bytes(f"name,c\n{name},2\n".encode(encoding))
            run = self.sep("-", given='table t = "t.csv" key name; var x[t]; minimize sum((x - t.c)^2)')
            self.assertEqual((run.returncode, "code page" in run.stderr), (0, warned))

    def test_a_failed_write_keeps_the_old_file(self):
        old = self.write("r.csv", "old")
        run = self.sep(
            "-", "-o", "r.csv", given=MODEL, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))
        )
        self.assertEqual((run.returncode, old.read_text(), os.listdir(self.folder)), (1, "old", ["r.csv"]))
        self.assertIn("cannot write r.csv", run.stderr)

    def test_a_full_disk_or_a_closed_pipe_is_an_error(self):
        reader, writer = os.pipe()
        os.close(reader)
        with open("/dev/full", "w") as full, open(writer, "w") as closed:
            for target in (full, closed):
                run = self.sep("-", given=MODEL, stdout=target)
                self.assertEqual(run.returncode, 1)
                self.assertIn("cannot write to standard output", run.stderr)

    def test_running_out_of_memory_is_an_error(self):
        if b"__asan_init" in SEP.read_bytes():
            self.skipTest("the address sanitizer cannot run under a cap on memory")
        model = "var x[1..2e8]; minimize sum(x^2); sum(x) = 1"
        run = self.sep("-", given=model, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 29, 1 << 29)))
        self.assertEqual(run.returncode, 1)
        self.assertIn("not enough memory", run.stderr)

    def test_check_does_not_solve(self):
        result = json.loads(self.sep("check", "-", "--json", given=ENDLESS).stdout)
        self.assertEqual((result["status"], result["form"]), ("checked", "integer"))
        place = json.loads(self.sep("check", "-", "--json", given="minimize\n 4x").stdout)["diagnostics"][0]
        self.assertEqual((place["line"], place["column"], place["length"]), (2, 2, 2))

    def test_fmt(self):
        path = self.write("m.sep", "minimize  x ^ 2 # c")
        self.assertEqual(self.sep("fmt", "--check", "m.sep").returncode, 1)
        self.assertEqual(self.sep("fmt", "m.sep").returncode, 0)
        self.assertEqual(path.read_text(), "minimize x^2;  # c\n")
        self.assertEqual(self.sep("fmt", "--check", "m.sep").returncode, 0)

    def test_a_page_stays_small_for_many_variables(self):
        self.sep("-", "-o", "r.html", given="var x[j in 1..50000] >= 0, <= j; minimize sum(x^2); sum(x) = 1e9")
        self.assertLess((self.folder / "r.html").stat().st_size, 40_000)

    def test_the_manual_pages_and_completion_know_every_option(self):
        helps = "".join(self.sep(*command, "--help").stdout for command in ([], ["sweep"], ["fmt"]))
        for name in ("runtime/cli/sep.1", "runtime/cli/completion.bash", "docs/command.md"):
            text = (ROOT / name).read_text().replace("\\-", "-")
            self.assertEqual([option for option in re.findall(r"--[a-z-]+", helps) if option not in text], [], name)

    def test_the_textmate_grammar_tells_the_tokens_apart(self):
        rules = json.loads((ROOT / "lang/sep.tmLanguage.json").read_text())["patterns"]
        line, scopes, at = 'var x[1..2]; s.t. cap: sum(t.min) ≤ 1e-3 # "c"', [], 0
        while found := [
            (m.start(), i, m) for i, r in enumerate(rules) if (m := re.compile(r.get("match", "$^")).search(line, at))
        ]:
            _, index, match = min(found)
            scopes.append((match.group(), rules[index]["name"].split(".")[0]))
            at = match.end()
        for token in [
            ("var", "storage"),
            ("..", "keyword"),
            ("s.t.", "keyword"),
            ("cap", "entity"),
            ("sum", "support"),
            (".min", "variable"),
            ("1e-3", "constant"),
            ('# "c"', "comment"),
        ]:
            self.assertIn(token, scopes)


unittest.main()
