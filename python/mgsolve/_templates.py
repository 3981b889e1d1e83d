"""A function for each template. All take the options of `solve`."""
from __future__ import annotations

import os
from collections.abc import Mapping

import numpy as np

from ._answer import Answer
from ._errors import ModelError
from ._labels import is_pandas, is_shuffled
from ._numbers import Unusable, as_array
from ._solve import run


def game(A: object, *, select: str | None = None, **options: object) -> Answer:
    """The zero-sum game in which the column player pays the row player
    A[i, j]. The variables are `row` and `column`.

    `select="max_entropy"` picks the optimal strategies of greatest entropy.
    """
    return _template("game", {"A": A}, {"select": select}, options)


def max_margin(X: object, labels: object, **options: object) -> Answer:
    """The hyperplane through the origin that best parts the rows of X. Of the
    two labels, the larger counts as +1. The variables are `w` and `weights`.
    """
    _check_order("X", X, "index", "labels", labels)
    return _template("max_margin", {"X": X, "labels": _classes(labels)}, {},
                     options)


def enclosing_ball(P: object, **options: object) -> Answer:
    """The smallest ball around the rows of P: `center` and `weights`."""
    return _template("enclosing_ball", {"P": P}, {}, options)


def inscribed_ball(A: object, b: object = None, **options: object) -> Answer:
    """The largest ball within A x <= b: `center` and `weights`."""
    _check_order("A", A, "index", "b", b)
    return _template("inscribed_ball", {"A": A}, {"b": b}, options)


def least_squares(A: object, b: object, ridge: float | None = None,
                  **options: object) -> Answer:
    """The `x` that minimises sqnorm(A x - b) + ridge sqnorm(x). The value is
    the root of that minimum."""
    _check_order("A", A, "index", "b", b)
    return _template("least_squares", {"A": A, "b": b}, {"ridge": ridge},
                     options)


def linear_program(c: object, A: object = None, b: object = None,
                   **options: object) -> Answer:
    """Minimises c' x subject to A x <= b and x >= 0. The variables are `x`
    and `duals`."""
    _check_order("A", A, "index", "b", b)
    _check_order("A", A, "columns", "c", c)
    return _template("linear_program", {"c": c}, {"A": A, "b": b}, options)


def _template(name: str, needed: Mapping[str, object],
              optional: Mapping[str, object],
              options: Mapping[str, object]) -> Answer:
    """Only the arguments' own names enter the text. A path is loaded."""
    data = {**needed, **{k: v for k, v in optional.items() if v is not None}}
    words = []
    for key, value in data.items():
        is_path = key != "select" and isinstance(value, (str, os.PathLike))
        word = f"load({key})" if is_path else key
        words.append(word if key in needed else f"{key} = {word}")
    if "data" in options or "model" in options:
        raise ModelError(f"{name} takes no model and no data; solve does")
    repeatable = (name == "game" and len(data) == 1
                  and options.keys() <= {"tol", "gap"})
    return run(f"problem {name}({', '.join(words)})", data, options,
               repeatable)


def _classes(labels: object) -> object:
    """Turns two texts into -1 and 1, in alphabetical order."""
    try:
        array = as_array(labels)
    except Unusable:
        return labels  # solve will say why
    items = array.tolist() if array.dtype.kind in "OUT" else None
    if array.ndim != 1 or not items or not all(
            isinstance(item, str) for item in items):
        return labels
    classes = sorted(set(items))
    if len(classes) != 2:
        listed = ", ".join(map(repr, classes))
        raise ModelError("the labels must have two distinct values, not "
                         f"{len(classes)}: {listed:.80}")
    return np.array([1 if item == classes[1] else -1 for item in items])


def _check_order(table_name: str, table: object, axis: str, vector_name: str,
                 vector: object) -> None:
    """Entries pair up by place, where pandas would pair them by label."""
    if not is_pandas(table, "DataFrame") or not is_pandas(
            vector, "Series", "DataFrame"):
        return
    if is_shuffled(getattr(table, axis), getattr(vector, "index")):
        raise ModelError(
            f"{vector_name} has the labels of {table_name}.{axis} in another "
            f"order; pass {vector_name}.loc[{table_name}.{axis}]")
