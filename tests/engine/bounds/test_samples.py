"""No bound is exceeded on seeded samples: any depth, degree, white or direction."""

from dataclasses import replace

import numpy as np
import oracle
import pytest
from climbing import promise

import mact_cli as mact
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D50, D65
from mact_cli.engine.conversion import DEFAULT, EXACT, ColorSpec, Conversion, Method
from mact_cli.engine.measuring import coordinates, separation
from mact_cli.engine.plan import make_plan
from mact_cli.engine.route import reference_route
from mact_cli.errors import MactError
from mact_cli.images.formats.scaling import lab_scales

FULL_SCALES = {"uint8": 255.0, "uint16": 65535.0, "float32": 1.0}


def from_rgb(space, method=DEFAULT, dtype="uint8", rgb="srgb", white=D65):
    device = NAMED_SPACES[rgb]
    target = ColorSpec(space, white if SPACES[space].takes_white else D65, device)
    return Conversion(ColorSpec("rgb", device=device), target, method, dtype, FULL_SCALES[dtype])


def worst_error(plan, pixels):
    """Against mact's own float64 formulas, which tests/color holds to other libraries."""
    conversion = plan.conversion
    way, target = reference_route(conversion.from_spec, conversion.target), conversion.target
    with np.errstate(all="ignore"):
        wanted = way.apply(pixels.astype(float) / conversion.full_scale)
    found = plan.apply(pixels).astype(float)
    errors = separation(target, coordinates(target, found), coordinates(target, wanted))
    if SPACES[conversion.from_spec.space].colorimetric and target.space in ("hsi", "hsv"):
        rgb = reference_route(conversion.from_spec, target._replace(space="rgb")).apply(
            pixels.astype(float)
        )
        errors = errors[rgb.max(axis=1) >= 1 / 255]
    return errors.max()


@pytest.mark.parametrize("dtype", FULL_SCALES)
@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_the_default_and_exact_against_the_textbook(isa, space, dtype):
    pixels = oracle.samples(dtype)
    wanted = oracle.expected(space, pixels)
    for method in (DEFAULT, EXACT):
        plan = make_plan(from_rgb(space, method, dtype))
        assert oracle.errors(space, plan.apply(pixels), wanted).max() <= plan.bound
        assert plan.bound <= SPACES[space].promise


@pytest.mark.slow
@pytest.mark.parametrize("rgb", NAMED_SPACES)
@pytest.mark.parametrize("dtype", ["uint16", "float32"])
def test_the_default_in_every_rgb_space(isa, rgb, dtype):
    for space in oracle.FORMULAS:
        plan = make_plan(from_rgb(space, DEFAULT, dtype, rgb, D50))
        if (rgb, space) == ("acescct", "luv"):  # its negative light takes Luv's divisor through 0
            assert plan.bound is None
            continue
        worst = worst_error(plan, oracle.samples(dtype, 2000))
        assert worst <= plan.bound <= promise(space, rgb, dtype), space


@pytest.mark.slow
@pytest.mark.parametrize("dtype", ["uint16", pytest.param("float32", marks=pytest.mark.slow)])
def test_every_degree_of_lab(isa, dtype):
    pixels = oracle.samples(dtype, 8000)
    wanted = oracle.lab(pixels)
    for degree in SPACES["lab"].degrees.valid:
        plan = make_plan(from_rgb("lab", Method(degree), dtype))
        worst = oracle.errors("lab", plan.apply(pixels), wanted).max()
        assert worst <= plan.bound, degree
        if worst > 0.002:  # where rounding dominates, only all colours come near the worst
            assert plan.bound <= 3 * worst, degree


@pytest.mark.slow
@pytest.mark.parametrize("space", ["lab", "hsi", "sct", "lch", "luv", "oklab"])
def test_degrees_and_the_papers_coefficients_on_deep_input(isa, space):
    degrees = SPACES[space].degrees
    methods = [Method(degrees.valid[0]), Method(degrees.valid[-1]), Method(degrees.paper[-1])]
    methods += [Method(degree, paper=True) for degree in (degrees.paper[0], degrees.paper[-1])]
    for method in methods:
        for dtype, rgb in (("uint16", "prophoto"), ("float32", "bt709")):
            plan = make_plan(from_rgb(space, method, dtype, rgb))
            assert worst_error(plan, oracle.samples(dtype, 2000)) <= plan.bound, (method, rgb)


@pytest.mark.parametrize("space", [name for name in SPACES if name != "cmyk"])
@pytest.mark.parametrize(
    "rgb", ["srgb", *(pytest.param(n, marks=pytest.mark.slow) for n in ("bt709", "adobe-rgb"))]
)
def test_from_one_space_to_every_other(isa, space, rgb):
    outward = from_rgb(space, rgb=rgb, white=D50)
    way = reference_route(outward.from_spec, outward.target)
    pixels = way.apply(oracle.samples("float64", 1000)).astype(np.float32)
    for other in SPACES.keys() - {"cmyk"}:
        keeps_device = other == "rgb" or not SPACES[space].colorimetric
        target = ColorSpec(other, device=NAMED_SPACES[rgb if keeps_device else "srgb"])
        plan = make_plan(Conversion(outward.target, target, DEFAULT, "float32", 1.0))
        assert worst_error(plan, pixels) <= plan.bound, other


def test_max_error_picks_the_quickest_method_that_reaches_it(isa):
    for space, limit, method in (
        ("lab", 3, "default"),
        ("sct", 5e-4, "default"),
        ("lab", 1e-4, "default"),  # in vector doubles
    ):
        plan = make_plan(from_rgb(space, Method(max_error=limit)))
        assert plan.bound <= limit
        assert plan.method.name == ("exact" if isa == "numpy" else method)
    assert make_plan(from_rgb("lab", Method(max_error=2e-5), "float32")).method == EXACT
    with pytest.raises(MactError, match=r"best bound for this conversion is [6-9]\.\d+e-06"):
        make_plan(from_rgb("lab", Method(max_error=1e-7)))


def test_max_error_says_when_there_is_no_bound_at_all():
    pixels = np.array([[-0.5, 0.2, np.inf]], "f4")
    with pytest.raises(MactError, match="no error bound can be proved for its values"):
        mact.convert(pixels, rgb="linear", max_error=2)


def test_the_bound_includes_the_files_quantisation():
    conversion = replace(from_rgb("lab"), out_dtype="uint8", codes=lab_scales(8))
    assert 0.73 < make_plan(conversion).bound < 0.8
