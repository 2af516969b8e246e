"""From the method options, as the command line and the library give them, to a Method."""

import re
from typing import Any

from mact_cli.color.spaces.space import Space
from mact_cli.engine.conversion import DEFAULT, EXACT, Lut, Method
from mact_cli.errors import MactError
from mact_cli.graph.interpolation import INTERPOLATIONS
from mact_cli.options import opt


def chosen_method(
    space: Space,
    degree: Any = None,
    coefficients: str | None = None,
    max_error: float | None = None,
    exact: bool = False,
    lut: str | None = None,
) -> Method:
    by_degree = degree is not None or coefficients is not None
    given = {
        opt.COEFFICIENTS if degree is None else opt.DEGREE: by_degree,
        opt.MAX_ERROR: max_error is not None,
        opt.EXACT: exact,
        opt.LUT: lut is not None,
    }
    chosen = [str(option) for option, present in given.items() if present]
    if len(chosen) > 1:
        raise MactError(f"{' and '.join(chosen)} each choose a method; give one of them")
    if by_degree:
        return _with_coefficients(space, degree, coefficients)
    if lut is not None:
        if not space.transforms:
            raise MactError(f"{opt.LUT} makes no table toward {space.name}; leave it out")
        return Method(lut=_parse_lut(lut))
    return Method(max_error=max_error) if max_error else EXACT if exact else DEFAULT


def _with_coefficients(space: Space, degree: Any, coefficients: str | None) -> Method:
    from mact_cli.engine.degrees import degree_method

    paper = str(coefficients).strip().lower() == "paper"
    if paper or coefficients is None:
        return degree_method(space, degree, paper)
    from mact_cli.engine.saved_fit import read_saved_fit, with_saved_fit

    saved = read_saved_fit(coefficients, space)
    return Method(with_saved_fit(space, degree, saved, coefficients), saved=saved)


def _parse_lut(text: object) -> Lut:
    method, _, rest = re.sub(r"\s*[:,]\s*|\s+", ":", str(text).strip().lower()).partition(":")
    size, _, form = rest.partition(":")
    sized = size.isdecimal() and len(size) < 9 and 2 <= int(size) <= 129
    if method not in INTERPOLATIONS or not sized or form not in ("", "cached"):
        raise MactError(
            f"{opt.LUT(text)}: write METHOD:SIZE or METHOD:SIZE:cached, with METHOD one of "
            f"{', '.join(INTERPOLATIONS)} and SIZE 2…129"
        )
    return Lut(method, int(size), bool(form))
