"""The wheel in an environment that has only what it requires."""

import importlib.util
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np
import sepopt

ROOT = Path(__file__).resolve().parents[2]
COMMAND = Path(sys.executable).with_name("sep")
PACKAGE = Path(sepopt.__file__).parent


class Alone(unittest.TestCase):
    def test_values_are_arrays(self):
        self.assertIsNone(importlib.util.find_spec("pandas"))
        text = "table t key name; var x[t]; minimize sum(t.w*x^2); total: sum(x) = 3"
        result = sepopt.Model(text, t={"name": ["b", "a"], "w": np.array([1, 2])}).solve()
        self.assertIsInstance(result.value("x"), np.ndarray)
        self.assertEqual((result.value("x").tolist(), result.price("total")), ([2, 1], 4))
        self.assertRaisesRegex(ImportError, "pip install pandas", result.to_frame)

    def test_both_find_the_highs_that_came_with_them(self):
        model = ROOT / "examples/unit-commitment.sep"
        self.assertIn("HiGHS", sepopt.load(model).solve().method)
        self.assertIn(str(PACKAGE / "libhighs.so"), Path("/proc/self/maps").read_text())
        self.assertIn("HiGHS", subprocess.check_output([COMMAND, model], text=True))

    def test_they_need_only_the_runtimes_from_the_system(self):
        for binary in (COMMAND, *PACKAGE.glob("_core*.so")):
            lines = subprocess.check_output(["ldd", binary], text=True).splitlines()
            outside = {line.split()[0].split(".")[0] for line in lines if "=>" in line and str(PACKAGE) not in line}
            self.assertLessEqual(outside, {"libc", "libm", "libstdc++", "libgcc_s"})

    def test_the_versions_agree(self):
        self.assertEqual(subprocess.check_output([COMMAND, "--version"], text=True), f"sep {sepopt.__version__}\n")
        self.assertTrue(list(PACKAGE.parent.glob(f"sepopt-{sepopt.__version__}.dist-info")))
        (pin,) = [line.split()[0] for line in (ROOT / ".build/highs.txt").read_text().splitlines() if "==" in line]
        self.assertIn(pin, (ROOT / "pyproject.toml").read_text())

    def test_a_build_without_a_library_says_what_to_install(self):
        lacking = ["cmake", "-S", ROOT, "-B", "lacking", "-DSKBUILD=2", "-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON"]
        said = subprocess.run(lacking, capture_output=True, text=True).stderr
        self.assertRegex(said, "sudo apt-get install g.. .*libhwy-dev .*python3-dev")


unittest.main()
