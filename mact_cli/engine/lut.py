"""The three-dimensional look-up tables of --lut, which the paper compares with its fits."""

from itertools import product
from math import pi

import numpy as np

from mact_cli.color.arrays import Colors, join, split
from mact_cli.color.rgb import lattice
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space, wrapped
from mact_cli.engine.conversion import Conversion, Lut
from mact_cli.engine.route import reference_route
from mact_cli.errors import MactError
from mact_cli.graph.functions import atan2
from mact_cli.graph.interpolation import interpolate
from mact_cli.graph.nodes import Value
from mact_cli.options import opt

# What a cached node holds, as the axes along which its value is differenced. The order is that
# of kernels/lut.h.
CACHED_ENTRIES = {
    "trilinear": ("", "x", "y", "xy", "z", "xz", "yz", "xyz"),
    "prism": ("", "x", "y", "xy", "z", "xz"),
    "pyramidal": ("", "x", "y", "z", "yz", "xz", "xy"),
    "tetrahedral": ("", "x", "y", "z"),
}


def angle_of_vector(cosine: Value, sine: Value, *, turn: Value) -> Value:
    angle = atan2(sine, cosine) * (turn / (2 * pi))
    return wrapped(angle, turn)


class LutGrid:
    """A table of the exact transform's values, and how to interpolate in it."""

    def __init__(self, conversion: Conversion, lut: Lut) -> None:
        if conversion.from_spec.space != "rgb":
            raise MactError(
                f"{opt.LUT} needs RGB input, and this is {conversion.from_spec.space}; leave it out"
            )
        self.conversion, self.lut = conversion, lut
        space = SPACES[conversion.target.space]
        self.angles, self.turn = _angles(space), _turn(space)
        route = reference_route(
            conversion.from_spec, conversion.target, conversion.connection, conversion.edits
        )
        planes = np.split(lattice(np.linspace(0, 1, lut.size)), lut.size)
        nodes = np.stack([_entries(space, route.apply(plane)) for plane in planes])
        # NumPy interpolates in `nodes`, and the kernels in `table`.
        self.nodes = self.table = nodes.reshape(lut.size, lut.size, lut.size, -1)
        if lut.cached:
            self.table = _with_differences(self.nodes, CACHED_ENTRIES[lut.method])

    def apply(self, colors: Colors) -> tuple[Colors, Colors]:
        """With NumPy. It also flags the colours that were clipped to the table."""
        rgb = colors / self.conversion.full_scale
        entries = interpolate(self.lut.method, self.nodes, rgb * (self.lut.size - 1))
        for k, c in enumerate(self.angles):
            angle = angle_of_vector(entries[:, c], entries[:, 3 + k], turn=self.turn)
            entries[:, c] = wrapped(angle.astype(np.float32).astype(np.float64), self.turn)
        return entries[:, :3], np.any((rgb < 0) | (rgb > 1), axis=-1)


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
    """Where turning that angle changes the colour. A grey's hue does not, and must not pull its
    neighbours' hues toward 0."""
    inverse = space.transforms[-1].inverse
    turned = colors + _turn(space) / 4 * np.eye(3)[channel]
    moved = join(*inverse(*split(turned))) - join(*inverse(*split(colors)))
    defined: Colors = np.abs(moved).max(axis=-1) > 1e-9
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
