"""Models with terms and constraints, beside CVXPY and the specialists."""
from functools import partial
from pathlib import Path
from typing import Callable

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from numpy.random import Generator
from scipy.optimize import linprog
from sklearn.linear_model import Lasso, LogisticRegression
from sklearn.svm import LinearSVC

from peers import Answer, Matrix, read
from tasks import Task, norm, write

Fit = Callable[..., np.ndarray]


def model(folder: Path, tol: float, arrays: list[Matrix], text: str,
          loss: Callable[[np.ndarray], float], fits: dict[str, Fit]) -> Task:
    """The text calls the arrays A and B, and its variable w."""
    def peer(fit: Fit) -> Answer:
        return {"w": fit(*map(read, files))}

    files = write(folder, *arrays)
    return Task(text, files, ["--tol", repr(tol / 2)],
                lambda answer: loss(answer["w"]),
                lambda least: least + tol * abs(least),
                {name: partial(peer, fit) for name, fit in fits.items()})


def minimised(w: cp.Variable, cost: cp.Expression,
              solver: str = "CLARABEL") -> np.ndarray:
    cp.Problem(cp.Minimize(cost)).solve(solver)
    return np.asarray(w.value)


def design(random: Generator, rows: int, cols: int) -> np.ndarray:
    """Columns that share eight hidden factors."""
    hidden = random.standard_normal((rows, 8)) / 3
    return random.normal(hidden @ random.standard_normal((8, cols)))


