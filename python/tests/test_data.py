"""Whatever holds the numbers, the solver gets just those, or says why not."""
import decimal
import fractions

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import mgsolve

B = np.array([[3., 0, 1], [2, 5, 0]])
ECHO = "problem game([[1]])\nreport seen = A"


def seen(value, model=ECHO):
    return mgsolve.solve(model, {"A": value}).reports["seen"]


def refusal(value, model="problem game(A)"):
    with pytest.raises(mgsolve.ModelError) as caught:
        mgsolve.solve(model, {"A": value})
    return str(caught.value)


@pytest.mark.parametrize("table", [
    *(B.astype(t) for t in ["i1", ">u2", "i8", "u8", "f2", ">f4", ">f8", "g",
                            "O"]),
    B.tolist(), tuple(B), np.asfortranarray(B), np.repeat(B, 2, 1)[:, ::2],
    B[::-1, ::-1].copy()[::-1, ::-1], B.view(np.matrix), np.ma.array(B),
    memoryview(B), np.frombuffer(b"x" + B.tobytes(), offset=1).reshape(2, 3),
    [[fractions.Fraction(3), False, True], [decimal.Decimal(2), 5, 0]],
    np.rec.fromarrays(B.T, names="a,b,c"),
    *(kind(B).asformat(layout) for kind in (sp.coo_matrix, sp.coo_array)
      for layout in ["coo", "csr", "csc", "bsr", "dia", "dok", "lil"]),
    sp.coo_matrix(([1, 2, 1, 2, 5], ([0, 0, 0, 1, 1], [0, 0, 2, 0, 1]))),
    sp.csr_matrix(([1., 1, 2, 5, 2], [2, 0, 0, 1, 0], [0, 3, 5])),
    *(pd.DataFrame(B).astype(t) for t in [
        float, int, "Int64", "Float32", object, "category",
        pd.SparseDtype(float, 0), pd.SparseDtype(float),
        {0: "u1", 1: float, 2: "boolean"}]),
], ids=lambda table: type(table).__name__)
def test_tables_arrive_unchanged(table):
    assert np.array_equal(seen(table), B)


@pytest.mark.parametrize("value, want", [
    (np.float32(1.5), 1.5), (np.array(2), 2), (True, 1), (2 ** 60, 2. ** 60),
    (fractions.Fraction(1, 4), .25), (range(3), [0, 1, 2]),
    (B > 1, [[1, 0, 0], [1, 1, 0]]), (pd.Series([1, 2]), [1, 2]),
    (np.broadcast_to([1., 2], (2, 2)), [[1, 2], [1, 2]]),
    (sp.csr_matrix((1, 2)), [[0, 0]]),
    (sp.csr_matrix(([True, True], [0, 0], [0, 2]), (1, 2)), [[1, 0]]),
    ('"); report x = ("\n\\', '"); report x = ("\n\\'),
])
def test_other_values_arrive_unchanged(value, want):
    assert np.array_equal(seen(value), want)


@pytest.mark.parametrize("layout", [
    np.array, np.asfortranarray, np.float32, sp.csr_matrix, sp.csc_matrix])
def test_large_arrays_arrive_unchanged(layout):
    table = np.random.default_rng(1).integers(9, size=(700, 500)) * 1.
    model = "problem game([[1]])\nreport seen = A * (1..500)"
    assert np.array_equal(seen(layout(table), model), table @ range(1, 501))


@pytest.mark.parametrize("value, words", [
    (B * 1j, "complex"), (sp.csr_matrix(B * 1j), "complex"),
    ([[1, 2j]], "complex"), (np.ones((2, 2, 2)), "3 dimensions"),
    (np.ones((0, 3)), "empty"), (np.ones((3, 0)), "empty"), ([], "empty"),
    (pd.DataFrame(), "empty"), (np.nan, "NaN"),
    ([[1, 2], [3]], "row 2 is of length 1"),
    ([[1, "2"]], "row 1, column 2, '2' is not a real number"),
    ([[1, None]], "row 1, column 2 is missing"),
    (np.ma.masked_equal(B, 5), "row 2, column 2 is missing"),
    (list(np.ma.masked_equal(B, 5)), "row 2, column 2 is missing"),
    (np.where(B == 5, np.inf, B), "row 2, column 2 of `A` is inf"),
    (sp.csc_matrix([[1, np.nan]]), "row 1, column 2 is missing"),
    (np.array([[1, 2 ** 53 + 1]]), "column 2, a float64 cannot hold"),
    (np.array([[2 ** 64 - 1]], "u8"), "cannot hold"),
    ([[.5, 2 ** 53 + 1]], "cannot hold"), ([[10 ** 400]], "too large"),
    (pd.DataFrame({"a": [.5], "b": [2 ** 53 + 1]}), "cannot hold"),
    (pd.DataFrame({"a": pd.array([1, None], "Int64")}), "row 2, column 1"),
    (pd.DataFrame({"day": pd.to_datetime(["2020-01-01"])}), "dates"),
    (pd.Series([1, None], ["a", "b"]), 'entry 2 ("b") is missing'),
    (None, "NoneType"), ({"a": 1}, "dict"), ({1, 2}, "set"), (b"12", "bytes"),
])
def test_bad_data_is_refused_with_its_place(value, words):
    assert words in refusal(value)


