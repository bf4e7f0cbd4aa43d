"""Running and timing the product, and the lines of the table."""

import json
import math
import subprocess
import time
from collections.abc import Callable, Mapping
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


def fastest(work: Callable[[], tuple[float, T]]) -> tuple[float, T]:
    """The one rule for sep and its peers: the best of five runs, or of as many as start within five seconds."""
    runs = [work()]
    while len(runs) < 5 and sum(seconds for seconds, _ in runs) < 5:
        runs.append(work())
    return min(runs, key=lambda one: one[0])


def fastest_process(*command: str | Path) -> Run:
    def once() -> tuple[float, Run]:
        done = run(*command)
        return done.seconds, done

    return fastest(once)[1]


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
    patience: float  # the seconds after which a peer is stopped on a large job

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

    def command(self, model: Path, *options: str, threads: int = 1) -> list[str | Path]:
        return [self.build / "sep", model, "--json", "--brief", f"--threads={threads}", *options]

    def process(self, model: Path, *options: str) -> Run:
        return fastest_process(*self.command(model, *options))

    def peak_bytes(self, model: Path) -> int:
        """By GNU time, as a child of this process would start from this process's own peak."""
        log = self.folder / "peak"
        run("time", "--format=%M", f"--output={log}", self.build / "sep", model, "--brief")
        return 1024 * int(log.read_text())

    def solve(self, model: Path) -> tuple[float, float]:
        """The least time to solve and certify, on one thread in a cold process, and the objective."""

        def once() -> tuple[float, float]:
            result = run(*self.command(model)).result
            return result["seconds"]["solve"] + result["seconds"]["check"], result["objective"]

        return fastest(once)


def grows_linearly(bench: Bench, name: str, model_of: Callable[[int], Path], n: int) -> None:
    (less, low), (more, high) = (
        (bench.process(path).seconds, bench.peak_bytes(path)) for path in map(model_of, (n, 10 * n))
    )
    ours, theirs = f"{duration(more)}, {high / 1e6:.0f} MB", f"a tenth: {duration(less)}, {low / 1e6:.0f} MB"
    ratios = f"{more / less:.1f}× the time, {high / low:.1f}× the memory"
    line(f"{10 * n:,} {name}", ours, theirs, ratios, "about 10×", max(more / less, high / low) < 15)
