"""What the tests of the built command share. CTest names the command in SEP."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SEP = Path(os.environ.get("SEP", ROOT / "build" / "sep"))
MODEL = "param B = 9; minimize x1^2 + 2*x2^2; subject to total: sum(x) = B; 0 <= x1 <= 8; 1 <= x2 <= 10"
# Whole numbers without bounds that never add up, so the search goes on until it is stopped.
ENDLESS = "var a, b, c integer; minimize a^2 + b^2 + c^2; a - 2*b = 0; a - 2*c = 1"


class InFolder(unittest.TestCase):
    """Each test works in an empty folder of its own."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def sep(self, *arguments, given="", **options):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": self.folder} | options
        return subprocess.run([SEP, *arguments], input=given, encoding="utf-8", timeout=300, **streams)
