"""Runs the examples in the README and docs/.

A `console` block is a transcript: `$ ` starts a command, and `sep> ` a line typed into the REPL. A line `...` stands
for any output. A `sep` block is a model that must solve; if it starts with `# NAME.sep` it is saved under that name.
A `cpp` block must be the text of a program in examples/embed.
"""

import os
import re
import shutil
import subprocess
import unittest

from cluster import ENVIRONMENT
from harness import ROOT, SEP, InFolder

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


class Docs(InFolder):
    def check_transcript(self, transcript):
        if "$ mpirun" in transcript and not SEP.with_name("sep-mpi").exists():
            self.skipTest("MPI was not found")
        for step in re.split(r"^\$ ", transcript, flags=re.M)[1:]:
            command, *lines = step.splitlines()
            typed = [line[5:] for line in lines if line.startswith(("sep> ", "...> "))]
            shown = [line for line in lines if not line.startswith(("sep> ", "...> "))]
            environment = (ENVIRONMENT if "mpirun" in command else os.environ) | {
                "PATH": f"{SEP.parent}:{os.environ['PATH']}"
            }
            run = subprocess.run(
                ["bash", "-c", f"exec 2>&1; {command}"],
                input="\n".join(typed),
                stdout=subprocess.PIPE,
                cwd=self.folder,
                env=environment,
                text=True,
            )
            pattern = "".join(r"(.*\n)*?" if line == "..." else re.escape(line) + r"\n" for line in shown)
            self.assertTrue(re.fullmatch(pattern, run.stdout), f"{command} gave\n{run.stdout}")

    def test_examples(self):
        shutil.copytree(ROOT / "examples", self.folder / "examples")
        shutil.copy(ROOT / "examples/plants.csv", self.folder)
        for page in PAGES:
            for model in blocks(page, "sep"):
                named = re.match(r"# (\S+\.sep)\n", model)
                run = self.sep(self.write(named[1] if named else "model.sep", model))
                self.assertEqual((run.returncode, run.stderr), (0, ""), model)
            for transcript in blocks(page, "console"):
                with self.subTest(page=page.name):
                    self.check_transcript(transcript)

    def test_programs_are_the_tested_ones(self):
        programs = [path.read_text() for path in (ROOT / "examples/embed").glob("*.cpp")]
        shown = [block for page in PAGES for block in blocks(page, "cpp")]
        self.assertTrue(shown)
        for block in shown:
            self.assertIn(block, programs)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\(([^)#]+)", re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.S)):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")


unittest.main()
