import os
import pty
import re
import select
import signal
import time
import unittest
from pathlib import Path

from harness import ENDLESS, MODEL, ROOT, SEP, InFolder


class Terminal:
    """The command on a real pseudo-terminal."""

    def __init__(self, folder, *arguments, **environment):
        self.seen = b""
        self.pid, self.descriptor = pty.fork()
        if self.pid == 0:
            os.chdir(folder)
            environment["LSAN_OPTIONS"] = f"suppressions={ROOT / 'tests/command/leaks.txt'}:print_suppressions=0"
            os.execve(SEP, [SEP, *arguments], {"TERM": "xterm", "XDG_STATE_HOME": str(folder)} | environment)

    def send(self, keys):
        os.write(self.descriptor, keys.encode())

    def interrupt_typing(self):
        """Ctrl-C ends a read, so wait until the command sleeps in one, as it would long before a person typed."""
        while Path(f"/proc/{self.pid}/stat").read_text().split()[2] in "RD":
            time.sleep(0.01)
        self.send("\x03")

    def expect(self, pattern):
        """Returns the output up to the end of the match, which is then used up."""
        deadline = time.monotonic() + 60
        while not (match := re.search(pattern.encode(), self.seen)):
            if not select.select([self.descriptor], [], [], max(0, deadline - time.monotonic()))[0]:
                raise AssertionError(f"no {pattern!r} in {self.seen!r}")
            self.seen += os.read(self.descriptor, 4096)
        output, self.seen = self.seen[: match.end()], self.seen[match.end() :]
        return output.decode()

    def enter(self, keys, prompt="sep> "):
        self.send(keys + "\r")
        return self.expect(r"\n[\s\S]*?" + re.escape(prompt))

    def exit_code(self):
        code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        self.pid = None
        return code

    def close(self):
        if self.pid:
            os.kill(self.pid, signal.SIGKILL)
            self.exit_code()
        os.close(self.descriptor)


class OnATerminal(InFolder):
    def start(self, *arguments, prompt="sep> ", **environment):
        terminal = Terminal(self.folder, *arguments, **environment)
        self.addCleanup(terminal.close)
        terminal.opening = terminal.expect(prompt)
        return terminal

    def test_a_re_solve_says_what_moved(self):
        self.write("m.sep", MODEL)
        terminal = self.start("-i", "m.sep")
        self.assertIn("objective = 54", terminal.enter("solve"))
        terminal.enter("param B = 14")
        self.assertIn("solve it first", terminal.enter("x1"))
        output = terminal.enter(":solve")
        for change in ("objective: 54 -> 136", "price of total: 12 -> 24", "x1 reached its upper bound"):
            self.assertIn(change, output)

    def test_an_unfinished_statement_continues_and_ctrl_c_clears_it(self):
        terminal = self.start()
        terminal.enter("minimize (λ -", "...> ")
        terminal.enter("2)^2")
        terminal.enter("λ >= (", "...> ")
        terminal.send("5")
        terminal.expect("5")
        terminal.interrupt_typing()
        terminal.expect("sep> ")
        terminal.enter("solve")
        self.assertIn("\n2\r\n", terminal.enter("λ"))

    def test_a_pasted_model_works(self):
        terminal = self.start()
        terminal.send("minimize x^2\r\t+ y^2\rsubject to\r  x + y\r    = 4;\rsolve\r")
        self.assertNotIn("error", terminal.expect("objective = 8"))

    def test_ctrl_c_stops_a_solve_and_keeps_the_model(self):
        terminal = self.start()
        terminal.enter(ENDLESS)
        terminal.send("solve\r")
        terminal.expect(r"branch and bound \d+: best none, bound")
        terminal.send("\x03")
        terminal.expect(r"interrupted[\s\S]*sep> ")
        self.assertIn("var a, b, c integer", terminal.enter(":list"))

    def test_ctrl_c_stops_the_command(self):
        self.write("m.sep", ENDLESS)
        terminal = self.start("m.sep", prompt="branch and bound")
        terminal.send("\x03")
        terminal.expect("interrupted")
        self.assertEqual(terminal.exit_code(), 5)

    def test_completion(self):
        self.write("data/plants.csv", "name,capacity\na,5\n")
        terminal = self.start()
        terminal.enter('table plants = "data/plants.csv"')
        for typed, completed in [
            (":expl", "ain"),
            ("sum(pla", "nts"),
            ("plants.c", "apacity"),
            ("g.c", "apacity"),
            ('plants[1, "ca', 'pacity"'),
            (":load data/p", "lants.csv"),
        ]:
            terminal.send(typed + "\t")
            terminal.expect(completed)
            terminal.interrupt_typing()
            terminal.expect(r"\^C\r\nsep> ")

    def test_history_lasts_and_unsaved_work_is_mentioned(self):
        terminal = self.start()
        terminal.enter("param remembered = 6*7")
        terminal.send("\x04")
        terminal.expect(r"unsaved changes[\s\S]*sep> ")
        terminal.send("\x04")
        self.assertEqual(terminal.exit_code(), 0)
        again = self.start()
        again.enter("\x1b[A")
        self.assertIn("42", again.enter("remembered"))

    def test_save_asks_before_replacing_another_file(self):
        other = self.write("other.sep", "precious")
        terminal = self.start()
        terminal.enter("minimize x^2")
        self.assertIn("save again", terminal.enter(":save other.sep"))
        self.assertEqual(other.read_text(), "precious")
        terminal.enter(":save other.sep")
        self.assertEqual(other.read_text(), "minimize x^2;\n")

    def test_a_changed_table_is_read_again(self):
        self.write("t.csv", "c\n1\n")
        terminal = self.start()
        terminal.enter('table t = "t.csv"; minimize (x - t.c[1])^2 + x')
        self.assertIn("objective = 0.75", terminal.enter("solve"))
        os.utime(self.write("t.csv", "c\n2\n"), (1, 1))
        self.assertIn("objective = 1.75", terminal.enter("solve"))

    def test_colour_unless_no_color(self):
        self.write("m.sep", "minimize 4x")
        self.assertIn("\x1b[1;31m", self.start("m.sep", prompt="help").opening)
        self.assertNotIn("\x1b", self.start("m.sep", prompt="help", NO_COLOR="1").opening)


