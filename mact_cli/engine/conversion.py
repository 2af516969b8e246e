"""What is asked of the engine, as small frozen values."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol

from mact_cli.color.hdr import REFERENCE_WHITE, HdrCurve
from mact_cli.color.rgb import SRGB, DeviceSpace
from mact_cli.color.samples import AS_STORED, CodeScale, Decoding
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Degree, Degrees, Space
from mact_cli.color.whites import D65, White
from mact_cli.engine.fits.rational import Rational
from mact_cli.engine.fits.shipped import degree_key
from mact_cli.errors import MactError
from mact_cli.options import opt

# OpenCV's 8-bit Lab: each code is value × scale + zero.
OPENCV_LAB = ((255 / 100, 0.0), (1.0, 128.0), (1.0, 128.0))


class Lut(NamedTuple):
    """What --lut asks for."""

    method: str  # of interpolation
    size: int  # nodes along each axis
    cached: bool = False  # each node also stores its differences from its neighbours


class SavedFit(NamedTuple):
    function: str  # a key of FITTED_FUNCTIONS
    fit: Rational


class Method(NamedTuple):
    """How to approximate. At most one of `degree`, `max_error`, `exact` and `lut` is set, and the
    default method has none. `paper` and `saved` say where a degree's coefficients come from."""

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
    """How a colour passes from the input's space to the target's."""

    intent: str = "relative"  # chooses among a profile's tables
    # The absolute intent and black point compensation change each of X, Y and Z, divided by
    # D50's, to gain × value + offset.
    gains: tuple[float, ...] = (1.0, 1.0, 1.0)
    offsets: tuple[float, ...] = (0.0, 0.0, 0.0)
    reference_white: float = REFERENCE_WHITE  # the cd/m² that are Y = 1 for PQ, HLG and ICtCp
    keeps_black: bool = False  # between presses; see lone_black.py

    @property
    def scales(self) -> bool:
        return (self.gains, self.offsets) != (RELATIVE.gains, RELATIVE.offsets)


RELATIVE = Connection()


class ColorSpec(NamedTuple):
    """What a pixel's numbers mean."""

    space: str
    white: White = D65  # of a colorimetric space
    device: DeviceSpace = SRGB  # what the stored values of RGB, HSI, HSV, SCT and CMYK mean

    @property
    def has_plain_inks(self) -> bool:
        """Whether it is CMYK with no profile, which `rgb_from_inks` takes to the device's RGB."""
        return self.space == "cmyk" and self.device.channels == 3

    @property
    def is_a_press(self) -> bool:
        """Whether it is CMYK with a profile."""
        return self.space == "cmyk" and self.device.channels == 4

    @property
    def is_absolute(self) -> bool:
        """Whether its values stand for luminances, and so need a reference white."""
        return SPACES[self.space].absolute or self.hdr() is not None

    def hdr(self, connection: Connection = RELATIVE) -> HdrCurve | None:
        """The curve behind its stored values, if that is PQ or HLG."""
        curve = None if SPACES[self.space].colorimetric else self.device.hdr
        return curve and replace(curve, reference_white=connection.reference_white)


def device_spec(device: DeviceSpace) -> ColorSpec:
    """The spec of a device's own RGB or CMYK values."""
    return ColorSpec("cmyk" if device.channels == 4 else "rgb", device=device)


class Edit(Protocol):
    """A change to the colours, between the input's space and the target's. See edits.py."""

    def space(self, given: ColorSpec) -> ColorSpec:
        """The space that it works in, for colours that come in `given`. The router goes there."""

    def stages(self) -> list[Any]: ...


class Background(NamedTuple):
    """The colour that shows through, where the output has no alpha."""

    values: tuple[float, ...]  # on 0…1
    is_light: bool = False  # then they are the input's values, and otherwise the target's


class StoredLight(NamedTuple):
    """What an OpenEXR file does with the target's light."""

    premultiplies: bool = False
    glows: bool = False  # a colour whose alpha is 0 is light alone, which stays
    clips_to_half: bool = False


@dataclass(frozen=True)
class Conversion:
    """Everything that decides a plan. Equal conversions share one."""

    from_spec: ColorSpec
    target: ColorSpec
    method: Method = DEFAULT
    dtype: str = "uint8"  # or uint16, float32, float64
    full_scale: float = 255.0  # the stored value of white and of full ink
    out_dtype: str = "float32"
    # Integer output's codes, where they are not the usual ones: a type's whole range, or OpenCV's.
    codes: tuple[CodeScale, ...] = ()
    opencv: bool = False  # Lab is in OpenCV's 8-bit codes
    bgr: bool = False  # RGB is in reverse order
    connection: Connection = RELATIVE
    decoding: Decoding = AS_STORED
    opaque: float | None = None  # the extra channels' full scale, where it is not the colours'
    alpha: int = 0  # its place among the extra channels, if a stage reads it
    edits: tuple[Edit, ...] = ()
    background: Background | None = None
    stored_light: StoredLight = StoredLight()  # noqa: RUF009
    is_unproved: bool = False  # no bound is wanted, as for a lossy file
    # The most that the samples are off, where an earlier conversion made them.
    earlier_error: float = 0.0
    # For a proof that starts after the decoding: how far that may leave a value from the true one,
    # in units of the rounding error of the scheme's precision.
    input_error: float = 0.0
    # For a proof too: each colour's range in the output, outside which an error is clipped away.
    held: tuple[tuple[float, float], ...] = ()

    @property
    def extras_scale(self) -> float:
        return self.opaque or self.full_scale

    @property
    def code_steps(self) -> tuple[float, ...]:
        return tuple(code.step for code in self.codes) or (0.0, 0.0, 0.0)

    @property
    def from_codes(self) -> bool:
        """Whether the input is Lab or the like, rounded to a file's integers."""
        return bool(self.decoding.scales and SPACES[self.from_spec.space].transforms)

    @property
    def reads_bgr(self) -> bool:
        return self.bgr and self.from_spec.space == "rgb"

    @property
    def writes_bgr(self) -> bool:
        return self.bgr and self.target.space == "rgb"


def degrees_of(space: Space) -> Degrees:
    """Refuses a space that has none."""
    if space.degrees is None:
        cause = "approximates nothing" if space.name == "xyz" else "has no choice of degree"
        raise MactError(
            f"{opt.SPACE(space.name)} {cause}; leave out {opt.DEGREE} and {opt.COEFFICIENTS}"
        )
    return space.degrees
