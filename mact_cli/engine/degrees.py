"""Checks the value of --degree against the fits that a space has."""

import operator
from typing import Any

from mact_cli.color.spaces.space import Degree, Space
from mact_cli.engine.conversion import Method, degrees_of
from mact_cli.engine.fits.shipped import degree_key, load
from mact_cli.errors import MactError
from mact_cli.options import opt


def _full_degree(space: Space, given: Any) -> Degree | None:
    """`given` as a degree of this space, or None if it is not one."""
    try:
        degree = tuple(map(operator.index, given if hasattr(given, "__iter__") else [given]))
    except TypeError:
        return None
    valid = degrees_of(space).valid
    if len(degree) == 2 and degree[1] == 0:  # a polynomial, as `mact fit` reports it
        degree = degree[:1]
    if len(degree) == 1 and len(valid[0]) > 1:
        degree *= len(valid[0])
    return degree if degree in valid else None


def degree_method(space: Space, given: Any, paper: bool = False) -> Method:
    """With no degree given, it is the paper's highest. `paper` asks for its coefficients too."""
    degrees = degrees_of(space)
    degree = degrees.paper[-1] if given is None else _full_degree(space, given)
    if degree is None:
        raise MactError(f"{opt.DEGREE(given)} does not suit {space.name}; give {degrees.hint}")
    for function, part in degrees.functions.items():
        if paper and degree_key(degree[part]) not in load("paper")[function]:
            raise MactError(
                f"the paper has no coefficients of degree {degree_key(degree)} for {space.name}; "
                f"use one of {' '.join(map(degree_key, degrees.paper))}, "
                f"or leave out {opt.COEFFICIENTS}"
            )
    return Method(degree, paper=paper)
