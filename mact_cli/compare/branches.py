"""Counts how often a formula takes each of its branches, to set beside the paper's figures."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mact_cli.color.arrays import Colors, split
from mact_cli.color.samples import AS_STORED
from mact_cli.color.spaces.hsi import HSI, kender_cases
from mact_cli.color.spaces.lab import KNEE, LAB
from mact_cli.color.spaces.luv import LUV
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.sct import SCT
from mact_cli.color.spaces.space import Transform
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.measuring import exact_conversion
from mact_cli.engine.plan import make_plan

Taken = dict[str, Colors]  # for each branch, a flag for each pixel


def _cube_roots(axes: str, conversion: Conversion, pixels: Colors) -> Taken:
    white = conversion.target.white
    xyz = make_plan(exact_conversion(replace(conversion, target=ColorSpec("xyz", white))))
    found = dict(zip("xyz", split(xyz.apply(pixels)[:, :3] / white), strict=True))
    return {f"cbrt_{axis}": found[axis] > KNEE for axis in axes}


def _stored_rgb(conversion: Conversion, pixels: Colors) -> Colors:
    if conversion.from_spec.space != "rgb" or conversion.decoding != AS_STORED or conversion.edits:
        to_rgb = replace(conversion, target=conversion.target._replace(space="rgb"))
        pixels = make_plan(exact_conversion(to_rgb)).apply(pixels)
    return pixels[:, :3].astype(np.float64).clip(0)


def _kender(conversion: Conversion, pixels: Colors) -> Taken:
    """The five cases of Kender's formula for HSI's hue."""
    r, g, b = split(_stored_rgb(conversion, pixels))
    cases = [*kender_cases(r, g, b), b > g, r > b]
    case = np.select(cases, range(len(cases)), len(cases))
    names = ("blue_least", "red_least", "green_least", "red_hue", "grey")
    return {name: case == k for k, name in enumerate(names)}


def _spherical(conversion: Conversion, pixels: Colors) -> Taken:
    r, g, b = split(_stored_rgb(conversion, pixels))
    near_blue = 3 * b * b >= r * r + g * g
    return {"asin": near_blue, "acos": ~near_blue, "atan": r + g > 0}


_BRANCHES: list[tuple[Transform, Callable[[Conversion, Colors], Taken]]] = [
    (LAB, lambda conversion, pixels: _cube_roots("xyz", conversion, pixels)),
    (LUV, lambda conversion, pixels: _cube_roots("y", conversion, pixels)),
    (HSI, _kender),
    (SCT, _spherical),
]


def count_branches(conversion: Conversion, pixels: Colors) -> dict[str, int]:
    transforms = SPACES[conversion.target.space].transforms
    return {
        name: int(np.count_nonzero(taken))
        for transform, branches in _BRANCHES
        if transform in transforms
        for name, taken in branches(conversion, pixels).items()
    }
