"""The table of colour spaces. A space is one entry here, one formula module and one kernel."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from math import pi
from typing import NamedTuple

from mact_cli.color import hsi, lab, lch, luv, oklab, sct, xyz
from mact_cli.color.arrays import Colors, Function
from mact_cli.color.whites import White
from mact_cli.errors import MactError

Degree = tuple[int, ...]


@dataclass(frozen=True)
class Kernel:
    """A formula, and the C step that computes it."""

    formula: Function
    functions: tuple[str, ...] = ()  # the formula's costly arguments, in the C step's order
    # How many float32 roundings the step's arithmetic is worth: on its input, on each output.
    roundings: tuple[float, tuple[float, float, float]] = (0, (1, 1, 1))
    constants: Callable[[White], Iterable[float]] | None = None  # else the input's value of white
    takes_white: bool = False
    step: str = ""  # where the C step is not named as the formula is


class Transform(NamedTuple):
    forward: Kernel
    inverse: Kernel
    by_degree: Kernel | None = None  # where the paper's scheme has another shape than the default


@dataclass(frozen=True)
class Degrees:
    """What --degree means for a space."""

    functions: dict[str, slice]  # the part of the degree that each function takes
    valid: tuple[Degree, ...]
    hint: str
    paper: tuple[Degree, ...]  # as the paper lists them; its highest last


class Channel(NamedTuple):
    name: str
    low: float  # low…high is the range of integer files
    high: float
    kind: str = "amount"  # or "opponent", "hue" (a full turn) or "angle"


@dataclass(frozen=True)
class Space:
    name: str
    channels: tuple[Channel, Channel, Channel]
    transforms: tuple[Transform, ...]  # from the start, in order
    measure: str
    promise: float  # the default's worst error
    colorimetric: bool = True  # starts from XYZ; otherwise from stored RGB values
    degrees: Degrees | None = None
    cones: Colors | None = None  # a matrix from D65 XYZ to start from, which also fixes the white
    measured_in: str = ""  # the space whose distance is this one's measure
    flattened: Function | None = None  # coordinates in which the measure is Euclidean
    norm: float = 2

    @property
    def takes_white(self) -> bool:
        return self.colorimetric and self.cones is None


POLYNOMIALS = tuple((n,) for n in range(1, 9))
CUBE_ROOT = Degrees(
    {"cbrt": slice(None)},
    POLYNOMIALS + tuple(product(range(1, 7), repeat=2)),
    "N,M (each 1…6) for a rational such as 4,4, or N (1…8) for a polynomial",
    paper=((2, 2), (2, 3), (3, 2), (2, 4), (3, 3), (4, 2), (3, 4), (4, 3), (4, 4)),
)
HUE = Degrees(
    {"hue_atan": slice(None)},
    POLYNOMIALS,
    "one number, 1…8",
    paper=POLYNOMIALS[1:5],
)
SPHERE = Degrees(
    {"asin": slice(0, 1), "acos": slice(1, 2), "atan_f": slice(2, 3), "atan_g": slice(2, 3)},
    tuple(product(range(1, 9), repeat=3)),
    "N,M,R (each 1…8), or one number for all three",
    paper=tuple((n, m, r) for r, n, m in product((4, 5), repeat=3)),
)

LAB = Transform(
    Kernel(lab.lab_from_xyz, ("cbrt",), (0, (2, 3, 3))),
    Kernel(lab.xyz_from_lab, (), (2, (8, 6, 8))),
)
LCH = Transform(
    Kernel(lch.lch_from_lab, ("atan2",), (0, (0, 2, 3))),
    Kernel(lch.lab_from_lch, ("sin", "cos"), (2, (0, 1, 1))),
)
LUV = Transform(
    Kernel(luv.luv_from_xyz, ("cbrt",), (2, (2, 9, 9)), tuple, takes_white=True),
    Kernel(luv.xyz_from_luv, (), (3, (8, 6, 8)), tuple, takes_white=True),
)
OKLAB = Transform(
    Kernel(oklab.oklab_from_lms, ("cbrt",), (6, (2, 3, 3)), lambda _: oklab.OKLAB_FROM_ROOTS.flat),
    Kernel(oklab.lms_from_oklab, (), (3, (5, 5, 5)), lambda _: oklab.ROOTS_FROM_OKLAB.flat),
)
XYZ = Transform(
    Kernel(xyz.scaled_to_white, (), (0, (2, 0, 2)), tuple, takes_white=True, step="scale"),
    Kernel(xyz.relative_to_white, (), (0, (2, 0, 2)), lambda w: [1 / c for c in w], True, "scale"),
)
HSI = Transform(
    Kernel(hsi.hsi_from_rgb, ("hue_atan",), (0, (2, 5, 4))),
    Kernel(hsi.rgb_from_hsi, ("sin", "cos"), (4, (1, 1, 1))),
)
SCT = Transform(
    Kernel(sct.sct_from_rgb, ("atan2",), (0, (4, 1, 1))),
    Kernel(sct.rgb_from_sct, ("sin", "cos"), (0, (2, 2, 1))),
    Kernel(sct.sct_from_rgb_by_cases, tuple(SPHERE.functions), (0, (4, 1, 1))),
)


def _opponents(top: float, names: str, reach: float) -> tuple[Channel, Channel, Channel]:
    first, second = (Channel(name, -reach, reach, "opponent") for name in names)
    return Channel("L", 0, top), first, second


def _amounts(names: str, top: float) -> tuple[Channel, Channel, Channel]:
    first, second, third = (Channel(name, 0, top) for name in names)
    return first, second, third


SPACES = {
    space.name: space
    for space in (
        Space("lab", _opponents(100, "ab", 128), (LAB,), "ΔE76", 0.001, degrees=CUBE_ROOT),
        Space(
            "hsi",
            (Channel("H", 0, 2 * pi, "hue"), Channel("S", 0, 1), Channel("I", 0, 1)),
            (HSI,),
            "HSI distance",
            1e-5,
            colorimetric=False,
            degrees=HUE,
            flattened=hsi.cylinder_from_hsi,
        ),
        Space(
            "sct",
            (
                Channel("L", 0, 3**0.5),
                Channel("A", 0, pi / 2, "angle"),
                Channel("B", 0, pi / 2, "angle"),
            ),
            (SCT,),
            "ΔE76",
            0.001,
            colorimetric=False,
            degrees=SPHERE,
            measured_in="lab",
        ),
        Space(
            "lch",
            (Channel("L", 0, 100), Channel("C", 0, 255), Channel("h", 0, 360, "hue")),
            (LAB, LCH),
            "ΔE76",
            0.001,
            degrees=CUBE_ROOT,
            measured_in="lab",
        ),
        Space("luv", _opponents(100, "uv", 320), (LUV,), "Luv distance", 0.001, degrees=CUBE_ROOT),
        Space(
            "oklab",
            _opponents(1, "ab", 0.5),
            (OKLAB,),
            "OKLab distance",
            1e-5,
            degrees=CUBE_ROOT,
            cones=oklab.LMS_FROM_XYZ,
        ),
        Space("xyz", _amounts("XYZ", 1.25), (XYZ,), "XYZ distance", 1e-6),
        # Near black a tone curve is so steep that only rounding shows, whatever the fits.
        Space(
            "rgb", _amounts("RGB", 1), (), "of full scale", float("inf"), False, norm=float("inf")
        ),
    )
}


def space_named(name: object, option: str = "--space") -> Space:
    space = SPACES.get(str(name).strip().lower())
    if space is None:
        raise MactError(f"{option} {name}: no such space; use {', '.join(SPACES)}")
    return space
