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
    """A formula and its inverse. Their names become kernels' names, so each must be unique.

    They may take these keywords:

        xn, zn      the white's X and Z
        full_scale  the stored value of white, for a space that starts from stored RGB
        peak        10,000 cd/m² divided by the reference white, for an `absolute` space
    """

    forward: Formula
    inverse: Formula
    by_degree: Formula | None = None  # replaces `forward` under --degree, as the paper arranges it


class Degrees(NamedTuple):
    """What --degree means for a space."""

    functions: dict[str, slice]  # the part of the degree that each fitted function takes
    valid: tuple[Degree, ...]
    hint: str  # what to give, for the message about an invalid degree
    paper: tuple[Degree, ...]  # as the paper lists them; its highest last


class Channel(NamedTuple):
    name: str
    low: float  # low…high is the range of integer files
    high: float
    # An opponent is signed, and 0 for a grey. A hue goes round a full turn, and its radius is the
    # distance from grey. An angle spans less than a turn. Anything else is an amount.
    kind: Literal["amount", "opponent", "hue", "radius", "angle"] = "amount"


def over_white(white: White) -> Colors:
    """The usual basis: X, Y and Z, each divided by the white's."""
    return np.diag(1 / np.array(white))


class Space(NamedTuple):
    name: str
    channels: tuple[Channel, ...]
    transforms: tuple[Transform, ...]  # applied in order, to the values that `basis` gives
    measure: str  # the name of the distance in which its errors are stated
    promise: float  # the most error that the default method may have
    # The matrix from XYZ to the first transform's input. It must take white to exactly 1, 1, 1.
    # With None, the space starts from a device's stored values instead.
    basis: Callable[[White], Colors] | None = over_white
    degrees: Degrees | None = None
    only_d65: bool = False
    absolute: bool = False  # its values stand for luminances, so it needs a reference white
    measured_in: str = ""  # another space, if errors are measured after converting to that
    # For a space with a hue that starts from stored RGB, the proof needs to know how far the
    # measure can move for a unit of one RGB channel. The arguments are lower limits of R, G and B.
    steepness: Callable[[Value, Value, Value], Value] | None = None
    has_poles: bool = False  # among colours with negative RGB, its slopes can be unbounded
    norm: float = 2  # the measure is Euclidean, or with math.inf the largest channel's error
    weights: tuple[float, ...] = ()  # of the channels in the measure, unless all are 1

    @property
    def colorimetric(self) -> bool:
        """Whether its values name a colour by themselves, with no device's profile."""
        return self.basis is not None

    @property
    def reshapes_rgb(self) -> bool:
        """Whether it is computed from stored RGB values, as HSI, HSV and SCT are."""
        return bool(self.transforms) and not self.colorimetric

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
    """A channel on 0…top for each letter."""
    return tuple(Channel(name, 0, top) for name in names)


def opponents(top: float, names: str, limit: float) -> tuple[Channel, Channel, Channel]:
    """L on 0…top, and a channel within ±limit for each of two letters."""
    first, second = (Channel(name, -limit, limit, "opponent") for name in names)
    return Channel("L", 0, top), first, second


def wrapped(angle: Value, turn: float) -> Value:
    """The same angle in [0, turn), for one that is less than a turn outside."""
    angle = either(angle < 0, angle + turn, angle)
    return either(angle >= turn, angle - turn, angle)