def test_infinity_serves_as_a_bound():
    answer = mgsolve.solve(
        "max x in box(2, 0, top)\nobjective x[1] - x[2]\nsubject to x <= far",
        {"top": [3, np.inf], "far": np.inf})
    assert answer.value == pytest.approx(3)


def test_only_the_columns_in_use_must_be_numbers():
    frame = pd.DataFrame({"age": [1, 2], "city": ["x", "y"], "gap": [1, None]})
    model = 'problem game([[1]])\nreport seen = A[:, "{}"]'
    assert list(seen(frame, model.format("age"))) == [1, 2]
    assert "'x' is not a real number" in refusal(frame, model.format("city"))
    assert 'row 2, column 3 ("gap")' in refusal(frame, model.format("gap"))


@pytest.mark.parametrize("index", [
    ["a", "a"], ['"); x\n', "\ud800\0"], [10, 5], [1, "1"], [None, np.nan],
    pd.to_datetime(["2020-01-01", "2020-01-02"]), pd.RangeIndex(1, 3),
    pd.MultiIndex.from_tuples([("a", 1), ("a", 2)]),
    pd.interval_range(0, 2), pd.CategoricalIndex(["u", "v"], name="kind"),
])
def test_labels_come_back_as_they_were(index):
    frame = pd.DataFrame([[3, -1], [-2, 1]], index, ["l", "r"])
    row = mgsolve.game(frame)["row"]
    pd.testing.assert_index_equal(row.index, frame.index)
    assert list(row) == pytest.approx([3 / 7, 4 / 7])


def test_rows_and_columns_that_are_spelt_alike_keep_their_own_labels():
    answer = mgsolve.game(pd.DataFrame(np.eye(2), [1, 2], ["1", "2"]))
    assert list(answer["row"].index) == [1, 2]
    assert list(answer["column"].index) == ["1", "2"]


def test_some_of_the_labels_come_back_too():
    frame = pd.DataFrame([[0, 0], [3, -1], [-2, 1]], [7, 8, 9])
    answer = mgsolve.solve("problem game(A[2..3, :])", {"A": frame})
    assert answer["row"][9] == pytest.approx(4 / 7)


def test_labels_in_another_order_are_refused():
    frame = pd.DataFrame(B.T)
    with pytest.raises(mgsolve.ModelError, match="another order"):
        mgsolve.least_squares(frame, frame[0][::-1])


def test_series_in_a_list_must_agree_in_their_order():
    first = pd.Series({"a": 3, "b": -1})
    assert "different orders" in refusal([first, first[::-1]])
    assert np.array_equal(seen([first, first]), [[3, -1], [3, -1]])


@pytest.mark.filterwarnings("error")
def test_a_model_is_warned_of_labels_in_another_order():
    frame = pd.DataFrame(np.eye(2), ["a", "b"], ["b", "a"])
    model, b = "problem least_squares(A, b)", frame["a"]
    assert mgsolve.solve(model, {"A": frame, "b": b}).status == "optimal"
    frame.columns = ["u", "v"]
    with pytest.warns(mgsolve.SolveWarning, match="b has the labels of A"):
        mgsolve.solve(model, {"A": frame, "b": b[::-1]})


def test_a_variable_never_gets_another_axis_labels():
    model = "min y in simplex(colnames(A))\nobjective y[1]"
    for columns in [1, 2], ["1", "2"]:
        frame = pd.DataFrame(np.eye(2), [1, 2], columns)
        assert list(mgsolve.solve(model, {"A": frame})["y"].index) == columns


@pytest.mark.filterwarnings("error")
def test_a_misspelt_param_gets_a_warning():
    model = "param need = 2\nproblem game([[need]])"
    with pytest.warns(mgsolve.SolveWarning, match="did you mean `need`"):
        assert mgsolve.solve(model, {"needs": 3}).value == 2
    assert mgsolve.solve(model, {"need": 3, "needs": 4, "A": 5}).value == 3
