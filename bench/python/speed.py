"""Times the Python package beside linprog and beside the command.

Run it with a Python that has the wheel and SciPy installed. It fails if a
ratio misses its target.
"""
from __future__ import annotations

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

import mgsolve
from mgsolve._server import program


def by_linprog(game: NDArray[np.float64]) -> float:
    rows, cols = game.shape
    return float(linprog(
        [0] * cols + [1], np.c_[game, -np.ones(rows)], np.zeros(rows),
        [[1] * cols + [0]], [1], [(0, None)] * cols + [(None, None)]).fun)


def race(title: str, ours: Callable[[], object], theirs: Callable[[], object],
         rounds: int, target: float) -> bool:
    """Takes turns, so that a change in the machine's load hits both."""
    seconds: list[list[float]] = [[], []]
    for _ in range(rounds):
        for times, run in zip(seconds, (ours, theirs)):
            began = time.perf_counter()
            run()
            times.append(time.perf_counter() - began)
    own, other = (statistics.median(times) for times in seconds)
    print(f"| {title} | {own:.3f} | {other:.3f} | {own / other:.2f} "
          f"| {target} |", flush=True)
    return own <= target * other


def small_games(kind: str, games: NDArray[np.float64], rounds: int) -> bool:
    if not np.allclose([mgsolve.game(game).value for game in games],
                       [by_linprog(game) for game in games], atol=1e-6):
        sys.exit("the values differ from linprog's")
    return race(f"500 games of 20 by 20, {kind}, beside linprog",
                lambda: [mgsolve.game(game).value for game in games],
                lambda: [by_linprog(game) for game in games], rounds, 1)


def large_game(tol: float, rounds: int) -> bool:
    game = np.random.default_rng(1).normal(size=(2000, 2000))
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "A.npy"), game)
        words = [program(), "solve", "-e", 'problem game(load("A.npy"))',
                 "--json", "--tol", str(tol)]

        def from_python() -> None:
            if mgsolve.game(game, tol=tol).status != "optimal":
                sys.exit("the large game is not solved")

        return race(
            f"2000 by 2000 to {tol:.0e}, beside the command", from_python,
            lambda: subprocess.run(words, cwd=folder, check=True,
                                   stdout=subprocess.DEVNULL), rounds, 1.3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    rounds = parser.parse_args().rounds
    print("| task | Python, s | other, s | ratio | target |")
    print("| --- | --: | --: | --: | --: |")
    games = np.random.default_rng(1).normal(size=(500, 20, 20))
    met = [small_games("normal", games, rounds),
           small_games("0 or 1", np.heaviside(games, 0), rounds),
           large_game(1e-6, rounds), large_game(1e-4, rounds)]
    sys.exit(0 if all(met) else "a ratio misses its target")


if __name__ == "__main__":
    main()
