"""The small formulas that link one space's transforms to another's."""

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.spaces.space import Triple
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Value

NO_TOP = 1e30  # a `top` for `rescale_within` that clips nothing


def mix(
    first: Value,
    second: Value,
    third: Value,
    *,
    p0: Value,
    q0: Value,
    p1: Value,
    q1: Value,
    p2: Value,
    q2: Value,
) -> Triple:
    """A matrix whose rows sum to 1, in a form that leaves greys exactly as they are."""
    across, along = first - second, third - second
    return (
        p0 * across + (q0 * along + first),
        p1 * across + (q1 * along + second),
        p2 * across + (q2 * along + third),
    )


def mix_weights(matrix: Colors) -> dict[str, float]:
    """What each channel gains from first − second and from third − second."""
    weights = (matrix - np.eye(3))[:, ::2].ravel().tolist()
    return dict(zip(("p0", "q0", "p1", "q1", "p2", "q2"), weights, strict=True))


def multiply_out(
    x: Value,
    y: Value,
    z: Value,
    *,
    a0: Value,
    a1: Value,
    a2: Value,
    b0: Value,
    b1: Value,
    b2: Value,
    c0: Value,
    c1: Value,
    c2: Value,
) -> Triple:
    """Any matrix."""
    return a0 * x + (a1 * y + a2 * z), b0 * x + (b1 * y + b2 * z), c0 * x + (c1 * y + c2 * z)


def matrix_weights(matrix: Colors) -> dict[str, float]:
    return {f"{'abc'[row]}{column}": float(w) for (row, column), w in np.ndenumerate(matrix)}


def rescale(value: Value, *, factor: Value, shift: Value) -> Value:
    return value * factor + shift


def rescale_within(value: Value, *, factor: Value, shift: Value, top: Value) -> Value:
    return f.clip(rescale(value, factor=factor, shift=shift), 0, top)


def clip_negatives(r: Value, g: Value, b: Value) -> tuple[Value, ...]:
    """The fourth result says whether the pixel counts as clipped."""
    clipped = (r < 0) | (g < 0) | (b < 0)
    return f.maximum(r, 0), f.maximum(g, 0), f.maximum(b, 0), clipped


def keep_in_range(angle: Value, *, limit: Value, instead: Value) -> Value:
    """For an angle that the output's rounding would take past the end of its range."""
    return f.where(angle >= limit, instead, angle)


def rgb_from_inks(cyan: Value, magenta: Value, yellow: Value, black: Value) -> Triple:
    """The plain formula, for CMYK that has no profile."""
    return (1 - cyan) * (1 - black), (1 - magenta) * (1 - black), (1 - yellow) * (1 - black)
