"""An answer's picture."""
from __future__ import annotations

import base64
import os
from collections.abc import Mapping
from pathlib import Path

from . import _pool
from ._errors import ModelError
from ._json import Json
from ._scratch import Encodable


class Picture:
    """A notebook shows it, and `save` writes it to a file."""

    def __init__(self, request: Mapping[str, Json],
                 data: Mapping[str, Encodable]) -> None:
        self._request, self._data = request, data
        self.svg = self._draw("svg").decode()

    def _draw(self, kind: str) -> bytes:
        reply = _pool.ask({**self._request, "picture": kind}, self._data)
        return base64.b64decode(reply["picture"])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes SVG or PNG, as the path's extension says."""
        kind = Path(path).suffix.lower()
        if kind not in (".svg", ".png"):
            raise ModelError(f"{os.fspath(path)} must end in .svg or .png")
        image = self.svg.encode() if kind == ".svg" else self._draw("png")
        Path(path).write_bytes(image)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "<mgsolve.Picture; save it as .svg or .png>"
