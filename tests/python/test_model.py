"""Solving, and what comes of it."""

import doctest
import json
import multiprocessing
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import sepopt

ROOT = Path(__file__).resolve().parents[2]
MODEL = "param B = 9; minimize x1^2 + 2*x2^2; let gap = x1 - x2; total: sum(x) = B; 0 <= x1 <= 8; 1 <= x2 <= 10"
# Whole numbers without bounds that never add up, so the search goes on until it is stopped.
ENDLESS = "var a, b, c integer; minimize a^2 + b^2 + c^2; a - 2*b = 0; a - 2*c = 1"
LARGE = "set J = 1..300000; param B = 1; var x[J] >= 0; minimize sum(j*x[j]^2 for j in J); sum(x) = B"


def test_a_result_outlives_an_update():
    model = sepopt.Model(MODEL)
    before = model.solve()
    model.update(B=14)
    after = model.solve()
    assert (before.objective, before.value("gap"), before.value("total"), before.price("total")) == (54, 3, 9, 12)
    assert (after.objective, after.value("x1"), after.price("x").tolist()) == (136, 8, pytest.approx([-8, 0]))
    assert after.to_frame().loc["x1"].tolist() == pytest.approx([8, 0, 8, 16, -8])
    assert after.to_frame("total")["price"].tolist() == pytest.approx([24])
    assert after.certificate.kind == "dual bound" and after.bound == pytest.approx(136)
    with pytest.raises(sepopt.NoValueError, match="did you mean `total`"):
        after.price("totl")


@pytest.mark.parametrize(
    ("text", "cause"),
    [("minimize 2x", "2\\*x"), ("var x; minimize y", "`y` is not defined"), ("minimize sin(x*y)", "not separable")],
)
def test_a_wrong_model_raises_its_diagnostic(text, cause):
    with pytest.raises(sepopt.ModelError, match=f"(?s)error: .*{cause}") as caught:
        sepopt.Model(text).solve()
    assert f"1 | {text}" in str(caught.value)
    assert pickle.loads(pickle.dumps(caught.value)).diagnostics[0].line == 1


@pytest.mark.parametrize(
    ("text", "status"), [(f"{MODEL}; x1 >= 9", "infeasible"), ("minimize x1 + x2^2", "unbounded"), (ENDLESS, "stopped")]
)
def test_a_result_without_a_point(text, status):
    result = sepopt.Model(text).solve(time_limit=0.2)
    assert (result.status, result.has_values, status in repr(result)) == (status, False, True)
    for ask in (lambda: result.objective, lambda: result.value("x1"), lambda: result.price("total"), result.to_frame):
        with pytest.raises(sepopt.NoValueError, match=status):
            ask()


def test_explain_sweep_and_scenarios():
    model = sepopt.Model(MODEL)
    assert "12" in model.explain("total")
    with pytest.raises(sepopt.ModelError, match="nothing"):
        model.explain("nothing")
    sweep = model.sweep("B", 9, 21, steps=2)
    assert sweep.to_frame()["status"].to_dict() == {9: "optimal", 15: "optimal", 21: "infeasible"}
    assert sweep.to_frame().loc[15, ["objective", "price(total)", "x2"]].tolist() == pytest.approx([162, 28, 7])
    assert sweep.breakpoints[0] == (pytest.approx(12), "x1", "reaches upper")
    cases = model.scenarios(pd.DataFrame({"B": [12, 99, None]}, ["peak", "never", "today"])).to_frame()
    assert cases["status"].tolist() == ["optimal", "infeasible", "optimal"]
    assert cases["x1"].dropna().to_dict() == {"peak": 8, "today": 6}
    with pytest.raises(sepopt.ModelError, match="`b2`"):
        model.scenarios(pd.DataFrame({"b2": [5, 6], "B": [1, 2]}, ["low", "high"]))
    assert model.solve().objective == 54


def test_files(tmp_path):
    model = sepopt.Model(MODEL, B=12)
    model.solve().save(tmp_path / "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text())["objective"] == 96
    model.save(tmp_path / "model.sep")
    assert sepopt.load(tmp_path / "model.sep").solve().objective == 96
    with pytest.raises(sepopt.ModelError, match="keys"):
        sepopt.Model("param w; minimize x^2", w={"a": 1}).save(tmp_path / "keyed.sep")
    with pytest.raises(sepopt.ModelError, match="absent.sep"):
        sepopt.load(tmp_path / "absent.sep")


def test_a_notebook_gets_the_report_and_keys_stay_text():
    text = "table t key name; var x[t]; minimize sum((x - 1)^2)"
    page = sepopt.Model(text, t={"name": ['"><script>']}).solve()._repr_html_()
    assert "optimal" in page and "&amp;#60;script&amp;#62;" in page and page.count("<") == 2


def test_a_callback_sees_progress_and_can_end_the_solve():
    seen, model = [], sepopt.Model(ENDLESS)

    def watch(progress):
        seen.append(progress)
        if len(seen) == 5:
            model.solve()

    with pytest.raises(RuntimeError, match="callback"):
        model.solve(progress=watch, time_limit=60)
    assert len(seen) == 5 and seen[0].method and seen[-1].seconds >= seen[0].seconds
    assert model.solve(time_limit=0).status == "stopped"


@pytest.mark.parametrize("other", ["os", "polars"])  # Polars puts its own handler before Python's
def test_other_threads_run_and_ctrl_c_stops_it(other):
    # The timer can fire only if the solve has let go of the GIL. A background job starts with the signal ignored.
    program = f"""import os, signal, threading, sepopt
signal.signal(signal.SIGINT, signal.default_int_handler)
import {other}
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
sepopt.Model("{ENDLESS}").solve()"""
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=300).stderr
    assert "in solve" in said and said.endswith("KeyboardInterrupt\n")


def solve_large(total):
    return sepopt.Model(LARGE, B=total).solve(threads=2).objective, sepopt.load(
        ROOT / "examples/unit-commitment.sep"
    ).solve().objective


def test_forked_processes_solve_after_their_parent():
    own = solve_large(2)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(solve_large, [2, 2]).get(timeout=120) == [own, own]


def test_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for module in (sepopt, sepopt._model, sepopt._result):
        failed, tried = doctest.testmod(module)
        assert tried > 0 and failed == 0
    for page in ("README.md", "docs/python.md"):
        session = "\n".join(re.findall(r"^```pycon\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S))
        example = doctest.DocTestParser().get_doctest(session, {}, page, page, 0)
        failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS).run(example)
        assert tried > 0 and failed == 0
