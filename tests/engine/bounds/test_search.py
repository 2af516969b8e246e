"""A search that climbs toward the worst input breaks no bound, and comes near those from sRGB."""

from itertools import product

import numpy as np
import oracle
import pytest
from climbing import DTYPES, FLOATS, promise, worst_and_bound
from oracle import PROMISES

import mact_cli as mact

each_rgb = pytest.mark.parametrize(
    "rgb",
    [pytest.param(name, marks=[pytest.mark.slow] * (name != "srgb")) for name in oracle.RGB_SPACES],
)


@each_rgb
def test_from_rgb_to_every_space(isa, rgb):
    for space, dtype in product(oracle.FORMULAS, DTYPES):
        worst, bound = worst_and_bound("rgb", space, dtype, rgb)
        assert worst <= bound <= promise(space, rgb, dtype), (space, dtype)


@each_rgb
def test_from_every_space_to_rgb(isa, rgb):
    for space, dtype in product(oracle.FORMULAS, FLOATS):
        worst, bound = worst_and_bound(space, "rgb", dtype, rgb, to_rgb=rgb)
        assert worst <= bound <= PROMISES["rgb"], (space, dtype)


@each_rgb
def test_between_rgb_spaces(isa, rgb):
    for source, other, dtype in product(("rgb", "hsv"), oracle.RGB_SPACES, DTYPES):
        if source == "rgb" or dtype in FLOATS:
            worst, bound = worst_and_bound(source, "rgb", dtype, rgb, to_rgb=other)
            # From HSV, a rounding can cross BT.2020's jump just where Adobe RGB is steepest.
            jumps = (source, rgb, other) == ("hsv", "bt2020", "adobe-rgb")
            assert worst <= bound <= (0.03 if jumps else PROMISES["rgb"]), (source, other, dtype)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", ["float32", pytest.param("float64", marks=pytest.mark.slow)])
@pytest.mark.parametrize("source", oracle.FORMULAS)
def test_between_the_other_spaces(isa, source, dtype):
    gamut = None if source in oracle.FROM_STORED_RGB else "bt2020"
    for target in oracle.FORMULAS:
        worst, bound = worst_and_bound(source, target, dtype, gamut=gamut)
        assert worst <= bound <= PROMISES[target], target


@pytest.mark.slow
@pytest.mark.parametrize("rgb", ["bt709", "adobe-rgb", "prophoto"])
def test_from_angles_of_other_rgb_spaces(isa, rgb):
    for source, target in product(("hsi", "hsv", "sct"), oracle.FORMULAS):
        worst, bound = worst_and_bound(source, target, "float32", rgb)
        assert worst <= bound, (source, target)


@pytest.mark.slow
@pytest.mark.parametrize("rgb", oracle.RGB_SPACES)
def test_the_highest_degrees_and_exact(isa, rgb):
    methods = [(space, {"degree": (4, 4)}) for space in ("lab", "lch", "luv", "oklab", "oklch")]
    methods += [("hsi", {"degree": 5}), ("sct", {"degree": 5})]
    methods += [(space, {"exact": True}) for space in oracle.FORMULAS]
    for (space, method), dtype in product(methods, DTYPES):
        worst, bound = worst_and_bound("rgb", space, dtype, rgb, steps=12, **method)
        assert worst <= bound, (space, method, dtype)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", DTYPES[1:])
@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_bounds_from_srgb_are_within_five_times_the_worst_error(isa, space, dtype):
    pixels, convert = oracle.samples(dtype), mact.Converter(space, input_dtype=dtype)
    worst = oracle.errors(space, convert(pixels), oracle.expected(space, pixels)).max()
    assert worst <= convert.error_bound <= 5 * worst


@pytest.mark.parametrize(
    ("rgb", "dtype", "color", "space", "to_rgb", "limit"),
    [
        ("prophoto", "uint16", [14702, 1269, 54507], "oklab", None, 1e-4),
        ("display-p3", "uint8", [72, 197, 37], "rgb", "adobe-rgb", 0.01),
        (
            "display-p3",
            "float64",
            [0.760848089612319, 0.7272324569595358, 0.1740631807347153],
            "rgb",
            "adobe-rgb",
            0.01,
        ),
        ("prophoto", "uint16", [34665, 57773, 26949], "rgb", "srgb", 0.01),
        ("bt709", "float64", [0.000176, 0.0809999987, 0.2284], "lab", None, 0.001),
        ("bt709", "float32", [0.00768989, 0.08099998, 0.081], "sct", None, 0.25),
        ("srgb", "float32", [0, 0, 1e-36], "hsi", None, 1e-5),
        ("srgb", "float64", [0, 0, 1e-60], "hsv", None, 1e-5),
    ],
)
def test_inputs_at_roots_jumps_and_underflow(isa, rgb, dtype, color, space, to_rgb, limit):
    given = np.array([color], dtype)
    convert = mact.Converter(space, input_dtype=dtype, rgb=rgb, to_rgb=to_rgb)
    wanted = oracle.convert(given, "rgb", space, rgb, to_rgb or rgb)
    assert oracle.distances(space, convert(given), wanted, rgb) <= convert.error_bound <= limit
