"""From the errors of channels to one in the space's measure, and what integer output adds."""

from collections.abc import Sequence
from functools import reduce
from math import floor, log10, pi

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space
from mact_cli.engine.backends.coding import code_range, coding_of
from mact_cli.engine.conversion import Conversion
from mact_cli.graph.nodes import Value
from mact_cli.graph.precision import FLOAT32


def code_errors(steps: Sequence[float], sizes: Sequence[Value]) -> list[Value]:
    """What rounding to integers adds to values of at most those sizes. That is half a step, or
    less for a value nearer to 0, which always has a code. Scaling in float32 adds a little."""
    pairs = zip(steps, sizes, strict=True)
    return [np.minimum(step / 2, size) + 3 * FLOAT32.unit * size for step, size in pairs]


def length(space: Space, errors: Sequence[Value]) -> Value:
    """Combines an error in each channel into one in the space's measure."""
    if space.norm != 2:
        return reduce(np.maximum, errors)
    if space.weights:
        errors = [error * weight for error, weight in zip(errors, space.weights, strict=True)]
    return np.sqrt(errors[0] ** 2 + errors[1] ** 2 + errors[2] ** 2)


def polar_length(space: Space, errors: Sequence[Value], radius: Value) -> Value:
    """An error in the hue counts as its arc, which is no shorter than its chord."""
    assert space.polar
    hue, errors = space.polar[0], list(errors)
    errors[hue] = errors[hue] * radius * (2 * pi / space.channels[hue].high)
    return length(space, errors)


def rounded_up(bound: float) -> float:
    """To three digits."""
    nearest = float(f"{bound:.2e}")
    if nearest >= bound:
        return nearest
    return float(f"{nearest + 10 ** (floor(log10(nearest)) - 2):.2e}")


def stated_bound(proved: float, conversion: Conversion) -> float | None:
    """The bound that users see: the proved one, with the rounding of integer output. None if it
    dwarfs the values themselves, as near a division by zero, and so says nothing."""
    largest = max(channel.high for channel in SPACES[conversion.target.space].channels)
    return proved + _coding_error(conversion) if proved < 100 * largest else None


def _coding_error(conversion: Conversion) -> float:
    """Clipping to the codes' range moves no two values further apart, so it adds nothing."""
    space = SPACES[conversion.target.space]
    # `with_output` gives SCT's codes to the proof.
    if not conversion.out_dtype.startswith("uint") or space.measured_in:
        return 0.0
    steps = [1 / scale for scale in coding_of(conversion).scales]
    # A fourth ink has the same error as the first three.
    errors = code_errors(steps[:3], [max(-low, high) for low, high in code_range(conversion)[:3]])
    if not space.polar:
        return float(length(space, errors))
    radius = space.polar[1]
    return float(polar_length(space, errors, space.channels[radius].high + steps[radius]))
