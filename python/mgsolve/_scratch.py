"""The file through which arrays reach a server. It never outlives Python."""
from __future__ import annotations

import contextlib
import dataclasses
import io
import os
import sys
import tempfile
from typing import Union, cast

import numpy as np
from numpy.typing import NDArray

from ._json import Json

_ALIGNMENT = 64
_BLOCK_BYTES = 1 << 20
# The server maps no file that is smaller.
_SMALLEST_MAPPED = 1 << 16


@dataclasses.dataclass
class Array:
    """An array of docs/serve.md: its keys, and the numbers for the file."""

    keys: dict[str, Json]
    # Each with the type that it is written in, row after row.
    numbers: dict[str, tuple[NDArray[np.generic], str]]

    def size(self) -> int:
        return sum(array.size for array, _ in self.numbers.values())

    def copy(self) -> Array:
        return Array(self.keys, {key: (array.copy(), dtype) for key,
                                 (array, dtype) in self.numbers.items()})


Encodable = Union[Array, float, str, list[str]]


def nameless_file() -> io.FileIO:
    if sys.platform == "linux":
        with contextlib.suppress(OSError, AttributeError):  # not everywhere
            return io.FileIO(os.memfd_create("mgsolve"), "r+")
    return cast(io.FileIO, tempfile.TemporaryFile(buffering=0))


class Scratch:
    """Holds one request's arrays.

    On Unix the file has no name, and the server inherits it. On Windows each
    request has its own, which the system deletes with its last handle.
    """

    def __init__(self) -> None:
        self._file = nameless_file()
        self._size = 0
        self.inherited: tuple[int, ...] = ()
        if sys.platform != "win32":
            self._file = _above_standard_streams(self._file)
            self.inherited = (self._file.fileno(),)

    def describe(self, value: Encodable) -> Json:
        if not isinstance(value, Array):
            return value
        stretches = {key: self._write(*numbers)
                     for key, numbers in value.numbers.items()}
        return {**value.keys, **stretches}

    def _write(self, array: NDArray[np.generic], dtype: str) -> Json:
        offset = self._size + -self._size % _ALIGNMENT
        if array.size == 0:
            return []
        self._file.seek(offset)
        # In blocks, so that a change of type or layout needs no second copy.
        rows = max(1, _BLOCK_BYTES // (8 * array[:1].size))
        for first in range(0, len(array), rows):
            block = np.ascontiguousarray(array[first:first + rows], dtype)
            unwritten = block.reshape(-1).view(np.uint8).data
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten):]
        self._size = self._file.tell()
        path = self._file.name
        if self.inherited:
            path = f"/dev/fd/{self._file.fileno()}"
        return {"file": str(path), "offset": offset}

    def is_large(self) -> bool:
        return self._size >= _SMALLEST_MAPPED

    def empty(self) -> None:
        if sys.platform == "win32" and self._size:  # mapped, it cannot shrink
            self._file.close()
            self._file = nameless_file()
        else:
            self._file.truncate(0)
        self._size = 0

    def close(self) -> None:
        self._file.close()


def _above_standard_streams(file: io.FileIO) -> io.FileIO:
    """Serves a Python that has closed its own, since the server has pipes
    under those numbers."""
    with contextlib.ExitStack() as low:
        while file.fileno() <= 2:
            file = io.FileIO(os.dup(low.enter_context(file).fileno()), "r+")
    return file