class OnAPipe(InFolder):
    def test_no_prompts_and_an_error_sets_the_exit_code(self):
        run = self.sep(given="param a = 2\na + 1\n")
        self.assertEqual((run.stdout, run.returncode), ("3\n", 0))
        run = self.sep(given="param a = 2\nparam a = 1/0\na\n")
        self.assertEqual((run.stdout, run.returncode), ("2\n", 1))

    def test_a_saved_model_keeps_comments_and_solves_anywhere(self):
        self.write("in/t.csv", "c\n1\n2\n")
        self.write(
            "in/m.sep",
            '# top\ntable t = "t.csv";  # data\nparam s = 1; # scale\nvar x[t];\nminimize sum((x - s*t.c)^2)\n# end\n',
        )
        self.write("out/keep", "")
        lines = "# why\ncap: sum(x) <= 3  # roof\nminimize sum((x - s*t.c)^2) + 1\n:save out/m.sep\n"
        self.assertEqual(self.sep("-i", "in/m.sep", "--set", "s=3", given=lines).returncode, 0)
        for comment in ("# top", "# data", "# scale", "# why", "# roof", "# end"):
            self.assertIn(comment, (self.folder / "out/m.sep").read_text())
        self.assertIn("objective = 19", self.sep(self.folder / "out/m.sep", cwd="/").stdout)

    def test_undoing_a_load_goes_back_to_the_first_file(self):
        first, second = self.write("a.sep", "minimize a^2;\n"), self.write("b.sep", "minimize b^2;\n")
        self.sep("-i", "a.sep", given="a >= 3\n:load b.sep\n:undo\n:save\n")
        self.assertEqual((first.read_text(), second.read_text()), ("minimize a^2;\na >= 3;\n", "minimize b^2;\n"))

    def test_slips_are_refused(self):
        run = self.sep(given="param a = 5\n-a\nminimize (x - a)^2\na = 6\n:drop a\n")
        self.assertEqual(run.stdout, "-5\n")
        self.assertRegex(run.stderr, r"write `param a = 6`[\s\S]*`a` cannot be dropped")

    def test_list_drop_undo_and_reset(self):
        run = self.sep(given="minimize x^2\nx >= 1\nx >= 2\n:drop 3\n:list\n:reset\n:undo\n:undo\n:list\n")
        self.assertEqual((run.stdout.count("2  x >= 1"), run.stdout.count("3  x >= 2")), (2, 1))


unittest.main()
