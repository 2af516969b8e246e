"""The shipped fits. `generate.py` writes minimax.json; paper.json holds the published ones."""

import json
import os
from functools import cache
from typing import Any

from mact_cli.engine.approximation import Approximation, Form


@cache
def load(name: str) -> dict[str, Any]:
    with open(os.path.join(os.path.dirname(__file__), f"{name}.json"), encoding="utf-8") as file:
        content: dict[str, Any] = json.load(file)
    return content


def degree_key(degree: tuple[int, ...]) -> str:
    return ",".join(map(str, degree))


def approximation_from(entry: dict[str, Any]) -> Approximation:
    return Approximation(
        tuple(entry["numerator"]),
        tuple(entry.get("denominator", [1.0])),
        Form[entry.get("form", "plain").upper()],
        swept_error=entry.get("swept_error"),
    )


def at_degree(function: str, degree: tuple[int, ...], paper: bool = False) -> Approximation:
    fits = load("paper") if paper else load("minimax")["degrees"]
    return approximation_from(fits[function][degree_key(degree)])


def default_fit(function: str, grade: int) -> Approximation:
    """Grade 0 is the quickest; a higher one is closer, as far as there is one."""
    grades = load("minimax")["defaults"][function]
    return approximation_from(grades[min(grade, len(grades) - 1)])
