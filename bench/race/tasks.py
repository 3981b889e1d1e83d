"""Turns data into a task: a model, a measure of error, and the peers."""
from functools import partial
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import norm as sparse_norm

import peers
from peers import Answer, Matrix


class Task(NamedTuple):
    # A template's name, or a model that calls the files A and B.
    model: str
    files: list[Path]
    flags: list[str]
    # Lower is better. It is computed from an answer's vectors alone.
    loss: Callable[[Answer], float]
    # The loss to reach, given the value that a far tighter solve has proved.
    goal: Callable[[float], float]
    peers: dict[str, Callable[[], Answer]]


def write(folder: Path, *arrays: Matrix) -> list[Path]:
    paths = []
    for k, array in enumerate(arrays):
        if sp.issparse(array):
            paths.append(folder / f"{k}.npz")
            sp.save_npz(paths[k], array, compressed=False)
        else:
            paths.append(folder / f"{k}.npy")
            np.save(paths[k], array)
    return paths


def norm(a: Matrix, axis: int | None = None) -> np.ndarray:
    return (sparse_norm if sp.issparse(a) else np.linalg.norm)(a, axis=axis)


def game(folder: Path, tol: float, payoffs: Matrix) -> Task:
    def gap(answer: Answer) -> float:
        row, column = answer["row"].clip(0), answer["column"].clip(0)
        return float((payoffs @ column).max() / column.sum()
                     - (payoffs.T @ row).min() / row.sum())

    files, (rows, cols) = write(folder, payoffs), payoffs.shape
    goal = tol * gap({"row": np.ones(rows), "column": np.ones(cols)})
    others = {"regret matching": partial(peers.game_by_regret, *files, goal),
              "HiGHS": partial(peers.game_by_highs, *files)}
    if not sp.issparse(payoffs):
        oracle = partial(peers.game_by_double_oracle, *files, goal)
        others = {"double oracle": oracle, **others}
    return Task("game", files, ["--gap", repr(goal)], gap, lambda _: goal,
                dict(others))


def enclosing(folder: Path, tol: float, points: Matrix) -> Task:
    files = write(folder, points)
    others = {"Frank-Wolfe": partial(peers.ball_by_frank_wolfe, *files, tol)}
    if points.shape[1] == 3:
        points.tofile(folder / "raw")
        others["CGAL"] = partial(
            peers.ball_by_cgal, peers.build_cgal(folder), folder / "raw")
    return Task("enclosing_ball", files, ["--tol", repr(tol)],
                lambda answer: norm(points - answer["center"], 1).max(),
                lambda radius: radius * (1 + tol), dict(others))


def margin(folder: Path, tol: float, samples: Matrix,
           random: np.random.Generator) -> Task:
    """Labels unit rows by a random plane, and drops those near it."""
    samples = sp.diags(1 / norm(samples, 1)) @ samples
    heights = samples @ random.standard_normal(samples.shape[1])
    kept = np.abs(heights) > 0.5
    samples, labels = samples[kept], np.sign(heights[kept])
    files = write(folder, samples, labels)
    return Task(
        "max_margin", files, ["--tol", repr(tol)],
        lambda got: -(labels * (samples @ got["w"])).min() / norm(got["w"]),
        lambda width: -width * (1 - tol),
        {"LIBLINEAR": partial(peers.margin_by_liblinear, *files, tol)})


def inscribed(folder: Path, tol: float, normals: Matrix,
              random: np.random.Generator) -> Task:
    """Puts each face between 1 and 2 from a random point."""
    lengths, (rows, cols) = norm(normals, 1), normals.shape
    offsets = (normals @ random.standard_normal(cols)
               + lengths * random.uniform(1, 2, rows))
    files = write(folder, normals, offsets)
    return Task(
        "inscribed_ball", files, ["--tol", repr(tol)],
        lambda got: ((normals @ got["center"] - offsets) / lengths).max(),
        lambda radius: -radius * (1 - tol),
        {"HiGHS": partial(peers.inscribed_by_highs, *files)})


def squares(folder: Path, tol: float, matrix: Matrix,
            random: np.random.Generator) -> Task:
    def slope(answer: Answer) -> float:
        residual = matrix @ answer["x"] - targets
        return float(norm(matrix.T @ residual) / norm(matrix) / norm(residual))

    rows, cols = matrix.shape
    targets = random.normal(matrix @ random.standard_normal(cols), size=rows)
    files = write(folder, matrix, targets)
    others = {"LSQR": partial(peers.squares_by_lsqr, *files, tol)}
    if not sp.issparse(matrix):
        others["LAPACK"] = partial(peers.squares_by_lapack, *files)
    return Task("least_squares", files, ["--tol", repr(tol)], slope,
                lambda _: tol, dict(others))
