"""Device spaces, which say what stored RGB or CMYK values mean, and the named RGB spaces."""

from dataclasses import dataclass, field, replace
from typing import ClassVar, cast

import numpy as np

from mact_cli.color.acescct import ACESCCT
from mact_cli.color.arrays import Colors, join, split
from mact_cli.color.curves import (
    BT709_CURVE,
    LINEAR,
    SRGB_CURVE,
    Curve,
    Curves,
    PowerCurve,
    apply_curves,
)
from mact_cli.color.hdr import HLG, PQ, HdrCurve
from mact_cli.color.spaces.lab import lab_from_xyz
from mact_cli.color.whites import BRADFORD, D50, D65, White, adaptation, white_from_xy
from mact_cli.errors import MactError

ROUNDED_WHITE = 0.1  # a profile's white within this ΔE76 of D50 is taken to be D50, rounded
# These mark plain CIE XYZ. Their white only sets the scale, so the values are taken as under D65.
XYZ_POINTS = (1 / 3, 1 / 3, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0)


@dataclass(frozen=True)
class MatrixSpace:
    """Three tone curves, then a matrix to XYZ."""

    name: str = field(compare=False)
    curves: Curves
    rows: tuple[tuple[float, ...], ...]
    white: White
    profile: bytes | None = field(default=None, compare=False, repr=False)
    # False for a camera or scanner whose 1, 1, 1 is some other colour than `white`.
    is_balanced: bool = True
    # A profile that this space stands in for: a grey one, or one that rounds a named space.
    # Outputs do not embed it, as they do `profile`.
    matched_profile: bytes | None = field(default=None, compare=False, repr=False)
    channels: ClassVar[int] = 3

    @property
    def matrix(self) -> Colors:
        return np.array(self.rows)

    @property
    def d50_matrix(self) -> Colors:
        """To XYZ under D50, as an ICC profile has it."""
        matrix: Colors = adaptation(self.white, D50) @ self.matrix
        return matrix

    @property
    def given_profile(self) -> bytes | None:
        """The ICC profile that a file or the user gave, if the space came from one."""
        return self.profile or self.matched_profile

    @property
    def hdr(self) -> HdrCurve | None:
        return self.curves[0] if isinstance(self.curves[0], HdrCurve) else None

    @property
    def is_log(self) -> bool:
        """Whether its curve is ACEScct's, whose 0…1 holds light from below 0 to far above white."""
        return self.curves[0] == ACESCCT

    @property
    def is_linear(self) -> bool:
        return self.curves == (LINEAR,) * 3

    def without_curves(self) -> "MatrixSpace":
        """The space of its linear light."""
        return replace(self, curves=(LINEAR,) * 3)

    def lab(self, rgb: Colors, white: White = D65) -> Colors:
        matrix = adaptation(self.white, white) @ self.matrix / np.array(white)[:, None]
        return join(*lab_from_xyz(*split(apply_curves(self.curves, rgb) @ matrix.T)))


@dataclass(frozen=True)
class TableSpace:
    """An ICC profile with tables, for RGB or CMYK."""

    name: str = field(compare=False)
    profile: bytes = field(repr=False)
    channels: int = 3
    # Its curves and matrix, if it has those too. They serve a direction that has no table.
    fallback: MatrixSpace | None = field(default=None, compare=False, repr=False)
    matched_profile: ClassVar[None] = None
    hdr: ClassVar[None] = None
    is_log: ClassVar[bool] = False
    is_linear: ClassVar[bool] = False

    @property
    def given_profile(self) -> bytes:
        return self.profile

    @property
    def title(self) -> str:
        return repr(self.name.removeprefix("icc:"))


DeviceSpace = MatrixSpace | TableSpace


def space_from_matrix(
    name: str, curves: Curves, matrix: Colors, profile: bytes | None = None
) -> MatrixSpace:
    """White is whatever the three primaries add up to, scaled to Y = 1."""
    matrix = matrix / matrix[1].sum()
    white = cast(White, tuple(matrix.sum(axis=1).tolist()))
    return MatrixSpace(name, curves, tuple(map(tuple, matrix.tolist())), white, profile)


def space_from_colorants(name: str, curves: Curves, matrix: Colors, profile: bytes) -> MatrixSpace:
    """From an ICC profile's matrix to XYZ under D50. If its white is nearly D50, greys are made
    exactly neutral. Otherwise the matrix is used as it stands."""
    lab = lab_from_xyz(*(matrix.sum(axis=1) / D50))
    if np.linalg.norm(np.subtract(lab, (100, 0, 0))) <= ROUNDED_WHITE:
        return space_from_matrix(name, curves, matrix, profile)
    return MatrixSpace(name, curves, tuple(map(tuple, matrix.tolist())), D50, profile, False)


