"""Three-dimensional look-up tables, the paper's rivals, as a step."""

from functools import partial
from itertools import product

import numpy as np

from mact_cli.color.arrays import Colors, wrapped
from mact_cli.color.interpolation import interpolate
from mact_cli.color.rgb import lattice
from mact_cli.engine.coefficients import default_fit
from mact_cli.engine.request import Conversion, Lut
from mact_cli.engine.route import reference_route
from mact_cli.engine.spaces import SPACES, Space
from mact_cli.engine.steps import Step, run_exactly
from mact_cli.errors import MactError

# What a cached node holds, as the axes along which its value is differenced. The order is that
# of kernels/steps/interpolation.h.
CACHED_ENTRIES = {
    "trilinear": ("", "x", "y", "xy", "z", "xz", "yz", "xyz"),
    "prism": ("", "x", "y", "xy", "z", "xz"),
    "pyramidal": ("", "x", "y", "z", "yz", "xz", "xy"),
    "tetrahedral": ("", "x", "y", "z"),
}


def table_step(conversion: Conversion, lut: Lut) -> Step:
    if conversion.source.space != "rgb":
        raise MactError(
            f"--lut needs RGB input, and this is {conversion.source.space}; leave it out"
        )
    space = SPACES[conversion.target.space]
    steps = reference_route(conversion.source, conversion.target)
    planes = np.split(lattice(np.linspace(0, 1, lut.size)), lut.size)
    nodes = np.stack([_entries(space, run_exactly(steps, plane)) for plane in planes])
    nodes = nodes.reshape(lut.size, lut.size, lut.size, -1)
    angles = sum(1 << c for c in _angles(space))
    return Step(
        lut.method,
        partial(_look_up, space, lut.method, nodes),
        constants=(conversion.maximum, lut.size, lut.cached, angles, _turn(space)),
        fits=(default_fit("atan2", 0),),
        table=_with_differences(nodes, CACHED_ENTRIES[lut.method]) if lut.cached else nodes,
        at_most_one=conversion.dtype.startswith("uint")
        and np.iinfo(conversion.dtype).max <= conversion.maximum,
        clips=lambda rgb: ((rgb < 0) | (rgb > 1)).any(axis=-1),
        bounded=all(step.bounded for step in steps),
    )


def _angles(space: Space) -> list[int]:
    return [c for c, channel in enumerate(space.channels) if channel.kind in ("hue", "angle")]


def _turn(space: Space) -> float:
    return next((channel.high for channel in space.channels if channel.kind == "hue"), 2 * np.pi)


def _entries(space: Space, colors: Colors) -> Colors:
    """An angle becomes a unit vector: its cosine in its own place, its sine after the third."""
    angles = _angles(space)
    entries = np.zeros((len(colors), 8 if len(angles) > 1 else 4), np.float32)
    entries[:, :3] = colors
    for k, c in enumerate(angles):
        radians = colors[:, c] * (2 * np.pi / _turn(space))
        defined = _is_defined(space, colors, c)
        entries[:, c], entries[:, 3 + k] = defined * np.cos(radians), defined * np.sin(radians)
    return entries


def _is_defined(space: Space, colors: Colors, channel: int) -> Colors:
    """A grey's hue says nothing, and must not pull its neighbours' hues toward 0."""
    inverse = space.transforms[-1].inverse.formula
    turned = colors + _turn(space) / 4 * np.eye(3)[channel]
    defined: Colors = np.abs(inverse(turned) - inverse(colors)).max(axis=-1) > 1e-9
    return defined


def _with_differences(nodes: Colors, entries: tuple[str, ...]) -> Colors:
    table = np.zeros((*nodes.shape[:3], len(entries), nodes.shape[3]), np.float32)
    for (k, axes), value in product(enumerate(entries), range(nodes.shape[3])):
        difference = nodes[..., value]
        for axis in axes:
            difference = np.diff(difference, axis="xyz".index(axis))
        x, y, z = difference.shape
        table[:x, :y, :z, k, value] = difference
    return table


def _look_up(space: Space, method: str, nodes: Colors, rgb: Colors) -> Colors:
    entries = interpolate(method, nodes, rgb)
    for k, c in enumerate(_angles(space)):
        turns = np.arctan2(entries[:, 3 + k], entries[:, c]) / (2 * np.pi)
        entries[:, c] = wrapped(turns * _turn(space), _turn(space))
    return entries[:, :3]
