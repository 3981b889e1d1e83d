"""Turns what users have into real numbers, or says why it cannot."""
from __future__ import annotations

import decimal
import math
import numbers
import sys

import numpy as np
from numpy.typing import NDArray

# Up to here, a float64 holds every whole number.
_EXACT = 2 ** 53


class Unusable(Exception):
    """What is wrong with some data, whose name the caller knows."""


def as_array(value: object) -> NDArray[np.generic]:
    """Leaves the items of lists as they are, where NumPy would change them."""
    if isinstance(value, np.ndarray):
        return value
    if isinstance(value, (list, tuple)):
        _check_rows(list(value))
    try:
        array = np.asarray(value)
    except (TypeError, ValueError) as error:
        raise Unusable(f"it is not an array of numbers: {error}") from None
    if not isinstance(value, (list, tuple)):
        return array
    if any(isinstance(row, np.ma.MaskedArray) for row in value):
        return np.ma.array(value)  # type: ignore
    if array.dtype.kind in "US" or array.dtype.kind == "f" and _is_vast(array):
        return np.array(value, dtype=object)
    return array


def _is_vast(array: NDArray[np.generic]) -> bool:
    return bool((np.abs(array.astype(np.float64)) >= _EXACT).any())


def _check_rows(rows: list[object]) -> None:
    sizes = [len(row) if isinstance(row, (list, tuple))
             or isinstance(row, np.ndarray) and row.ndim else None
             for row in rows]
    for k, size in enumerate(sizes):
        if size != sizes[0]:
            this, first = ("a single item" if n is None else f"of length {n}"
                           for n in (size, sizes[0]))
            raise Unusable(f"row {k + 1} is {this}, but row 1 is {first}")


def real(array: NDArray[np.generic]) -> NDArray[np.generic]:
    """Returns an array that float64 holds, with NaN for what is missing."""
    if array.ndim > 2:
        raise Unusable(f"it has {array.ndim} dimensions, and a matrix has two")
    if isinstance(array, np.ma.MaskedArray):
        mask = np.ma.getmaskarray(array)  # type: ignore
        shown = real(array.filled(0))  # type: ignore
        return np.where(mask, np.nan, shown) if mask.any() else shown
    array = np.asarray(array)  # a numpy.matrix has other rules
    kind, width = array.dtype.kind, array.dtype.itemsize
    if kind in "iu" and width > 4:
        _check_whole(array)
    elif kind == "O" or kind == "f" and width > 8:
        return _one_by_one(array)
    elif kind == "c":
        raise Unusable("it is complex; pass its .real if that is meant")
    elif kind not in "biuf":
        raise Unusable(f"it holds {_KINDS.get(kind, array.dtype)}, "
                       "not numbers")
    return array


_KINDS = {"U": "texts", "T": "texts", "S": "bytes", "M": "dates",
          "m": "spans of time"}


def _check_whole(array: NDArray[np.generic]) -> None:
    if not array.size or max(int(array.max()), -int(array.min())) <= _EXACT:
        return
    _one_by_one(array)


def _one_by_one(array: NDArray[np.generic]) -> NDArray[np.generic]:
    entries = np.empty(array.size)
    for k, item in enumerate(array.ravel().tolist()):
        try:
            entries[k] = _number(item)
        except Unusable as error:
            raise Unusable(_place(k, array.shape) + str(error)) from None
    return entries.reshape(array.shape)


def _place(k: int, shape: tuple[int, ...]) -> str:
    if len(shape) == 2:
        return f"in row {k // shape[1] + 1}, column {k % shape[1] + 1}, "
    return f"in entry {k + 1}, " if shape else ""


def _number(item: object) -> float:
    if isinstance(item, float) or type(item) is int and abs(item) <= _EXACT:
        return item
    pandas = sys.modules.get("pandas")
    if item is None or item is np.ma.masked or pandas and item is pandas.NA:
        return math.nan
    if (not isinstance(item, (numbers.Real, decimal.Decimal, np.bool_))
            or isinstance(item, np.timedelta64)):
        raise Unusable(f"{item!r:.40} is not a real number")
    try:
        number = float(item)
    except OverflowError:
        number = math.inf
    except ValueError:  # a signalling NaN
        return math.nan
    if math.isinf(number) and item != number:
        raise Unusable("the number is too large for a float64")
    if isinstance(item, numbers.Integral) and int(number) != int(item):
        raise Unusable(f"a float64 cannot hold {int(item)!r:.40}; convert to "
                       "float to have it rounded")
    return number