def space_from_primaries(
    name: str, curve: Curve, primaries: tuple[float, ...], white: White = D65
) -> MatrixSpace:
    """`primaries` is x, y of red, green and blue."""
    x, y = np.array(primaries[::2]), np.array(primaries[1::2])
    columns = np.array([x, y, 1 - x - y])
    matrix = columns * np.linalg.solve(columns, white)
    return MatrixSpace(name, (curve, curve, curve), tuple(map(tuple, matrix.tolist())), white)


BT709_PRIMARIES = (0.64, 0.33, 0.30, 0.60, 0.15, 0.06)
P3_PRIMARIES = (0.680, 0.320, 0.265, 0.690, 0.150, 0.060)
BT2020_PRIMARIES = (0.708, 0.292, 0.170, 0.797, 0.131, 0.046)
AP0_PRIMARIES = (0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077)
AP1_PRIMARIES = (0.713, 0.293, 0.165, 0.830, 0.128, 0.044)
ACES_XY = (0.32168, 0.33767)  # its white

NAMED_SPACES = {
    space.name: space
    for space in (
        space_from_primaries("srgb", SRGB_CURVE, BT709_PRIMARIES),
        space_from_primaries("bt709", BT709_CURVE, BT709_PRIMARIES),
        space_from_primaries("linear", LINEAR, BT709_PRIMARIES),
        space_from_primaries(
            "adobe-rgb", PowerCurve(563 / 256), (0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
        ),
        space_from_primaries("display-p3", SRGB_CURVE, P3_PRIMARIES),
        space_from_primaries(
            "prophoto",
            PowerCurve(1.8, knee=1 / 32, toe_slope=1 / 16),
            (0.7347, 0.2653, 0.1596, 0.8404, 0.0366, 0.0001),
            white_from_xy(0.3457, 0.3585),
        ),
        space_from_primaries("bt2020", BT709_CURVE, BT2020_PRIMARIES),
        space_from_primaries("bt2100-pq", PQ, BT2020_PRIMARIES),
        space_from_primaries("bt2100-hlg", HLG, BT2020_PRIMARIES),
        space_from_primaries("bt1886", PowerCurve(2.4), BT709_PRIMARIES),
        space_from_primaries("linear-bt2020", LINEAR, BT2020_PRIMARIES),
        space_from_primaries("acescg", LINEAR, AP1_PRIMARIES, white_from_xy(*ACES_XY)),
        space_from_primaries("aces2065-1", LINEAR, AP0_PRIMARIES, white_from_xy(*ACES_XY)),
        space_from_primaries("acescct", ACESCCT, AP1_PRIMARIES, white_from_xy(*ACES_XY)),
    )
}
SRGB = NAMED_SPACES["srgb"]


def space_from_chromaticities(name: str, curve: Curve, points: tuple[float, ...]) -> MatrixSpace:
    """From x, y of white, red, green and blue, as a file gives them. It may be a named space."""
    if points == XYZ_POINTS:
        identity = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
        name = name.replace("chrm", "CIE XYZ")
        return MatrixSpace(name, (curve, curve, curve), identity, D65, is_balanced=False)
    try:
        white = white_from_xy(*points[:2])
        space = space_from_primaries(name, curve, points[2:], white)
        sound = abs(np.linalg.det(space.matrix)) > 1e-4 and (BRADFORD @ white).min() > 0.05
    except (ZeroDivisionError, np.linalg.LinAlgError):
        sound = False
    if not sound or min(white) <= 0:
        raise MactError("the primaries and white that the file gives make no RGB space")
    return next((named for named in NAMED_SPACES.values() if named == space), space)


def lattice(levels: Colors) -> Colors:
    """Every colour whose channels are among `levels`, red changing slowest; shape (n³, 3)."""
    return np.stack(np.meshgrid(levels, levels, levels, indexing="ij"), axis=-1).reshape(-1, 3)


def all_colors(start: int = 0, stop: int = 1 << 24) -> Colors:
    """The 8-bit colours numbered start…stop, as 0xRRGGBB; shape (n, 3)."""
    numbers = np.arange(start, stop, dtype=np.uint32)
    return np.stack([(numbers >> shift).astype(np.uint8) for shift in (16, 8, 0)], axis=-1)
