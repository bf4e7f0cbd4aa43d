"""Running and timing the product, and the lines of the table."""

import json
import math
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas
from numpy.typing import NDArray

Array = NDArray[np.float64]
T = TypeVar("T")


@dataclass
class Run:
    output: str
    seconds: float

    @property
    def result(self) -> Any:
        return json.loads(self.output)


def run(*command: str | Path) -> Run:
    start = time.perf_counter()
    process = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if process.returncode != 0:
        raise SystemExit(f"{command} failed:\n{process.stdout}")
    return Run(process.stdout, time.perf_counter() - start)


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    value = work()
    return time.perf_counter() - start, value


def agree(ours: float, theirs: float, what: str) -> None:
    if not math.isclose(ours, theirs, rel_tol=1e-6):
        raise SystemExit(f"{what}: the answers differ, {ours!r} against {theirs!r}")


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-4 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def line(work: str, ours: str, theirs: str, ratio: str, goal: str, met: bool) -> None:
    print(f"| {work} | {ours} | {theirs} | {ratio} | {goal}{'' if met else ', **missed**'} |", flush=True)


def faster(work: str, ours: float, peers: Mapping[str, float], goal: float) -> None:
    """A line for the goal of being `goal` times as fast as the fastest peer."""
    ratio = min(peers.values()) / ours
    theirs = ", ".join(f"{name} {duration(seconds)}" for name, seconds in peers.items())
    line(work, duration(ours), theirs, f"{ratio:.1f}× faster", f"{goal:g}×", ratio >= goal)


def within(work: str, ours: float, name: str, theirs: float, goal: float) -> None:
    ratio = ours / theirs
    line(work, duration(ours), f"{name} {duration(theirs)}", f"{ratio:.1f}× as long", f"{goal:g}×", ratio <= goal)


def under(work: str, ours: float, goal: float, theirs: str = "") -> None:
    line(work, duration(ours), theirs, "", duration(goal), ours < goal)


@dataclass
class Bench:
    build: Path
    folder: Path
    files: list[Path]

    def kernels(self, *arguments: str | Path) -> dict[str, float]:
        lines = run(self.build / "tests/sep_kernels", *arguments).output.splitlines()
        return {name: float(value) for name, value in map(str.split, lines)}

    def table(self, name: str, columns: Mapping[str, NDArray[Any]]) -> Path:
        pandas.DataFrame(columns).to_csv(self.folder / name, index=False)
        return self.folder / name

    def model(self, text: str) -> Path:
        path = self.folder / "model.sep"
        path.write_text(text)
        return path

    def process(self, model: Path, threads: int = 1, runs: int = 5, options: Sequence[str] = ()) -> Run:
        """The fastest of several whole processes."""
        command: tuple[str | Path, ...] = (
            self.build / "sep",
            model,
            "--json",
            "--brief",
            f"--threads={threads}",
            *options,
        )
        return min((run(*command) for _ in range(runs)), key=lambda one: one.seconds)

    def peak_bytes(self, model: Path) -> int:
        """By GNU time, as a child of this process would start from this process's own peak."""
        log = self.folder / "peak"
        run("time", "--format=%M", f"--output={log}", self.build / "sep", model, "--brief")
        return 1024 * int(log.read_text())

    def solve(self, model: Path, runs: int = 5) -> tuple[float, float]:
        """The least time to solve and certify, on one thread in a cold process, and the objective."""
        results = [self.process(model, runs=1).result for _ in range(runs)]
        return min(one["seconds"]["solve"] + one["seconds"]["check"] for one in results), results[0]["objective"]
