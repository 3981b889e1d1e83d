"""The other solvers. Each loads its own input, and returns its answer."""
import subprocess
from pathlib import Path
from typing import TypeAlias

import numpy as np
import scipy.sparse as sp
from scipy.optimize import linprog
from scipy.sparse.linalg import lsqr
from sklearn.svm import LinearSVC

Matrix: TypeAlias = np.ndarray | sp.csr_matrix
Answer = dict[str, np.ndarray]


def read(path: Path) -> Matrix:
    return np.load(path) if path.suffix == ".npy" else sp.load_npz(path)


def game_by_highs(path: Path) -> Answer:
    return equilibrium(sp.csr_matrix(read(path)), "highs-ipm")


def equilibrium(payoffs: sp.csr_matrix, method: str) -> Answer:
    rows, cols = payoffs.shape
    is_value = np.append(np.zeros(cols), 1)
    found = linprog(
        c=is_value, A_ub=sp.hstack([payoffs, np.full((rows, 1), -1)]),
        b_ub=np.zeros(rows), A_eq=[1 - is_value], b_eq=[1],
        bounds=[(0, None)] * cols + [(None, None)], method=method)
    return {"row": -found.ineqlin.marginals, "column": found.x[:cols]}


def game_by_double_oracle(path: Path, gap: float) -> Answer:
    """Solves a block of the mapped file, and adds the best replies to it."""
    def grown(members: np.ndarray, costs: np.ndarray) -> np.ndarray:
        count = min(5 + len(members) // 4, len(costs) - 1)
        return np.union1d(members, np.argpartition(costs, count)[:count])

    payoffs = np.load(path, mmap_mode="r")
    rows = cols = np.zeros(1, int)
    while True:
        found = equilibrium(sp.csr_matrix(payoffs[rows[:, None], cols]),
                            "highs")
        row, column = (np.zeros(size) for size in payoffs.shape)
        row[rows], column[cols] = found["row"], found["column"]
        gains = payoffs[:, column > 0] @ column[column > 0]
        losses = row[row > 0] @ payoffs[row > 0]
        if gains.max() - losses.min() <= gap:
            return {"row": row, "column": column}
        rows, cols = grown(rows, -gains), grown(cols, losses)


class RegretMatcher:
    """A maximiser that plays predictive regret matching+."""

    def __init__(self, size: int) -> None:
        self.regrets = np.zeros(size)
        self.strategy = np.full(size, 1 / size)

    def respond(self, gains: np.ndarray) -> np.ndarray:
        latest = gains - gains @ self.strategy
        self.regrets = (self.regrets + latest).clip(0)
        hoped = (self.regrets + latest).clip(0)
        if total := hoped.sum():
            self.strategy = hoped / total
        return self.strategy


def game_by_regret(path: Path, gap: float) -> Answer:
    """Alternates, and tries the last step and the quadratic average."""
    payoffs = read(path)
    flipped = sp.csr_matrix(payoffs.T) if sp.issparse(payoffs) else payoffs.T
    rows, cols = payoffs.shape
    row_player, column_player = RegretMatcher(rows), RegretMatcher(cols)
    row, step, weights = row_player.strategy, 0, 0
    sums = [np.zeros(size) for size in (rows, cols, rows, cols)]
    while True:
        losses = flipped @ row
        column = column_player.respond(-losses)
        gains = payoffs @ column
        if gains.max() - losses.min() <= gap:
            return {"row": row, "column": column}
        step += 1
        weights += step**2
        for total, latest in zip(sums, (row, column, gains, losses)):
            total += step**2 * latest
        if sums[2].max() - sums[3].min() <= gap * weights:
            return {"row": sums[0], "column": sums[1]}
        row = row_player.respond(gains)


def ball_by_frank_wolfe(path: Path, tol: float) -> Answer:
    """Moves weight from the nearest point in use to the farthest of all."""
    points = read(path)
    lengths = np.einsum("ij,ij->i", points, points)
    weights, center = np.zeros(len(points)), points[0].copy()
    weights[0] = 1
    while True:
        squares = lengths - 2 * (points @ center) + center @ center
        used = weights.nonzero()[0]
        to, away = squares.argmax(), used[squares[used].argmin()]
        if squares[to] <= (1 + tol)**2 * (weights[used] @ squares[used]):
            return {"center": center}
        edge = points[to] - points[away]
        moved = min(weights[away],
                    (squares[to] - squares[away]) / (2 * edge @ edge))
        weights[[to, away]] += moved, -moved
        center += moved * edge


def build_cgal(folder: Path) -> Path:
    source, program = Path(__file__).with_name("ball.cpp"), folder / "ball"
    subprocess.check_call(
        ["g++", "-O3", "-DNDEBUG", source, "-o", program, "-lgmp"])
    return program


def ball_by_cgal(program: Path, raw: Path) -> Answer:
    printed = subprocess.check_output([program, raw], text=True)
    return {"center": np.array(printed.split(), float)}


def margin_by_liblinear(samples: Path, labels: Path, tol: float) -> Answer:
    machine = LinearSVC(C=1e6, loss="hinge", fit_intercept=False, tol=tol,
                        max_iter=1_000_000, random_state=0)
    return {"w": machine.fit(read(samples), read(labels)).coef_[0]}


def inscribed_by_highs(faces: Path, offsets: Path) -> Answer:
    normals = read(faces)
    lengths = np.linalg.norm(normals, axis=1)
    found = linprog(c=np.append(np.zeros(normals.shape[1]), -1),
                    A_ub=np.column_stack([normals, lengths]),
                    b_ub=read(offsets), bounds=(None, None))
    return {"center": found.x[:-1]}


def squares_by_lsqr(matrix: Path, targets: Path, tol: float) -> Answer:
    return {"x": lsqr(read(matrix), read(targets), atol=tol / 2, btol=0,
                      conlim=0, iter_lim=1_000_000)[0]}


def squares_by_lapack(matrix: Path, targets: Path) -> Answer:
    return {"x": np.linalg.lstsq(read(matrix), read(targets), rcond=None)[0]}
