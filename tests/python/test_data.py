"""Data on its way in and out."""

import datetime
import decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sepopt

SPLIT = "table t key name; var x[t] >= 0; minimize sum(t.w*x^2); total: sum(x) = 7"
DAYS = [datetime.date(2027, 4, day) for day in (7, 5, 6)]
FRAMES = [
    dict,
    pd.DataFrame,
    pl.DataFrame,
    pa.table,
    lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    lambda columns: pd.DataFrame(columns).convert_dtypes(),
]


def split(frame):
    return sepopt.Model(SPLIT, t=frame).solve().value("x")


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize(
    ("names", "keys"),
    [
        (["Oak", "Ésk 🌲", 'a,"b"'], None),
        ([30, 10, 20], None),
        (["007", "7", "07"], None),
        (["1E3", "2E5", "7"], None),
        ([2**60, 2**60 + 1, 5], [str(2**60), str(2**60 + 1), "5"]),
        (DAYS, ["2027-04-07", "2027-04-05", "2027-04-06"]),
        (
            [datetime.datetime(2027, 4, 5, hour) for hour in (0, 1, 2)],
            [f"2027-04-05 0{hour}:00:00" for hour in (0, 1, 2)],
        ),
    ],
)
def test_keys_come_back_in_order(frame, names, keys):
    x = split(frame({"name": names, "w": [1, 2, 4]}))
    assert (x.index.name, x.index.tolist(), x.tolist()) == ("name", keys or names, [4, 2, 1])


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"name": pd.Categorical(["b", "a"], ["a", "unused", "b"]), "w": pd.Categorical([3, 4])}),
        pd.DataFrame({"w": [decimal.Decimal(3), decimal.Decimal(4)]}, pd.Index(["b", "a"], name="name")),
        pd.DataFrame({"name": ["z", "b", "y", "a"], "w": np.float32([9, 0.3, 9, 0.4])}).iloc[1::2],
        pl.DataFrame({"name": ["b", "a"], "w": ["3", "4"]}, schema_overrides={"name": pl.Categorical}).lazy(),
        pa.table({"name": pa.chunked_array([["z", "b"], ["a"]]), "w": [9, 3, 4]}).slice(1),
        pa.table({"name": pa.array(["b", "a"]).dictionary_encode(), "w": [3, 4]}).to_batches()[0],
        {
            "name": pd.Series(["b", "a", "b"]).unique(),
            "w": pd.array([0.3, 0.4], "Float32"),
            "unused": pd.arrays.SparseArray([0, 1]),
        },
        np.array([("b", 3), ("a", 4)], [("name", "U1"), ("w", ">i2")]),
    ],
)
def test_other_ways_to_hold_a_column(frame):
    assert split(frame).to_dict() == pytest.approx({"b": 4, "a": 3}, rel=1e-14)


@pytest.mark.parametrize("frame", FRAMES)
def test_missing_values_are_blank_cells(frame):
    gappy = frame({"name": ["a", "b"], "w": [3, None]})
    with pytest.raises(
        sepopt.ModelError, match=r"a cell is empty where a number is needed \(column `w` of t, at position 1"
    ):
        split(gappy)
    assert sepopt.Model(SPLIT.replace("t.w", "default(t.w, 4)"), t=gappy).solve().value("x").tolist() == pytest.approx(
        [4, 3]
    )
    with pytest.raises(sepopt.ModelError, match="empty where a key is needed"):
        split(frame({"name": ["a", None], "w": [3, 4]}))


def test_a_frame_is_copied_and_its_text_obeys_decimal():
    frame = {"name": ["a", "b"], "w": ["1,500", "2,000"]}
    model = sepopt.Model(SPLIT.replace("name", 'name decimal ","'), t=frame)
    frame["w"][0] = "9"
    assert model.solve().objective == pytest.approx(42)


def test_a_row_of_totals_draws_a_warning():
    with pytest.warns(sepopt.ModelWarning, match="looks like a total"):
        split({"name": ["a", "b", "c", "Total"], "w": [12, 31, 57, 100]})


@pytest.mark.parametrize(
    "w",
    [
        [3, 4],
        (3.0, 4.0),
        np.array([3, 4]),
        pd.Series([3, 4]),
        pl.Series([3, 4]),
        pa.array([3, 4]),
        pd.Series({"a": 4, "b": 3}),
        {"a": 4, "b": 3},
    ],
)
def test_a_parameter_is_matched_by_key_or_else_by_position(w):
    text = "table t key name; param w[t]; var x[t]; minimize sum(w*x^2); sum(x) = 7"
    assert sepopt.Model(text, t={"name": ["b", "a"]}, w=w).solve().value("x").to_dict() == pytest.approx(
        {"b": 4, "a": 3}
    )


