"""The benchmark's problems, each drawn from a seeded generator."""
from pathlib import Path
from typing import Callable

import numpy as np
import scipy.sparse as sp
from numpy.random import Generator
from scipy.spatial.distance import cdist

import models
import trees
from tasks import Task, enclosing, game, inscribed, margin, squares


def tournament(random: Generator, n: int) -> np.ndarray:
    """Skill, and four styles that beat one another in circles."""
    attack, defence = random.standard_normal((2, n, 4))
    edge = attack @ defence.T + random.standard_normal((n, 1))
    return np.tanh((edge - edge.T) / 2)


def burglar(random: Generator, n: int) -> np.ndarray:
    """Wealth at a house, times the chance to escape a post that far away."""
    distance = np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    return np.abs(random.standard_normal((n, 1))) * -np.expm1(-0.8 * distance)


def decay(random: Generator, n: int) -> np.ndarray:
    """Dense, with nearly all its weight between near neighbours."""
    rows, cols = random.random((2, n, 2))
    return (1 + n * cdist(rows, cols, "sqeuclidean"))**-1.5


def waves(random: Generator, n: int) -> np.ndarray:
    """Noise beneath ten large singular values."""
    angle = 2 * np.pi / n * np.subtract.outer(np.arange(n), np.arange(n))
    return random.uniform(-1, 1, (n, n)) + sum(
        3 * np.cos(k * angle) for k in range(1, 6))


def graded(random: Generator, rows: int, cols: int,
           values: np.ndarray) -> np.ndarray:
    """Singular values that fall roughly as those given."""
    left = random.standard_normal((rows, len(values))) * values
    return left @ random.standard_normal((len(values), cols))


def duel(n: int) -> np.ndarray:
    """The silent duel: smooth, and its answer uses most of the grid."""
    x, y = np.meshgrid(*[np.linspace(0, 1, n)] * 2, indexing="ij")
    return x - y + np.sign(y - x) * x * y


def sparse(random: Generator, rows: int, cols: int, per_row: int,
           skew: float = 1) -> sp.csr_matrix:
    """A higher skew crowds the entries into the first columns."""
    count = rows * per_row
    places = (np.arange(count) // per_row,
              (cols * random.random(count)**skew).astype(int))
    return sp.csr_matrix((random.standard_normal(count), places), (rows, cols))


FAMILIES: dict[str, Callable[[Path, Generator], Task]] = {
    "game-uniform": lambda f, r: game(f, 1e-4, r.uniform(-1, 1, (2000, 2000))),
    "game-exact": lambda f, r: game(f, 1e-8, r.uniform(-1, 1, (1000, 1000))),
    "game-tournament": lambda f, r: game(f, 1e-4, tournament(r, 5000)),
    "game-burglar": lambda f, r: game(f, 1e-6, burglar(r, 5000)),
    "game-decay": lambda f, r: game(f, 1e-2, decay(r, 3000)),
    "game-sparse": lambda f, r: game(f, 1e-3, sparse(r, 100_000, 100_000, 20)),
    "game-tall": lambda f, r: game(f, 1e-4, r.standard_normal((20_000, 300))),
    "game-waves": lambda f, r: game(f, 1e-4, waves(r, 2000)),
    "game-graded": lambda f, r: game(
        f, 1e-4, graded(r, 2000, 2000, 1 / np.arange(1, 601))),
    "game-factors": lambda f, r: game(
        f, 1e-5, graded(r, 2000, 2000, np.ones(30)) + r.random((2000, 2000))),
    "game-tails": lambda f, r: game(f, 1e-5, r.lognormal(0, 2, (2000, 2000))),
    "game-duel": lambda f, r: game(f, 1e-3, duel(3000)),
    "game-small": lambda f, r: game(f, 1e-6, r.uniform(-1, 1, (20, 20))),
    "tree-poker": lambda f, _: trees.poker(f, 1e-5, 60),
    "enclosing-3d": lambda f, r: enclosing(
        f, 1e-6, r.standard_normal((4_000_000, 3))),
    "enclosing-200d": lambda f, r: enclosing(
        f, 1e-6, r.standard_normal((100_000, 200))),
    "margin-sparse": lambda f, r: margin(
        f, 1e-3, sparse(r, 300_000, 20_000, 40, 3), r),
    "margin-dense": lambda f, r: margin(
        f, 1e-3, r.standard_normal((50_000, 300)), r),
    "inscribed": lambda f, r: inscribed(
        f, 1e-6, r.standard_normal((30_000, 50)), r),
    "squares-sparse": lambda f, r: squares(
        f, 1e-8, sparse(r, 500_000, 50_000, 10, 3), r),
    "squares-dense": lambda f, r: squares(
        f, 1e-8, r.standard_normal((100_000, 200)), r),
    "squares-graded": lambda f, r: squares(
        f, 1e-8, graded(r, 50_000, 300, np.logspace(0, -4, 300)), r),
    "model-quantile": models.quantile,
    "model-tail-risk": models.tail_risk,
    "model-worst-group": models.worst_group,
    "model-denoising": models.denoising,
    "model-lasso": models.lasso,
    "model-logistic": lambda f, r: models.logistic(
        f, r, sparse(r, 300_000, 20_000, 40, 3)),
    "model-hinge": lambda f, r: models.hinge(
        f, r, sparse(r, 300_000, 20_000, 40, 3)),
}
