"""From a call's arguments to a request, and from its reply to an answer."""
from __future__ import annotations

import json
import numbers
import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Sized
from datetime import timedelta

import numpy as np

from . import _pool
from ._answer import Answer, Origin
from ._data import doubts, encode
from ._errors import ModelError, SolveWarning
from ._json import Json
from ._labels import Labels
from ._numbers import Unusable, as_array, real
from ._scratch import Array

# An answer keeps a copy of so many numbers of its data, for its picture.
_MOST_KEPT = 1 << 15
# To word the answer of so small a game takes longer than to solve it. So
# that is left to a second solve, for the few answers that get printed.
_MOST_REPEATED = 2500

_ELSEWHERE = {
    "set": "give a param's value in the data",
    "sweep": "call in a loop, with start= the last answer",
    "json": "call the answer's to_json()",
    "checkpoint": "use time_limit= and out=, and go on with start=",
}


def solve(model: str | os.PathLike[str],
          data: Mapping[str, object] | None = None,
          **options: object) -> Answer:
    """Solves a model, which is a text or the `pathlib.Path` of a file.

    A name in `data` replaces the model's param, or else is a constant. Data
    are numbers, texts, lists, and objects of NumPy, SciPy and pandas.

    The options are the command's flags with `_` for `-`: tol, gap, method,
    time_limit, max_iterations, seed, threads, memory_limit, exact, ranges,
    start, out, trace, plot and so on. One that is None is left out.

    A mistake raises `ModelError`. A limit or an infeasible problem is the
    answer's `status`.
    """
    answer = run(model, data, options)
    for doubt in doubts(data or {}):
        warnings.warn(doubt, SolveWarning, stacklevel=2)
    return answer


def run(model: object, data: Mapping[str, object] | None,
        options: Mapping[str, object], repeatable: bool = False) -> Answer:
    """A repeatable solve reads and writes no file, and has no time limit."""
    if data is not None and not isinstance(data, Mapping):
        raise ModelError("the data must be a dict, as in {'A': table}, not "
                         f"a {type(data).__name__}")
    options = {key: v for key, v in options.items() if v is not None}
    source = {**_model(model), **_folders(options.pop("plugin_dir", ()))}
    request = {**source, **_options(options)}
    labels = Labels()
    encoded = encode(data or {}, labels)
    size = sum(v.size() for v in encoded.values() if isinstance(v, Array))
    request["text"] = not (repeatable and 0 < size <= _MOST_REPEATED)
    reply = _pool.ask(request, encoded)
    for trouble in reply.get("warnings", ()):
        warnings.warn(trouble, SolveWarning, _depth_of_caller())
    origin = Origin({}, {})
    if size <= _MOST_KEPT:
        origin = Origin({**source, "options": request["options"]}, {
            name: v.copy() if isinstance(v, Array) else v
            for name, v in encoded.items()})
    return Answer(reply["answer"], reply.get("text"), labels, origin)


def _depth_of_caller() -> int:
    frame, depth = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    return depth


def _model(model: object) -> dict[str, Json]:
    if isinstance(model, os.PathLike):
        return {"file": os.fsdecode(model)}
    if not isinstance(model, str):
        raise ModelError("the model must be a text or a pathlib.Path, not a "
                         f"{type(model).__name__}")
    if model.endswith(".mg") and not set(model) & set("\n#("):
        raise ModelError("a text is the model itself; for a file, pass "
                         f"pathlib.Path({model!r})")
    return {"model": model}


def _folders(plugins: object) -> dict[str, Json]:
    if isinstance(plugins, str) or not isinstance(plugins, Iterable):
        plugins = [plugins]
    try:
        here = os.getcwd()
        here.encode()
    except (OSError, UnicodeError):  # it is gone, or JSON cannot spell it
        here = f"/proc/{os.getpid()}/cwd" if sys.platform == "linux" else ""
    return {"dir": here,
            "plugin_dirs": [_path("plugin_dir", path) for path in plugins]}


def _path(key: str, path: object) -> str:
    if not isinstance(path, (str, os.PathLike)) or not os.fspath(path):
        raise ModelError(f"{key} must be a path, not {path!r:.40}")
    return os.fsdecode(path)


def _options(options: Mapping[str, object]) -> dict[str, Json]:
    choices: dict[str, Json] = {}
    request: dict[str, Json] = {"options": choices}
    for key, value in options.items():
        if key in _ELSEWHERE:
            raise ModelError(f"there is no option {key}; {_ELSEWHERE[key]}")
        if key == "start":
            request[key] = _start(value)
        elif key in ("out", "trace", "plot"):
            request[key] = _path(key, value)
        else:
            choices[key] = _choice(key, value)
    return request


def _choice(key: str, value: object) -> Json:
    if isinstance(value, (np.generic, np.ndarray)) and value.ndim == 0:
        value = value.item()
    if isinstance(value, timedelta) and key == "time_limit":
        return value.total_seconds()
    if isinstance(value, str) or isinstance(value, int) and (
            key == "seed" or abs(value) <= 2 ** 53):
        return value
    if isinstance(value, Sized):
        raise ModelError(f"{key} is taken for an option; data goes in a dict, "
                         f"as in solve(model, {{{key!r}: ...}})")
    if not isinstance(value, numbers.Real) or value != value:
        raise ModelError(f"{key} must be a number, a text, True or False, "
                         f"not {value!r:.40}")
    if abs(value) <= sys.float_info.max:
        return float(value)
    if value < 0 or key not in ("time_limit", "memory_limit"):
        raise ModelError(f"{key} must be finite")
    return sys.float_info.max  # as good as no limit, and JSON can spell it


def _start(start: object) -> Json:
    earlier: Json
    try:
        if isinstance(start, Answer):
            earlier = json.loads(start.to_json())
        elif isinstance(start, Mapping):
            earlier = {"variables": {
                str(name): real(as_array(entries)).astype(float).tolist()
                for name, entries in start.items()}}
        elif isinstance(start, (str, os.PathLike)):
            with open(start, "rb") as file:
                earlier = _last_answer(file.read())
        else:
            raise Unusable("give an answer, its file, or a dict of variables")
        json.dumps(earlier, allow_nan=False)
    except (Unusable, OSError, ValueError) as error:
        raise ModelError(f"start: {error}") from None
    return earlier


def _last_answer(content: bytes) -> Json:
    """A sweep's file has an answer a line."""
    earlier: Json
    try:
        earlier = json.loads(content)
    except ValueError:
        earlier = json.loads(content.strip().rpartition(b"\n")[2])
    return earlier
