"""Templates, options, mistakes, and what an answer shows."""
import json
import math
import pickle
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgsolve

A = np.array([[3., -1], [-2, 1]])
ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_runs(page):
    blocks = re.findall(r"(?ms)^```python\n(.*?)^```", (ROOT / page).read_text(
        encoding="utf-8"))
    assert blocks
    scope = {}
    for block in blocks:
        printed = []
        scope["print"] = lambda *words: printed.append(
            " ".join(map(str, words)))
        exec(block, scope)
        assert printed == re.findall(r"(?m)^print.*  # (.*)", block)


def test_templates():
    samples = [[3, 4], [6, 5], [-3, -4], [-9, -1]]
    for labels in [1, 1, 0, 0], pd.Series(["y", "y", "n", "n"]):
        assert mgsolve.max_margin(samples, labels)["w"] == approx([.6, .8])
    assert mgsolve.enclosing_ball([[0, 0], [6, 8]]).value == approx(5)
    faces = [[-1, 0], [0, -1], [3, 4]]
    assert mgsolve.inscribed_ball(faces, [0, 0, 12]).value == approx(1)
    assert mgsolve.least_squares([[1]], [2], ridge=1)["x"] == approx([1])
    plan = mgsolve.linear_program([-80, -45], [[20, 5], [15, 10]], [400, 450])
    assert plan["duals"] == approx([-1, -4])


def test_small_games_agree_with_the_interior_point_method():
    random, methods = np.random.default_rng(1), set()
    for _ in range(100):
        table = random.integers(-3, 4, random.integers(1, 9, 2))
        quick = mgsolve.game(table)
        plain = mgsolve.game(table, max_iterations=10 ** 6)
        assert quick["row"] == approx(plain["row"], abs=1e-9)
        assert quick["column"] == approx(plain["column"], abs=1e-9)
        methods.add(quick.method)
    assert {"simplex", "interior_point"} <= methods


def test_paths_start_where_the_command_starts_them():
    Path("sub").mkdir()
    Path("sub/a.csv").write_text("3,-1\n-2,1\n")
    Path("sub/m.mg").write_text('problem game(load("a.csv"))')
    for answer in (mgsolve.solve(Path("sub/m.mg")),
                   mgsolve.game(Path("sub/a.csv")),
                   mgsolve.game("sub/a.csv", time_limit="5m"),
                   mgsolve.solve('problem game(load("sub/a.csv"))')):
        assert answer.value == approx(1 / 7)


def test_matrices_and_duals_keep_their_names():
    cost = pd.DataFrame([[1, 5], [4, 2]], ["a", "b"], ["p", "q"])
    answer = mgsolve.solve(
        "min X in nonneg(rownames(C), colnames(C))\nobjective sum(C .* X)\n"
        "subject to need: X * ones(2) >= 1", {"C": cost})
    assert answer["X"].loc["b", "q"] == approx(1)
    assert answer.duals["need"]["b"] == approx(2)


def test_what_is_not_proved_is_infinite():
    answer = mgsolve.linear_program([1], [[1]], [-1])
    assert answer.status == "infeasible" and math.isnan(answer.value)
    assert answer.certificate["ray"]
    answer = mgsolve.solve("problem game(randn(3000, 3000))", time_limit=1e-6)
    assert (answer.status, answer.lower, answer.upper) == (
        "time_limit", -math.inf, math.inf)


def test_options():
    first = mgsolve.game(A, seed=np.uint64(2 ** 64 - 1), time_limit=math.inf,
                         gap=None, out="a.json", trace="t.csv", plot="p.png")
    assert json.loads(first.to_json())["seed"] == 2 ** 64 - 1
    assert Path("t.csv").read_text().startswith("iteration,")
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    for start in first, "a.json", dict(first):
        assert mgsolve.game(A, start=start).iterations == 0


@pytest.mark.parametrize("options, words", [
    ({"toll": 1}, "tol"), ({"tol": -1}, "0 or more"), ({"gap": [1]}, "gap"),
    ({"tol": math.nan}, "nan"), ({"method": "pdgh"}, "pdhg"),
    ({"plot": "no/p.svg"}, "plot"), ({"plugin_dir": "no"}, "plugin folder"),
    ({"start": {"row": [1]}}, "start"), ({"sweep": "a"}, "loop"),
])
def test_bad_options(options, words):
    with pytest.raises(mgsolve.ModelError, match=words):
        mgsolve.game(A, **options)


def test_a_mistake_keeps_its_place_through_pickle():
    with pytest.raises(mgsolve.ModelError) as caught:
        mgsolve.solve("let a = nope\nproblem game(nada)")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.column) == (1, 9)
    assert error.mistakes[1][:2] == (2, 14)


def test_a_failed_report_warns():
    with pytest.warns(mgsolve.SolveWarning, match="index") as caught:
        answer = mgsolve.solve("problem game([[1]]); report r = row[2 * row]")
    assert answer.status == "optimal" and caught[0].filename == __file__


def test_names_stay_text():
    names = ["<script>&", "</pre>\x1b[2J"]
    answer = mgsolve.game(pd.DataFrame(A, names))
    assert "<script>&" in str(answer) and "\x1b" not in str(answer)
    page = ElementTree.fromstring(answer._repr_html_())
    assert len(page) == 0 and page.text == str(answer)
    picture = ElementTree.fromstring(answer.plot()._repr_svg_())
    assert "<script>&" in map(str.strip, picture.itertext())


def test_an_answer_outlasts_changes_to_its_data():
    table = A.copy()
    answer = mgsolve.game(table)
    table *= 2
    answer = pickle.loads(pickle.dumps(answer))
    assert "1/7" in str(answer) and "1/7" in answer.plot().svg


@pytest.mark.parametrize("solve, words", [
    (lambda: mgsolve.enclosing_ball([[0, 0], [6, 8]]), "the radius"),
    (lambda: mgsolve.linear_program([1], [[1]], [-1]), "infeasible"),
    (lambda: mgsolve.game(np.eye(200)), "column"),
])
def test_pictures(solve, words):
    picture = solve().plot()
    picture.save("p.png")
    assert words in picture.svg
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