def quantile(folder: Path, random: Generator) -> Task:
    def by_dual(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        found = linprog(-b, A_eq=a.T, b_eq=np.zeros(a.shape[1]),
                        bounds=(-0.1, 0.9), method="highs-ipm")
        return -found.eqlin.marginals

    a = np.column_stack([np.ones(60_000), design(random, 60_000, 39)])
    b = a @ random.standard_normal(40) + random.standard_t(3, len(a))
    return model(
        folder, 1e-6, [a, b], "min w in reals(cols(A)); let r = B - A * w\n"
        "objective sum(max(0.9 * r, -0.1 * r))",
        lambda w: (np.abs(r := b - a @ w) / 2 + 0.4 * r).sum(),
        {"HiGHS on the dual": by_dual})


def tail_risk(folder: Path, random: Generator) -> Task:
    """The mean loss in the worst twentieth of 20,000 scenarios."""
    def by_dual(returns: np.ndarray) -> np.ndarray:
        rows, cols = returns.shape
        found = linprog(
            np.concatenate([np.zeros(rows), [-1], np.full(cols, 0.05)]),
            np.column_stack([returns.T, np.ones(cols), -np.eye(cols)]),
            np.zeros(cols), [np.arange(rows + 1 + cols) < rows], [1],
            [(0, 1e-3)] * rows + [(None, None)] + [(0, None)] * cols)
        return -found.ineqlin.marginals

    def loss(w: np.ndarray) -> float:
        if max(-w.min(), w.max() - 0.05, abs(w.sum() - 1)) > 1e-7:
            return np.inf
        return -np.sort(a @ w)[:1000].mean()

    a = design(random, 20_000, 150) * random.uniform(1, 3, 150)
    return model(
        folder, 1e-6, [a], "min w in simplex(cols(A), cap = 0.05)\n"
        "objective sum_largest(-A * w, 1000) / 1000", loss,
        {"HiGHS on the dual": by_dual})


def worst_group(folder: Path, random: Generator) -> Task:
    def by_clarabel(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        w = cp.Variable(a.shape[1])
        misses = cp.reshape(a @ w - b, (20, 1500), order="C")
        return minimised(w, cp.max(cp.norm(misses, axis=1)))

    a = design(random, 30_000, 50)
    fits = random.normal(random.standard_normal(50), 0.2, (20, 50))
    b = random.normal(np.einsum("ij,ij->i", a, fits.repeat(1500, axis=0)))
    return model(
        folder, 1e-6, [a, b], "min w in reals(cols(A))\n"
        "let part(g) = 1500 * g + (1..1500)\nobjective "
        "max([sqnorm(A[part(g), :] * w - B[part(g)]) for g in 0..19])",
        lambda w: np.square(a @ w - b).reshape(20, -1).sum(axis=1).max(),
        {"CVXPY with Clarabel": by_clarabel})


def denoising(folder: Path, random: Generator) -> Task:
    def by_cvxpy(solver: str, noisy: np.ndarray) -> np.ndarray:
        w = cp.Variable(noisy.shape)
        edges = sum(cp.sum(cp.abs(cp.diff(w, axis=k))) for k in range(2))
        return minimised(
            w, cp.sum_squares(w - noisy) / 2 + 0.6 * edges, solver)

    def loss(w: np.ndarray) -> float:
        edges = sum(np.abs(np.diff(w, axis=k)).sum() for k in range(2))
        return np.square(w - a).sum() / 2 + 0.6 * edges

    patches = random.integers(3, size=(6, 6))
    a = random.normal(np.kron(patches, np.ones((50, 50))), 0.5)
    return model(
        folder, 1e-4, [a], "min w in reals(rows(A), cols(A))\nobjective "
        "sqnorm(w - A) / 2 + 0.6 * (norm(diff(w), 1) + norm(diff(w'), 1))",
        loss, {"CVXPY with Clarabel": partial(by_cvxpy, "CLARABEL"),
               "CVXPY with SCS": partial(by_cvxpy, "SCS")})


def lasso(folder: Path, random: Generator) -> Task:
    a = design(random, 4000, 3000)
    b = random.normal(a[:, ::20] @ random.standard_normal(150))
    weight = float(np.abs(b @ a).max()) / 200
    machine = Lasso(weight / len(a), fit_intercept=False, tol=1e-5,
                    max_iter=100_000)
    return model(
        folder, 1e-6, [a, b], "min w in reals(cols(A))\n"
        f"objective sqnorm(A * w - B) / 2 + {weight} * norm(w, 1)",
        lambda w: np.square(a @ w - b).sum() / 2 + weight * np.abs(w).sum(),
        {"scikit-learn": lambda a, b: machine.fit(a, b).coef_})


def classes(random: Generator, samples: sp.csr_matrix) -> list[Matrix]:
    """Unit rows, and their noisy sides of a random plane."""
    samples = sp.csr_matrix(sp.diags(1 / norm(samples, 1)) @ samples)
    heights = samples @ random.standard_normal(samples.shape[1])
    return [samples, np.sign(random.normal(heights, 0.3))]


def logistic(folder: Path, random: Generator, samples: sp.csr_matrix) -> Task:
    def fit(solver: str, tol: float, a: Matrix, b: np.ndarray) -> np.ndarray:
        machine = LogisticRegression(C=10, fit_intercept=False, solver=solver,
                                     tol=tol, max_iter=10_000)
        return machine.fit(a, b).coef_[0]

    a, b = classes(random, samples)
    return model(
        folder, 1e-6, [a, b], "min w in reals(cols(A))\n"
        "objective 10 * sum(softplus(-B .* (A * w))) + sqnorm(w) / 2",
        lambda w: 10 * np.logaddexp(0, -b * (a @ w)).sum() + w @ w / 2,
        {"scikit-learn's Newton": partial(fit, "newton-cg", 1e-8),
         "scikit-learn's L-BFGS": partial(fit, "lbfgs", 1e-7)})


def hinge(folder: Path, random: Generator, samples: sp.csr_matrix) -> Task:
    def fit(tol: float, a: Matrix, b: np.ndarray) -> np.ndarray:
        machine = LinearSVC(loss="hinge", fit_intercept=False, tol=tol,
                            max_iter=100_000, random_state=0)
        return machine.fit(a, b).coef_[0]

    a, b = classes(random, samples)
    return model(
        folder, 1e-4, [a, b], "min w in reals(cols(A))\n"
        "objective sum(max(0, 1 - B .* (A * w))) + sqnorm(w) / 2",
        lambda w: (1 - b * (a @ w)).clip(0).sum() + w @ w / 2,
        {f"LIBLINEAR at {tol}": partial(fit, tol) for tol in (0.03, 0.003)})
