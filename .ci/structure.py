"""Checks that includes run one way, that every small tolerance has a name, and that no two types share one."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# From the bottom up. A layer may include those before it. Layers that share a string may not include each other.
LAYERS = {
    "solvers": [
        "solvers",
        "base",
        "function",
        "problem",
        "linalg solvers/squares.hpp",
        "check",
        "presolve",
        "methods/corner methods/one_row methods/dual_newton methods/blocks methods/active_set methods/simplex "
        "methods/interior",
        "diagnose",
        "convex",
        "search split",
        "analysis solvers/analysis.hpp",
        "api solvers/solve.hpp",
    ],
    "runtime": [
        "lang solvers",
        "support",
        "tables",
        "model",
        "recognize",
        "audit",
        "rewrite",
        "result",
        "report",
        "explain",
        "session",
    ],
}


def layer_of(library: str, path: str) -> tuple[int, str]:
    """The rank of the most specific entry that holds the path, and that entry."""
    entries = [(rank, entry) for rank, layer in enumerate(LAYERS[library]) for entry in layer.split()]
    found = [(rank, entry) for rank, entry in entries if path == entry or path.startswith(entry + "/")]
    return max(found, key=lambda pair: len(pair[1]), default=(-1, ""))


def faults_in(library: str, name: str, lines: list[str]) -> Iterator[str]:
    rank, folder = layer_of(library, name)
    if not folder:
        yield "its folder is in no layer"
    for line in lines:
        if (include := re.match(r'#include "(?!sep/)(.*)"', line)) is not None:
            other_rank, other = layer_of(library, include[1])
            is_beside = other_rank == rank and other != folder and not other.endswith(".hpp")
            if not other or other_rank > rank or is_beside:
                yield f"it may not include {include[1]}"
        if re.search(r"\de-\d", line.partition("//")[0]) and "constexpr" not in line:
            yield f"name the tolerance in: {line.strip()}"


def types_defined_twice(library: str) -> Iterator[str]:
    """The linker would silently give both the members of one."""
    headers: dict[str, Path] = {}
    for file in sorted((ROOT / library).rglob("*.hpp")):
        for name in re.findall(
            r"^(?:class|struct|enum class) (\w+)(?: final)?(?: :[^{;]*)? \{", file.read_text(), re.M
        ):
            is_shared = file.parts[len(ROOT.parts) + 1] in ("src", "internal", "include") and "-inl" not in file.name
            if is_shared and headers.setdefault(name, file) != file:
                yield f"{file.relative_to(ROOT)}: {headers[name].relative_to(ROOT)} defines {name} too"


def main() -> int:
    faults = [
        f"{file.relative_to(ROOT)}: {fault}"
        for library in LAYERS
        for top in (ROOT / library / "src", ROOT / library / "internal")
        for file in sorted(top.rglob("*.?pp"))
        for fault in faults_in(library, file.relative_to(top).as_posix(), file.read_text().splitlines())
    ]
    faults += [fault for library in LAYERS for fault in types_defined_twice(library)]
    print("\n".join(faults) or "The layers are in order.")
    return 1 if faults else 0


sys.exit(main())
