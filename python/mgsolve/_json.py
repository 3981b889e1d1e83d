"""The types of what goes to and from the server."""
from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypedDict, Union

Json = Union[None, bool, int, float, str, Sequence["Json"],
             Mapping[str, "Json"]]
Fractions = Union[str, list["Fractions"]]


class ExactJson(TypedDict):
    value: str
    variables: dict[str, Fractions]


class AnswerJson(TypedDict, total=False):
    """The keys of docs/answer.schema.json that the package reads."""

    status: str
    message: str
    value: float | None
    lower: float | None
    upper: float | None
    gap: float | None
    problem: str
    method: str
    iterations: int
    seconds: dict[str, float]
    variables: dict[str, Json]
    duals: dict[str, Json]
    reports: dict[str, Json]
    names: dict[str, list[str]]
    column_names: dict[str, list[str]]
    conflict: dict[str, Json]
    certificate: dict[str, Json]
    exact: ExactJson
    ranges: dict[str, Json]
    unique: bool


class MistakeJson(TypedDict):
    line: int
    column: int
    message: str


class ErrorJson(TypedDict):
    message: str
    mistakes: list[MistakeJson]


class Reply(TypedDict, total=False):
    answer: AnswerJson
    error: ErrorJson
    text: str
    picture: str
    warnings: list[str]
    cut_short: bool
