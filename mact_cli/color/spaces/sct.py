"""The spherical coordinate transform. L is 0…√3; ∠A and ∠B are in radians, [0, π/2].

>>> np.array(sct_from_rgb(0.0, 255.0, 0.0, full_scale=255)).round(4)
array([1.    , 1.5708, 1.5708])
"""

from itertools import product
from math import inf, pi

from mact_cli.color.spaces.space import Channel, Degrees, Space, Transform, Triple
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Value

# The side of B/L = 0.5 is chosen from rounded values, so each side may reach this far past it.
OVERLAP = 5e-7


def sct_from_rgb(r: Value, g: Value, b: Value, *, full_scale: Value) -> Triple:
    r, g, b = (f.within(channel, 0, inf) for channel in (r, g, b))
    squares = r * r + g * g
    across = f.within(f.sqrt(squares), 0, inf)
    radius = f.sqrt(b * b + squares)
    azimuth = f.atan2(g, r)
    return radius / full_scale, f.atan2(across, b), azimuth


def half_angle_arcsine(y: Value) -> Value:
    return 2 * f.asin(y / 2**0.5)


def arccotangent(x: Value) -> Value:
    return pi / 2 - f.atan(x)


def sct_from_rgb_by_cases(r: Value, g: Value, b: Value, *, full_scale: Value) -> Triple:
    """The same transform in the paper's four cases, each on a short interval."""
    squares = r * r + g * g
    radius = f.sqrt(b * b + squares)
    cosine = f.within(b / radius, 0, 1)
    # √(1 − B/L), in a form that does not cancel near pure blue.
    from_blue = f.sqrt(f.within(squares / (radius * (radius + b)), 0, 1))
    slope = f.within(f.minimum(g, r) / f.maximum(r, g), 0, 1)
    polar = f.either(
        cosine >= 0.5,
        f.fittable("asin", half_angle_arcsine, f.within(from_blue, 0, 0.5**0.5 + OVERLAP)),
        f.fittable("acos", f.acos, f.within(cosine, 0, 0.5 + OVERLAP)),
    )
    steep = f.where(f.equal(r, 0), pi / 2, f.fittable("atan_g", arccotangent, slope))
    azimuth = f.where(g < r, f.fittable("atan_f", f.atan, slope), steep)
    polar = f.where(f.equal(radius, 0), 0, f.clip(polar, 0, pi / 2))
    return radius / full_scale, polar, f.where(f.equal(r + g, 0), 0, f.clip(azimuth, 0, pi / 2))


def rgb_from_sct(radius: Value, polar: Value, azimuth: Value) -> Triple:
    across = radius * f.sin(polar)
    return across * f.cos(azimuth), across * f.sin(azimuth), radius * f.cos(polar)


SCT = Transform(sct_from_rgb, rgb_from_sct, sct_from_rgb_by_cases)
SPACE = Space(
    "sct",
    (Channel("L", 0, 3**0.5), Channel("A", 0, pi / 2, "angle"), Channel("B", 0, pi / 2, "angle")),
    (SCT,),
    "ΔE76",
    0.001,
    basis=None,
    has_poles=True,
    degrees=Degrees(
        {"asin": slice(0, 1), "acos": slice(1, 2), "atan_f": slice(2, 3), "atan_g": slice(2, 3)},
        tuple(product(range(1, 9), repeat=3)),
        "N,M,R (each 1…8), or one number for all three",
        paper=tuple((n, m, r) for r, n, m in product((4, 5), repeat=3)),
    ),
    measured_in="lab",
)
