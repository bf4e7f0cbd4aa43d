"""Builds examples/embed outside the checkout, in each of the ways that a host can take sep in."""

import os
import shutil
import subprocess
import unittest

from harness import ROOT, SEP, InFolder

OUTPUTS = {"list_names": "x2 at column 17", "resolve": "x1 = 6\nprice = 16\n", "own_cost": "2 3 5 at price 1.1752\n"}
NO_SOLVER_DEPENDENCIES = [
    "-DPARSER_ONLY=ON",
    *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("hwy", "Eigen3")),
]


class Packaging(InFolder):
    def call(self, *command):
        run = subprocess.run(command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        self.assertEqual(run.returncode, 0, run.stdout)
        return run.stdout

    def build_hosts(self, name, *options):
        shutil.copytree(ROOT / "examples/embed", self.folder / "hosts", dirs_exist_ok=True)
        self.call("cmake", "-S", "hosts", "-B", name, *options)
        self.call("cmake", "--build", name, "--parallel", str(os.cpu_count()))
        for program in ["list_names"] if "-DPARSER_ONLY=ON" in options else OUTPUTS:
            self.assertIn(OUTPUTS[program], self.call(f"{name}/{program}"))
        self.assertEqual(list((self.folder / name).rglob("sep_tests*")), [])

    def test_find_package(self):
        self.call("cmake", "--install", SEP.parent, "--prefix", "prefix")
        self.assertIn("3951.04545455", self.call("prefix/bin/sep", "prefix/share/doc/sep/examples/paper-2.sep"))
        self.build_hosts("whole", f"-DCMAKE_PREFIX_PATH={self.folder}/prefix")
        self.build_hosts("parser", f"-DCMAKE_PREFIX_PATH={self.folder}/prefix", *NO_SOLVER_DEPENDENCIES)

    def test_an_optional_component_may_be_absent(self):
        self.call("cmake", "--install", SEP.parent, "--prefix", "prefix")
        self.write(
            "host/CMakeLists.txt",
            "cmake_minimum_required(VERSION 3.22)\nproject(host CXX)\n"
            "find_package(sep REQUIRED COMPONENTS lang OPTIONAL_COMPONENTS runtime unheard_of)\n"
            'message("found ${sep_lang_FOUND} ${sep_runtime_FOUND} ${sep_unheard_of_FOUND}")\n',
        )
        configure = ["cmake", "-S", "host", f"-DCMAKE_PREFIX_PATH={self.folder}/prefix"]
        self.assertIn("found TRUE TRUE FALSE", self.call(*configure, "-B", "with"))
        self.assertIn("found TRUE FALSE FALSE", self.call(*configure, "-B", "without", *NO_SOLVER_DEPENDENCIES))

    def test_add_subdirectory(self):
        self.build_hosts("parser", f"-DSEP_FOLDER={ROOT}", *NO_SOLVER_DEPENDENCIES)

    def test_fetch_content(self):
        shutil.copytree(
            ROOT, self.folder / "origin", ignore=shutil.ignore_patterns(".git", "build", "build-*", ".*_cache")
        )
        git = ["git", "-C", "origin", "-c", "user.name=test", "-c", "user.email=test", "-c", "commit.gpgsign=false"]
        for arguments in (["init", "--initial-branch=main"], ["add", "."], ["commit", "--message=copy"]):
            self.call(*git, *arguments)
        self.build_hosts("whole", f"-DSEP_GIT={(self.folder / 'origin').as_uri()}")

    @unittest.skipUnless(shutil.which("dpkg-deb"), "this is not Debian or Ubuntu")
    def test_debian_package(self):
        self.call("cpack", "--config", SEP.parent / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends")
        self.assertIn("libc6", depends)
        self.assertEqual("libedit" in depends, "libedit" in self.call("ldd", SEP))
        self.call("dpkg-deb", "--extract", package, "root")
        if os.path.exists("/usr/share/doc/libedit-dev/copyright"):
            self.assertIn("Copyright", (self.folder / "root/usr/share/doc/sep/notices/libedit-dev").read_text())
        self.assertIn("optimal", self.call("root/usr/bin/sep", ROOT / "examples/dispatch.sep"))
        self.assertIn("HiGHS", self.call("root/usr/bin/sep", ROOT / "examples/unit-commitment.sep"))
        self.assertIn("MIT", (self.folder / "root/usr/share/doc/sep/notices/highs").read_text())
        self.assertTrue((self.folder / "root/usr/share/man/man1/sep.1").exists())
        complete = "source root/usr/share/bash-completion/completions/sep;"
        complete += 'COMP_WORDS=(sep sw); COMP_CWORD=1; _sep; echo "$COMPREPLY"'
        self.assertEqual(self.call("bash", "-c", complete), "sweep\n")


unittest.main()
