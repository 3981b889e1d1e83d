"""Describes a user's data to the server."""
from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import NDArray

from ._errors import ModelError
from ._json import Json
from ._labels import Labels, is_pandas, is_shuffled, names_of, text_of
from ._numbers import Unusable, as_array, real
from ._scratch import Array, Encodable

if TYPE_CHECKING:
    import pandas
    import scipy.sparse


def encode(data: Mapping[str, object], labels: Labels) -> dict[str, Encodable]:
    encoded = {}
    for name, value in data.items():
        if not isinstance(name, str):
            raise ModelError(f"the data's names must be texts, not {name!r}")
        try:
            encoded[name] = _encode(value, labels)
        except Unusable as error:
            raise ModelError(f"the data {name}: {error}") from None
    return encoded


def doubts(data: Mapping[str, object]) -> Iterator[str]:
    """Only the model knows what pairs up, so these are no mistakes."""
    axes = {name: getattr(value, "axes") for name, value in data.items()
            if is_pandas(value, "Series", "DataFrame")}
    for (first, ours), (second, theirs) in combinations(axes.items(), 2):
        pairs = list(product(ours, theirs))
        if (any(is_shuffled(a, b) for a, b in pairs)
                and not any(names_of(a) and a.equals(b) for a, b in pairs)):
            yield (f"the data {second} has the labels of {first} in another "
                   "order, and entries pair up by place, not by label")


def _encode(value: object, labels: Labels) -> Encodable:
    if type(value) is np.ndarray and value.dtype == np.float64:
        return _dense(real(value), {})  # the usual case, soonest
    sparse = sys.modules.get("scipy.sparse")
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if sparse is not None and sparse.issparse(value):
        return _sparse(value)
    if is_pandas(value, "DataFrame"):
        return _frame(value, labels)
    if is_pandas(value, "Series"):
        return _series(value, labels)
    if is_pandas(value, "MultiIndex"):
        return labels.note(value) or []
    if isinstance(value, (list, tuple)):
        _check_series(value)
    array = as_array(value)
    if array.dtype.names:
        return _records(cast("NDArray[np.void]", array))
    if array.ndim == 0 and array.dtype == object and array.item() is value:
        if value is None or not hasattr(value, "__float__"):
            raise Unusable(f"a {type(value).__name__} is not a number, a "
                           "text, a list, an array or a table")
    return _names(array) or _dense(real(array), {})


def _check_series(rows: Sequence[object]) -> None:
    """NumPy would stack them by place, and drop the labels that differ."""
    if not rows or not any(is_pandas(rows[k], "Series") for k in (0, -1)):
        return
    indexes = [getattr(r, "index") for r in rows if is_pandas(r, "Series")]
    if any(is_shuffled(indexes[0], index) for index in indexes):
        raise Unusable("its Series have their labels in different orders; "
                       "pass a pandas.DataFrame of them")


def _names(array: NDArray[np.generic]) -> list[str] | None:
    if array.ndim == 1 and array.dtype.kind in "OUT":
        items = array.tolist()
        if all(isinstance(item, str) for item in items):
            return [text_of(item) for item in items]
    return None


def _dense(array: NDArray[np.generic], keys: dict[str, Json]) -> Encodable:
    if array.ndim == 0 and math.isfinite(array.item()):
        return float(array.item())
    keys["shape"] = array.shape
    if array.ndim == 2 and abs(array.strides[0]) < abs(array.strides[1]):
        keys["by_columns"], array = True, array.T
    return Array(keys, {"entries": (np.atleast_1d(array), "<f8")})


def _sparse(matrix: scipy.sparse.spmatrix,
            keys: Mapping[str, Json] = {}) -> Encodable:
    if len(matrix.shape) != 2:
        if len(matrix.shape) > 2:
            raise Unusable(f"it has {len(matrix.shape)} dimensions, and a "
                           "matrix has two")
        return _dense(real(matrix.toarray()), {})
    if max(matrix.shape) >= 2 ** 31:
        raise Unusable(f"its shape {matrix.shape} is too large")
    if matrix.format != "csc":
        matrix = matrix.tocsr()
    if matrix.dtype != np.float64 and not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()  # as SciPy does: true and true are true
    count = matrix.indptr[-1]
    return Array(
        {**keys, "shape": [int(size) for size in matrix.shape],
         "by_columns": matrix.format == "csc"},
        {"starts": (matrix.indptr, "<i8"),
         "indices": (matrix.indices[:count], "<i4"),
         "entries": (real(matrix.data[:count]), "<f8")})


def _column(series: pandas.Series) -> NDArray[np.generic]:
    if isinstance(series.dtype, np.dtype):
        return np.asarray(series)
    if series.dtype.kind in "bf":
        return np.asarray(series.to_numpy(dtype=float, na_value=np.nan))
    return np.asarray(series.astype(object))


def _series(series: pandas.Series, labels: Labels) -> Encodable:
    array = _column(series)
    return _names(array) or _dense(real(array),
                                   {"names": labels.note(series.index)})


def _frame(frame: pandas.DataFrame, labels: Labels) -> Encodable:
    keys: dict[str, Json] = {
        "names": labels.note(frame.index),
        "column_names": labels.note(frame.columns, across=True)}
    dtypes = set(frame.dtypes)
    if all(isinstance(d, np.dtype) and d.kind in "biuf" for d in dtypes):
        array = frame.to_numpy() if len(dtypes) == 1 else None
        if array is not None and array.dtype.kind in "bf":
            return _dense(real(array), keys)
    elif (all(is_pandas(d, "SparseDtype") and d.fill_value == 0
              and d.subtype == np.float64 for d in dtypes)
          and "scipy.sparse" in sys.modules):
        return _sparse(frame.sparse.to_coo(), keys)
    return _table([_column(column) for _, column in frame.items()],
                  len(frame), keys)


def _records(array: NDArray[np.void]) -> Encodable:
    fields = array.dtype.names or ()
    if array.ndim != 1 or any(array[field].ndim != 1 for field in fields):
        raise Unusable("a record array must have one dimension")
    return _table([array[field] for field in fields], len(array),
                  {"column_names": [text_of(field) for field in fields]})


def _table(columns: Sequence[NDArray[np.generic]], rows: int,
           keys: dict[str, Json]) -> Encodable:
    """A column that is not numbers is a mistake only if the model uses it."""
    table = np.empty((len(columns), rows))
    flaws = [""] * len(columns)
    for k, column in enumerate(columns):
        try:
            table[k] = real(column)
        except Unusable as error:
            table[k], flaws[k] = np.nan, str(error)
    return _dense(table.T, {**keys, "flaws": flaws})
