"""sep-mpi on this machine's shared memory. Times are the whole of mpirun, from the tables to the written parts."""

import os
from pathlib import Path

import pandas
from jobs import MATCHING, write_pairs
from measure import Bench, duration, fastest_process, line, run

FILES = 12
PAIRS = 8 * 10**6
LOCAL = ("--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo")


def write_parts(bench: Bench, pairs: int, ridge: float) -> Path:
    write_pairs(bench, pairs, 300, ridge)
    table = pandas.read_csv(bench.folder / "pairs.csv")
    for part, rows in table.groupby(table.user.str[1:].astype(int) % FILES):
        rows.to_csv(bench.folder / f"pairs-{part:02}.csv", index=False)
    return bench.model(MATCHING.format(ridge=ridge).replace('"pairs.csv"', '"pairs-*.csv" split user'))


def on_ranks(bench: Bench, ranks: int, model: Path, *wrapper: str) -> list[str | Path]:
    launcher = ["mpirun", "--oversubscribe", *LOCAL, *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]
    return [*launcher, "-n", str(ranks), *wrapper, bench.build / "sep-mpi", model, "--json", "--brief", "--verbose"]


def peak_of_a_rank(bench: Bench, ranks: int, model: Path) -> int:
    log = bench.folder / "peaks"
    log.write_text("")
    run(*on_ranks(bench, ranks, model, "time", "--format=%M", "--append", f"--output={log}"))
    return 1024 * max(map(int, log.read_text().split()))


def seconds_on(bench: Bench, ranks: int, model: Path) -> float:
    command = [*on_ranks(bench, ranks, model), "-o", bench.folder / f"plan{ranks}-*.csv"]
    return min(fastest_process(*command).seconds for _ in range(3))


def across_ranks(bench: Bench) -> None:
    for kind, ridge in [("", 0.05), (", linear", 0)]:
        small = run(*on_ranks(bench, 2, write_parts(bench, PAIRS // 8, ridge))).result
        model, work = write_parts(bench, PAIRS, ridge), f"{PAIRS:,} pairs{kind}"
        whole = run(*bench.command(model)).result["objective"]
        results = [run(*on_ranks(bench, ranks, model)).result for ranks in (1, 2, 3, 4)]
        error = max(abs(result["objective"] / whole - 1) for result in results)
        line(f"{work}: objectives on 1 to 4 ranks", f"within {error:.1g}", "of sep's", "", "1e-9", error <= 1e-9)
        one, two = seconds_on(bench, 1, model), seconds_on(bench, 2, model)
        line("two ranks", duration(two), f"one {duration(one)}", f"{one / two:.2f}× faster", "1.6×", one >= 1.6 * two)
        own, alone = peak_of_a_rank(bench, 4, model), bench.peak_bytes(model)
        line(
            "the largest of four ranks",
            f"{own / 1e6:.0f} MB",
            f"sep {alone / 1e6:.0f} MB",
            f"{own / alone:.2f}",
            "1/3",
            3 * own < alone,
        )
        for what, per in [("reduced", " a step"), ("sent", " in all, for the core")]:
            large, few = (
                result["bytes"][what] / (result["steps"] if what == "reduced" else 1) for result in (results[1], small)
            )
            line(
                f"{what} by rank 0{per}",
                f"{large / 1e3:.0f} kB",
                f"an eighth of the users: {few / 1e3:.0f} kB",
                "",
                "no growth",
                large <= 1.5 * few,
            )
        print(f"| steps | {results[1]['steps']} | an eighth of the users: {small['steps']} | | |")
