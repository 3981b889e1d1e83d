"""pandas' labels become the model's names, and come back as they were."""
from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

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


class Labels:
    """The indexes of one call's data."""

    def __init__(self) -> None:
        self._indexes: list[tuple[list[str], pandas.Index]] = []

    def note(self, index: pandas.Index) -> list[str] | None:
        names = names_of(index)
        if names is not None:
            self._indexes.append((names, index.copy()))
        return names

    def only(self, used: Iterable[list[str]]) -> Labels:
        """Returns the labels that an answer with such names can need."""
        kept = Labels()
        kept._indexes = self._indexes if any(used) else []
        return kept

    def _index(self, names: list[str] | None) -> object:
        for own, index in self._indexes:
            if own == names:
                return index.copy()
        for own, index in self._indexes if names else ():
            places = {name: k for k, name in enumerate(own)}
            chosen = [places.get(name) for name in names or ()]
            if len(places) == len(own) and None not in chosen:
                return index[chosen]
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
        if array.ndim == 1:
            return pandas.Series(array, self._index(rows), name=name)
        return pandas.DataFrame(array, self._index(rows), self._index(columns))