@pytest.mark.parametrize("key", ["", "key name"])
def test_a_series_follows_the_row_labels_of_its_frame(key):
    whole = pd.DataFrame({"name": list("abcd"), "w": [99.0, 10, 30, 20]})
    text = f"table t {key}; param w[t]; var x[t]; minimize sum((x - w + t.w)^2)"
    for rows, w in [(whole[1:].sort_values("w"), whole.w[1:]), (whole.sort_values("w"), whole.w)]:
        model = sepopt.Model(text, w=w, t=rows)
        assert not model.solve().value("x").any()
        model.update(t=rows[::-1])
        assert not model.solve().value("x").any()


def test_an_index_that_could_be_keys_or_rows_is_refused():
    text, t, w = (
        "table t key k; param w[t]; var x[t]; minimize sum((x - w)^2)",
        {"k": [2, 0, 1]},
        pd.Series([0, 10, 20]),
    )
    with pytest.raises(sepopt.ModelError, match="keys or its rows"):
        sepopt.Model(text, t=t, w=w)
    assert sepopt.Model(text, t=t, w=w.rename_axis("k")).solve().value("x").to_dict() == w.to_dict()


@pytest.mark.parametrize("keys", [pd.date_range("2027-01-01", periods=3, freq="12h"), [2**60, 2**60 + 1, 7]])
def test_a_parameter_picks_its_own_key(keys):
    text = "table t key k; param d; minimize (x - sum(i.v for i in t if i.k = d))^2"
    assert sepopt.Model(text, d=keys[0], t={"k": keys, "v": [1, 2, 4]}).solve().value("x") == 1


def test_a_float_beside_text_is_never_thousands():
    with pytest.raises(sepopt.ModelError, match="decimal"):
        split({"name": ["a", "b"], "w": [1.234, "2,5"]})


def test_parameters_of_two_indices():
    text = 'set I = ["p", "q"]; set T = 1..3; param c[I, T]; var x[I, T]; minimize sum((x - c)^2)'
    frame = pd.DataFrame([[1.0, 2, 3], [4, 5, 6]], ["p", "q"], [1, 2, 3])
    for c in (
        frame.to_numpy(),
        frame.to_numpy().tolist(),
        frame.iloc[::-1, ::-1],
        frame.stack().iloc[::-1],
        frame.stack().to_dict(),
    ):
        x = sepopt.Model(text, c=c).solve().value("x")
        assert (x.index.names, x.unstack().to_dict()) == (["I", "T"], frame.to_dict())


def test_text_and_dates_are_never_expressions():
    text = "table t key day; param chosen; minimize (x - t.w[chosen])^2"
    model = sepopt.Model(text, t={"day": np.array(DAYS, "M8[ns]"), "w": [1, 2, 3]})
    for chosen in ("2027-04-05", DAYS[1], pd.Timestamp(DAYS[1]), np.datetime64(DAYS[1])):
        model.update(chosen=chosen)
        assert model.solve().value("x") == 2


@pytest.mark.parametrize(
    ("data", "error", "cause"),
    [
        ({"weights": 1}, sepopt.ModelError, "did you mean `weight`"),
        ({"weight": float("nan")}, sepopt.ModelError, "has no number"),
        ({"weight": None}, sepopt.ModelError, "has no number"),
        ({"weight": {"a": 1, "b": None}}, sepopt.ModelError, r"no number at \[b\]"),
        ({"weight": pd.Series([1, 2], ["a", "a"])}, sepopt.ModelError, "`a` appears twice"),
        ({"weight": {"a": 1, "z": 2}}, sepopt.ModelError, "only one has `z`"),
        ({"weight": [[1], [2, 3]]}, TypeError, "rows of one length"),
        ({"weight": 1j}, TypeError, "not complex"),
        ({"weight": pl.DataFrame({"a": [1, 2]})}, TypeError, "no keys"),
        ({"t": {"name": pd.Series(["a", "b"]), "w": pd.Series([1, 2])[::-1]}}, TypeError, "different indexes"),
        ({"t": 5}, TypeError, "a table is"),
        ({"t": {"name": "ab"}}, TypeError, "column `name`"),
        ({"t": {"name": ["a"], "w": [1, 2]}}, sepopt.ModelError, "same length"),
        ({"t": {"name": []}}, sepopt.ModelError, "no rows"),
    ],
)
def test_bad_data_says_why(data, error, cause):
    text = "table t key name; param weight[t]; var x[t]; minimize sum(weight*x^2)"
    with pytest.raises(error, match=cause):
        sepopt.Model(text, **{"t": {"name": ["a", "b"]}, "weight": 1} | data).solve()
