"""The float64 formulas against colour-science and their own examples."""

import doctest
import importlib
import pkgutil
import warnings

import numpy as np
import oracle
import pytest

import mact_cli
from mact_cli import color
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.sct import sct_from_rgb, sct_from_rgb_by_cases
from mact_cli.color.whites import D50, D65
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.lowering import catalogue
from mact_cli.engine.route import reference_route

with warnings.catch_warnings(action="ignore"), np.printoptions():  # it changes those
    import colour

RGB = oracle.samples("float64", 2000)
THEIR_NAMES = {
    "srgb": "sRGB",
    "bt709": "ITU-R BT.709",
    "adobe-rgb": "Adobe RGB (1998)",
    "display-p3": "Display P3",
    "prophoto": "ProPhoto RGB",
    "bt2020": "ITU-R BT.2020",
}


def formula(colors, from_spec, target):
    return reference_route(from_spec, target).apply(colors)


def test_spaces_agree_with_colour_science():
    xyz = oracle.xyz(RGB)
    ours = {s: formula(RGB, ColorSpec("rgb"), ColorSpec(s)) for s in oracle.FORMULAS}
    np.testing.assert_allclose(ours["xyz"], colour.sRGB_to_XYZ(RGB), atol=2e-4)  # theirs is rounded
    np.testing.assert_allclose(ours["lab"], colour.XYZ_to_Lab(xyz), atol=1e-9)
    np.testing.assert_allclose(ours["luv"], colour.XYZ_to_Luv(xyz), atol=1e-9)
    np.testing.assert_allclose(ours["oklab"], colour.XYZ_to_Oklab(xyz), atol=3e-4)
    hsv = colour.RGB_to_HSV(RGB) * [360, 1, 1]
    assert oracle.distances("hsv", ours["hsv"], hsv).max() < 1e-9
    vivid = ours["lch"][:, 1] > 0.01
    wanted = colour.Lab_to_LCHab(ours["lab"][vivid])
    np.testing.assert_allclose(ours["lch"][vivid], wanted, atol=1e-9)


@pytest.mark.parametrize("name", THEIR_NAMES)
def test_rgb_spaces_and_adaptation_agree_with_colour_science(name):
    theirs = colour.RGB_COLOURSPACES[THEIR_NAMES[name]].copy()
    theirs.use_derived_transformation_matrices(True)
    rgb = RGB[(np.abs(RGB - 0.0811) > 2e-4).all(axis=1)]  # libraries differ on BT.709's gap
    wanted = colour.RGB_to_XYZ(rgb, theirs, colour.XYZ_to_xy(D50), "Bradford", True)
    found = formula(rgb, ColorSpec("rgb", device=NAMED_SPACES[name]), ColorSpec("xyz", D50))
    np.testing.assert_allclose(found, wanted, atol=1e-9)


@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_there_and_back(space):
    there = formula(RGB, ColorSpec("rgb"), ColorSpec(space))
    assert oracle.errors(space, there, oracle.expected(space, RGB)).max() < 1e-7
    np.testing.assert_allclose(formula(there, ColorSpec(space), ColorSpec("rgb")), RGB, atol=1e-7)


def test_the_oracle_has_every_space():
    """But for three that other tests hold to colour-science and Little CMS."""
    assert SPACES.keys() - oracle.TEXTBOOK.keys() == {"ictcp", "rgb", "cmyk"}


def test_every_basis_takes_white_to_ones():
    """A route's matrix is applied to differences between channels, which is wrong otherwise."""
    for space in (each for each in SPACES.values() if each.colorimetric):
        for white in (D65, D50) if space.takes_white else (D65,):
            found = space.basis(white) @ white
            np.testing.assert_allclose(found, 1, rtol=1e-14, err_msg=space.name)


def test_no_two_formulas_share_a_name():
    """A kernel is found by its formula's name, so one would run in place of the other."""
    formulas = {stage.formula for stage in catalogue._stages()}
    formulas |= {each.by_degree for space in SPACES.values() for each in space.transforms} - {None}
    names = [formula.__name__ for formula in formulas]
    assert not {name for name in names if names.count(name) > 1}


def test_the_papers_cases_are_the_same_transform():
    with np.errstate(invalid="ignore"):
        by_cases = sct_from_rgb_by_cases(*RGB.T, full_scale=1)
    np.testing.assert_allclose(by_cases, sct_from_rgb(*RGB.T, full_scale=1), atol=1e-12)


def test_docstring_examples():
    names = [module.name for module in pkgutil.walk_packages(color.__path__, "mact_cli.color.")]
    modules = map(importlib.import_module, [*names, mact_cli.convert.__module__])
    results = [doctest.testmod(module, extraglobs={"np": np}) for module in modules]
    assert sum(result.attempted for result in results) >= 10
    assert not any(result.failed for result in results)
