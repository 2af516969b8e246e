"""How a space's colours are averaged, for a pyramid's levels."""

from functools import partial

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.images import Averaging, Pixels


def averaging_of(space: Space) -> Averaging | None:
    """None if the channels can simply be averaged.

    Angles cannot: the mean of 1° and 359° is not 180°. So a space with an angle is averaged in the
    one that it is made from, such as LCh in Lab and HSV in RGB.
    """
    if not any(channel.kind in ("hue", "angle") for channel in space.channels):
        return None
    cartesian = "rgb"
    if space.colorimetric:
        start = space.basis, space.transforms[:-1]
        cartesian = next(
            name for name, each in SPACES.items() if (each.basis, each.transforms) == start
        )
    there, back = (
        make_plan(
            Conversion(ColorSpec(from_space), ColorSpec(target), dtype="float32", full_scale=1.0)
        )
        for from_space, target in ((space.name, cartesian), (cartesian, space.name))
    )
    return Averaging(partial(_converted, there), partial(_converted, back))


def _converted(plan: Plan, colors: Pixels) -> Pixels:
    rows = np.ascontiguousarray(colors).reshape(-1, colors.shape[-1])
    result = np.empty_like(rows)
    plan.run(rows, result)
    return result.reshape(colors.shape)
