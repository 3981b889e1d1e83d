"""pandas' labels become the model's names, and come back as they were."""
from __future__ import annotations

import sys
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas

    from ._answer import Entries


def is_pandas(value: object, *types: str) -> bool:
    """Does not import pandas, since whoever has its objects has."""
    module = sys.modules.get("pandas")
    return module is not None and isinstance(
        value, tuple(getattr(module, name) for name in types))


def text_of(label: object) -> str:
    if isinstance(label, tuple):
        return " ".join(map(text_of, label))
    return str(label).encode(errors="backslashreplace").decode()


def names_of(index: pandas.Index) -> list[str] | None:
    """Returns None for the numbers that pandas gives by default."""
    if is_pandas(index, "RangeIndex") and (index.start, index.step) == (0, 1):
        return None
    if is_pandas(index, "DatetimeIndex"):  # without a time, if none has one
        index = index.astype(str)
    return [text_of(label) for label in index]


class _Noted(NamedTuple):
    names: list[str]
    labels: pandas.Index
    across: bool  # of a table's columns


# The templates' variables that have an entry for each column of a table.
_ACROSS = ("column", "x", "w", "center")


class Labels:
    """The indexes of one call's data."""

    def __init__(self) -> None:
        self._noted: list[_Noted] = []

    def note(self, index: pandas.Index,
             across: bool = False) -> list[str] | None:
        names = names_of(index)
        if names is not None:
            self._noted.append(_Noted(names, index.copy(), across))
        return names

    def _index(self, names: list[str] | None, across: bool) -> object:
        if names is None:
            return None
        # Rows and columns may have other labels that are spelt the same.
        noted = sorted(self._noted, key=lambda own: own.across != across)
        for own in noted:
            if own.names == names:
                return own.labels.copy()
        for own in noted:
            places = {name: k for k, name in enumerate(own.names)}
            if len(places) == len(own.names) and places.keys() >= set(names):
                return own.labels[[places[name] for name in names]]
        return names

    def attach(self, array: NDArray[np.generic], name: str,
               rows: list[str] | None, columns: list[str] | None) -> Entries:
        """Returns a Series or a DataFrame, if there are names and pandas."""
        if rows is None and columns is None:
            return array
        try:
            import pandas
        except ImportError:
            return array
        index = self._index(rows, name in _ACROSS)
        if array.ndim == 1:
            return pandas.Series(array, index, name=name)
        return pandas.DataFrame(array, index, self._index(columns, True))
