"""From the method options, as the command line and the library give them, to a Method."""

import math
import os
import re
from numbers import Real
from typing import Any, NamedTuple

from mact_cli.color.spaces.space import Space
from mact_cli.engine.conversion import DEFAULT, EXACT, Lut, Method
from mact_cli.errors import MactError
from mact_cli.graph.interpolation import INTERPOLATIONS


class MethodOptions(NamedTuple):
    degree: Any = None
    coefficients: str | os.PathLike[str] | None = None
    max_error: float | None = None
    exact: bool = False
    lut: str | None = None

    def method(self, space: Space) -> Method:
        given = {
            "--degree" if self.degree is not None else "--coefficients": self.by_degree,
            "--max-error": self.max_error is not None,
            "--exact": self.exact,
            "--lut": self.lut is not None,
        }
        chosen = [option for option, present in given.items() if present]
        if len(chosen) > 1:
            raise MactError(f"{' and '.join(chosen)} each choose a method; give one of them")
        if self.by_degree:
            return self._with_coefficients(space)
        if self.max_error is not None:
            return Method(max_error=positive(self.max_error, "--max-error"))
        if self.lut is not None:
            if not space.transforms:
                raise MactError(f"--lut makes no table toward {space.name}; leave it out")
            return Method(lut=_parse_lut(self.lut))
        return EXACT if self.exact else DEFAULT

    @property
    def by_degree(self) -> bool:
        return self.degree is not None or self.coefficients is not None

    def _with_coefficients(self, space: Space) -> Method:
        from mact_cli.engine.degrees import degree_method

        paper = str(self.coefficients).strip().lower() == "paper"
        if paper or self.coefficients is None:
            return degree_method(space, self.degree, paper)
        from mact_cli.engine.saved_fit import read_saved_fit, with_saved_fit

        if not isinstance(self.coefficients, str | os.PathLike):
            raise MactError('coefficients must be "paper" or the path of a saved fit')
        saved = read_saved_fit(self.coefficients, space)
        degree = with_saved_fit(space, self.degree, saved, os.fspath(self.coefficients))
        return Method(degree, saved=saved)


def _parse_lut(text: object) -> Lut:
    method, _, rest = re.sub(r"\s*[:,]\s*|\s+", ":", str(text).strip().lower()).partition(":")
    size, _, form = rest.partition(":")
    sized = size.isdecimal() and len(size) < 9 and 2 <= int(size) <= 129
    if method not in INTERPOLATIONS or not sized or form not in ("", "cached"):
        raise MactError(
            f"--lut {text}: write METHOD:SIZE or METHOD:SIZE:cached, with METHOD one of "
            f"{', '.join(INTERPOLATIONS)} and SIZE 2…129"
        )
    return Lut(method, int(size), bool(form))


def positive(value: object, option: str) -> float:
    if isinstance(value, Real) and math.isfinite(value) and float(value) > 0:
        return float(value)
    raise MactError(f"{option} {value}: give a number above 0")
