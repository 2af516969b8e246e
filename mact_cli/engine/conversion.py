"""What is asked of the engine, as small frozen values."""

import operator
import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from mact_cli.color.hdr import REFERENCE_WHITE, HdrCurve
from mact_cli.color.rgb import SRGB, DeviceSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Degree, Degrees, Space
from mact_cli.color.whites import D65, White
from mact_cli.engine.fits.rational import Rational
from mact_cli.engine.fits.shipped import degree_key, load
from mact_cli.errors import MactError
from mact_cli.graph.interpolation import INTERPOLATIONS

# OpenCV's 8-bit Lab: each code is value × scale + zero.
OPENCV_LAB = ((255 / 100, 0.0), (1.0, 128.0), (1.0, 128.0))
NO_CODES = (0.0, 0.0, 0.0)


class Lut(NamedTuple):
    method: str
    size: int
    cached: bool = False


class SavedFit(NamedTuple):
    function: str  # a key of FITTED_FUNCTIONS
    fit: Rational


class Method(NamedTuple):
    """At most one of `degree`, `max_error`, `exact` and `lut`; none is the default."""

    degree: Degree | None = None
    paper: bool = False
    saved: SavedFit | None = None
    max_error: float | None = None
    exact: bool = False
    lut: Lut | None = None

    @property
    def name(self) -> str:
        if self.lut:
            return f"lut:{self.lut.method}:{self.lut.size}" + ":cached" * self.lut.cached
        if self.degree:
            return f"degree:{degree_key(self.degree)}"
        return "exact" if self.exact else "default"

    @property
    def coefficients(self) -> str | None:
        if not self.degree:
            return None
        return "paper" if self.paper else "file" if self.saved else "minimax"


DEFAULT, EXACT = Method(), Method(exact=True)


class Connection(NamedTuple):
    """What joins the two ends: whose tables their profiles use, a line for each of X, Y and Z over
    D50's, and the luminance in cd/m² that is 1 for PQ, HLG and ICtCp."""

    intent: str = "relative"
    gains: tuple[float, ...] = (1.0, 1.0, 1.0)
    offsets: tuple[float, ...] = (0.0, 0.0, 0.0)
    reference_white: float = REFERENCE_WHITE

    @property
    def scales(self) -> bool:
        return (self.gains, self.offsets) != (RELATIVE.gains, RELATIVE.offsets)


RELATIVE = Connection()


class ColorSpec(NamedTuple):
    """What a pixel's numbers mean."""

    space: str
    white: White = D65  # of a colorimetric space
    device: DeviceSpace = SRGB  # behind RGB, HSI, HSV, SCT and CMYK

    @property
    def has_plain_inks(self) -> bool:
        """Inks with no profile of their own go to the device's RGB by a plain formula."""
        return self.space == "cmyk" and self.device.channels == 3

    @property
    def is_a_press(self) -> bool:
        return self.space == "cmyk" and self.device.channels == 4

    @property
    def is_absolute(self) -> bool:
        """Whether its values stand for luminances, and so need a reference white."""
        return self.space == "ictcp" or self.hdr() is not None

    def hdr(self, connection: Connection = RELATIVE) -> HdrCurve | None:
        """The curve behind its stored values, if that is PQ or HLG."""
        curve = None if SPACES[self.space].colorimetric else getattr(self.device, "hdr", None)
        return curve and replace(curve, reference_white=connection.reference_white)


def device_spec(device: DeviceSpace) -> ColorSpec:
    """Its own stored values."""
    return ColorSpec("cmyk" if device.channels == 4 else "rgb", device=device)


class Rendering(NamedTuple):
    """What --intent, --bpc and --reference-white ask for."""

    intent: str = "relative"
    bpc: bool = False
    reference_white: float | None = None

    def between(self, source: ColorSpec, target: ColorSpec) -> Connection:
        """Without what changes nothing for these two."""
        found = RELATIVE
        if self.bpc or self.intent != found.intent:
            from mact_cli.engine.profiles.rendering import connection_between

            found = connection_between(source, target, self.intent, self.bpc)
        if source.is_absolute or target.is_absolute:
            return found._replace(reference_white=self.reference_white or REFERENCE_WHITE)
        return found


@dataclass(frozen=True)
class Conversion:
    source: ColorSpec
    target: ColorSpec
    method: Method = DEFAULT
    dtype: str = "uint8"  # or uint16, float32, float64
    maximum: float = 255.0  # the source's value of white and of opaque
    out_dtype: str = "float32"
    code_steps: tuple[float, ...] = NO_CODES  # of the file that float output will be rounded for
    from_codes: bool = False  # the source's floats were decoded from a file's integers
    opencv: bool = False  # Lab is in OpenCV's 8-bit codes
    bgr: bool = False  # RGB is in reverse order
    connection: Connection = RELATIVE


def parse_lut(text: object) -> Lut:
    method, _, rest = re.sub(r"\s*[:,]\s*|\s+", ":", str(text).strip().lower()).partition(":")
    size, _, form = rest.partition(":")
    sized = size.isdecimal() and len(size) < 9 and 2 <= int(size) <= 129
    if method not in INTERPOLATIONS or not sized or form not in ("", "cached"):
        raise MactError(
            f"--lut {text}: write METHOD:SIZE or METHOD:SIZE:cached, with METHOD one of "
            f"{', '.join(INTERPOLATIONS)} and SIZE 2…129"
        )
    return Lut(method, int(size), bool(form))


def degrees_of(space: Space) -> Degrees:
    if space.degrees is None:
        cause = "approximates nothing" if space.name == "xyz" else "has only the one set of fits"
        raise MactError(f"--space {space.name} {cause}; leave out --degree and --coefficients")
    return space.degrees


def full_degree(space: Space, given: Any) -> Degree | None:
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
    degrees = degrees_of(space)
    degree = degrees.paper[-1] if given is None else full_degree(space, given)
    if degree is None:
        typed = degree_key(given) if isinstance(given, tuple) else given
        raise MactError(f"--degree {typed} does not suit {space.name}; give {degrees.hint}")
    for function, part in degrees.functions.items():
        if paper and degree_key(degree[part]) not in load("paper")[function]:
            raise MactError(
                f"the paper has no coefficients of degree {degree_key(degree)} for {space.name}; "
                f"use one of {' '.join(map(degree_key, degrees.paper))}, "
                "or leave out --coefficients"
            )
    return Method(degree, paper=paper)
