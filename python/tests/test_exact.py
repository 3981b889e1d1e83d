"""Fractions, and which equilibrium."""
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgsolve

TWINS = pd.DataFrame([[3, -1], [3, -1], [-2, 1]], ["a", "b", "c"])


def test_a_game_in_fractions():
    table = [[Fraction(1, 3), 0], [0, 0.6]]
    answer = mgsolve.game(pd.DataFrame(table, ["up", "down"]), exact=True)
    assert answer.exact.value == Fraction(3, 14)
    assert answer.exact["row"]["down"] == Fraction(5, 14)
    assert list(answer.exact["column"]) == [Fraction(9, 14), Fraction(5, 14)]
    assert "3/14" in answer.plot().svg
    assert mgsolve.game(table).exact is None


def test_a_program_in_fractions():
    answer = mgsolve.linear_program([-1], [[3]], [1], exact=True)
    assert answer.exact.value == Fraction(-1, 3)
    assert answer.exact["x"][0] == Fraction(1, 3)


def test_fractions_of_thousands_of_digits():
    size = 24
    table = [[(i == j) * (1 + i) * 1e-300 + (i == j + 1) for j in range(size)]
             for i in range(size)]
    exact = mgsolve.game(table, exact=True).exact
    assert sum(exact["row"]) == 1 and exact.value.denominator > 10 ** 4400


def test_ranges():
    answer = mgsolve.game(TWINS, ranges=True)
    assert answer.unique is False
    assert dict(answer.ranges["row"].loc["a"]) == approx(
        {"least": 0, "most": 3 / 7})
    assert answer.ranges["column"][0] == approx([2 / 7, 2 / 7])
    assert mgsolve.game(TWINS[1:], ranges=True).unique is True


def test_select():
    answer = mgsolve.game(TWINS, select="max_entropy")
    assert list(answer["row"]) == approx([3 / 14, 3 / 14, 4 / 7])
    with pytest.raises(mgsolve.ModelError, match="max_entropy"):
        mgsolve.game(TWINS, select='"); report x = ("')


@pytest.mark.parametrize("options", [
    {}, {"exact": True}, {"ranges": True}, {"select": "max_entropy"}])
def test_degenerate_games_get_the_plugins_equilibrium(options):
    random = np.random.default_rng(1)
    for share in [.15, .5, .85] * 4:
        table = random.random((12, 12)) < share
        quick = mgsolve.game(table, **options)
        plain = mgsolve.game(table, max_iterations=10 ** 6, **options)
        assert quick.status == "optimal" and quick.unique == plain.unique
        assert quick.exact is None or quick.exact.value == plain.exact.value
        for name in "row", "column":
            assert quick[name] == approx(plain[name], abs=1e-9)
            if "ranges" in options:
                assert quick.ranges[name] == approx(plain.ranges[name])
