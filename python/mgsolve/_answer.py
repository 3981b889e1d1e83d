"""What a solve found."""
from __future__ import annotations

import functools
import html
import json
import math
from collections.abc import Callable, Iterator, KeysView, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, Union, cast

import numpy as np
from numpy.typing import NDArray

from . import _pool
from ._json import AnswerJson, Fractions, Json
from ._labels import Labels
from ._picture import Picture
from ._scratch import Encodable

if TYPE_CHECKING:
    import pandas

Entries = Union[float, NDArray[np.generic], "pandas.Series",
                "pandas.DataFrame"]


class Exact:
    """The answer in fractions: `value`, and the variables by their names."""

    def __init__(self, value: Fraction, variables: dict[str, Entries]) -> None:
        self.value, self.variables = value, variables

    def __getitem__(self, name: str) -> Entries:
        return self.variables[name]

    def __repr__(self) -> str:
        return f"<mgsolve.Exact {self.value}: {', '.join(self.variables)}>"


class Origin(NamedTuple):
    """A solve's model, options and data, or nothing if the data was large."""

    request: Mapping[str, Json]
    data: Mapping[str, Encodable]


def _or(number: float | None, missing: float) -> float:
    return missing if number is None else float(number)


def _fractions(texts: Fractions) -> object:
    if isinstance(texts, list):
        return [_fractions(text) for text in texts]
    top, _, bottom = texts.partition("/")
    return Fraction(_whole(top), _whole(bottom or "1"))


def _whole(digits: str) -> int:
    """Python's int refuses thousands of digits at once."""
    if len(digits) <= 600:
        return int(digits)
    if digits[0] == "-":
        return -_whole(digits[1:])
    half = len(digits) // 2
    scale: int = 10 ** half
    return _whole(digits[:-half]) * scale + _whole(digits[-half:])


class Answer:
    """A solve's result. `answer["row"]` is a variable.

    `lower` and `upper` enclose the optimum whatever the `status`. One that is
    not proved is infinite, and `value` is NaN where there is none.
    """

    def __init__(self, found: AnswerJson, text: str | None, labels: Labels,
                 origin: Origin) -> None:
        self._found, self._text, self._origin = found, text, origin
        is_named = found["names"] or found.get("column_names")
        self._labels = labels if is_named else Labels()
        self.status = found["status"]
        self.message = found.get("message", "")
        self.value = _or(found["value"], math.nan)
        self.lower = _or(found["lower"], -math.inf)
        self.upper = _or(found["upper"], math.inf)
        self.gap = _or(found["gap"], math.inf)
        self.method = found["method"]
        self.iterations = found["iterations"]
        self.seconds = found["seconds"]
        self.conflict = found.get("conflict")
        self.certificate = found.get("certificate")
        self.unique = found.get("unique")

    def _named(self, array: NDArray[np.generic], key: str) -> Entries:
        if array.ndim == 0:
            return array.item()
        return self._labels.attach(
            array, key, self._found["names"].get(key),
            self._found.get("column_names", {}).get(key),
            self._found["problem"] != "objective")

    def _arrays(self, arrays: Mapping[str, Json],
                key: Callable[[str], str]) -> dict[str, Entries]:
        return {name: self._named(np.array(entries, float), key(name))
                for name, entries in arrays.items()}

    @functools.cached_property
    def variables(self) -> dict[str, Entries]:
        """Numbers and arrays, or pandas objects where they have names."""
        return self._arrays(self._found["variables"], str)

    @functools.cached_property
    def duals(self) -> dict[str, Entries]:
        """Each named constraint's prices, in the forms of `variables`."""
        return self._arrays(self._found.get("duals", {}), "dual({})".format)

    @functools.cached_property
    def reports(self) -> dict[str, Entries | str]:
        """The model's reports, with NaN for a number that is not finite."""
        return {name: report if isinstance(report, str)
                else self._named(np.array(report, float), "")
                for name, report in self._found["reports"].items()}

    @functools.cached_property
    def exact(self) -> Exact | None:
        """With `exact=True`, the answer in `fractions.Fraction`."""
        if "exact" not in self._found:
            return None
        exact = self._found["exact"]
        return Exact(
            cast(Fraction, _fractions(exact["value"])),
            {name: self._named(np.array(_fractions(texts), object), name)
             for name, texts in exact["variables"].items()})

    @functools.cached_property
    def ranges(self) -> dict[str, Entries] | None:
        """With `ranges=True`, each strategy's least and most probability."""
        if "ranges" not in self._found:
            return None
        ranges = {}
        for name, pairs in self._found["ranges"].items():
            rows = self._found["names"].get(name)
            ranges[name] = self._labels.attach(
                np.array(pairs, float), name, rows,
                None if rows is None else ["least", "most"], True)
        return ranges

    def __getitem__(self, name: str) -> Entries:
        if name not in self.variables:
            known = ", ".join(self.variables) or "none"
            raise KeyError(f"no variable is named {name!r}; this answer, "
                           f"whose status is {self.status}, has {known}")
        return self.variables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def keys(self) -> KeysView[str]:
        """The variables' names."""
        return self._found["variables"].keys()

    def to_json(self) -> str:
        """The answer as the command prints it with --json."""
        return json.dumps(self._found)

    def plot(self) -> Picture:
        """Draws the answer."""
        request = dict(self._origin.request, draw=cast(Json, self._found))
        request.pop("options", None)  # a time limit was for the solve
        return Picture(request, self._origin.data)

    def __repr__(self) -> str:
        if self._text is None:
            request = dict(self._origin.request, dir="", text=True)
            self._text = _pool.ask(request, self._origin.data)["text"]
        return self._text.rstrip("\n")

    def _repr_html_(self) -> str:
        # A notebook would take dollars for formulas, but not inside <pre>.
        return ('<pre style="line-height: 1.25">'
                f"{html.escape(repr(self))}</pre>")
