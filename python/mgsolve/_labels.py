"""pandas' labels become the model's names, and come back as they were."""
from __future__ import annotations

import sys
from collections import Counter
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


def is_shuffled(ours: pandas.Index, theirs: pandas.Index) -> bool:
    """Whether pandas, which pairs by label, would pair them up otherwise."""
    if len(ours) != len(theirs) or ours.equals(theirs):
        return False
    first, second = (names_of(index) or [str(k) for k in range(len(index))]
                     for index in (ours, theirs))
    return first != second and Counter(first) == Counter(second)


class _Noted(NamedTuple):
    names: list[str]
    labels: pandas.Index
    across: bool  # of a table's columns

    def pick(self, names: list[str]) -> pandas.Index | None:
        if names == self.names:
            return self.labels.copy()
        places = {name: k for k, name in enumerate(self.names)}
        if len(places) == len(self.names) and places.keys() >= set(names):
            return self.labels[[places[name] for name in names]]
        return None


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

    def _index(self, names: list[str] | None, across: bool | None) -> object:
        """Labels such as 1 and "1" are spelt the same. If the axis does not
        tell them apart, the names stay texts."""
        if names is None:
            return None
        whole = [own for own in self._noted if own.names == names]
        fits = [(own.across, labels) for own in whole or self._noted
                if (labels := own.pick(names)) is not None]
        found = ([labels for axis, labels in fits if axis == across]
                 or [labels for _, labels in fits])
        if found and all(other.astype(object).equals(found[0].astype(object))
                         for other in found[1:]):
            return found[0]
        return names

    def attach(self, array: NDArray[np.generic], name: str,
               rows: list[str] | None, columns: list[str] | None,
               of_template: bool) -> Entries:
        """Returns a Series or a DataFrame, if there are names and pandas."""
        if rows is None and columns is None:
            return array
        try:
            import pandas
        except ImportError:
            return array
        across = name in _ACROSS if of_template else None
        if array.ndim == 1:
            return pandas.Series(array, self._index(rows, across), name=name)
        return pandas.DataFrame(array, self._index(rows, bool(across)),
                                self._index(columns, True))
