"""What a call can raise."""
from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple


class Mistake(NamedTuple):
    """One thing that is wrong in a model. Lines and columns count from 1."""

    line: int
    column: int
    message: str


class ModelError(ValueError):
    """A mistake in a model, its data or its options.

    `line` and `column` are those of the first of `mistakes`, or None for a
    mistake that has no place in the model.
    """

    def __init__(self, message: str, mistakes: Iterable[Mistake] = ()) -> None:
        super().__init__(message)
        self.mistakes = tuple(mistakes)
        self.line = self.mistakes[0].line if self.mistakes else None
        self.column = self.mistakes[0].column if self.mistakes else None


class ServerError(RuntimeError):
    """The solver's process died or did not start. The next call starts one."""


class SolveWarning(UserWarning):
    """There is an answer, but something failed, or the data looks amiss."""
