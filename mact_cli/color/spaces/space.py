"""What defines a colour space."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors, join, split
from mact_cli.color.whites import White
from mact_cli.graph.functions import either
from mact_cli.graph.nodes import Formula, Value

Degree = tuple[int, ...]
Triple = tuple[Value, Value, Value]
POLYNOMIALS = tuple((n,) for n in range(1, 9))


class Transform(NamedTuple):
    """A formula and its inverse. They may ask for the keywords `xn` and `zn`, which are the
    white's X and Z, for `maximum`, which is the stored value of white, and for `peak`, which is
    the light of PQ's 10,000 cd/m²."""

    forward: Formula
    inverse: Formula
    by_degree: Formula | None = None  # where the paper arranges the forward formula otherwise


class Degrees(NamedTuple):
    """What --degree means for a space."""

    functions: dict[str, slice]  # the part of the degree that each fitted function takes
    valid: tuple[Degree, ...]
    hint: str
    paper: tuple[Degree, ...]  # as the paper lists them; its highest last


class Channel(NamedTuple):
    name: str
    low: float  # low…high is the range of integer files
    high: float
    # A hue goes round a full turn, and a radius is the distance from grey that goes with it.
    kind: Literal["amount", "opponent", "hue", "radius", "angle"] = "amount"


def over_white(white: White) -> Colors:
    return np.diag(1 / np.array(white))


class Space(NamedTuple):
    name: str
    channels: tuple[Channel, ...]
    transforms: tuple[Transform, ...]  # from the start, in order
    measure: str  # of its errors
    promise: float  # the default's worst error
    # The matrix from XYZ to the start, which takes white to 1, 1, 1. Without one, the space
    # starts from a device's stored values.
    basis: Callable[[White], Colors] | None = over_white
    degrees: Degrees | None = None
    only_d65: bool = False
    measured_in: str = ""  # the space whose distance is this one's measure
    # For a hue that starts from RGB: the most that the measure moves for each unit of one RGB
    # channel, given lower limits of the three.
    steepness: Callable[[Value, Value, Value], Value] | None = None
    norm: float = 2
    weights: tuple[float, ...] = ()  # of the channels in the measure, unless all are 1

    @property
    def colorimetric(self) -> bool:
        return self.basis is not None

    @property
    def takes_white(self) -> bool:
        return self.colorimetric and not self.only_d65

    @property
    def polar(self) -> tuple[int, int, int] | None:
        """The indices of the hue, its radius and the third channel, if there is a hue."""
        kinds = [channel.kind for channel in self.channels]
        if "hue" not in kinds:
            return None
        return kinds.index("hue"), kinds.index("radius"), kinds.index("amount")

    def flattened(self, colors: Colors) -> Colors:
        """Coordinates in which the measure is a plain distance."""
        if not self.polar:
            return colors * self.weights if self.weights else colors
        hue, radius, height = (split(colors)[c].astype(np.float64) for c in self.polar)
        hue = hue * (2 * math.pi / self.channels[self.polar[0]].high)
        return join(radius * np.cos(hue), radius * np.sin(hue), height)


def amounts(names: str, top: float) -> tuple[Channel, ...]:
    return tuple(Channel(name, 0, top) for name in names)


def opponents(top: float, names: str, reach: float) -> tuple[Channel, Channel, Channel]:
    first, second = (Channel(name, -reach, reach, "opponent") for name in names)
    return Channel("L", 0, top), first, second


def wrapped(angle: Value, turn: float) -> Value:
    """The same angle in [0, turn), for one that is less than a turn outside."""
    angle = either(angle < 0, angle + turn, angle)
    return either(angle >= turn, angle - turn, angle)
