"""8-bit RGB to 8-bit RGB by tables of integers, against the textbook formulas."""

from dataclasses import replace

import numpy as np
import oracle
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st

import mact_cli as mact
from mact_cli.color.curves import SRGB_CURVE, PowerCurve, SampledCurve
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES, SRGB, space_from_primaries
from mact_cli.engine.backends.byte_tables import byte_tables
from mact_cli.engine.backends.isa import available_isas
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.plan import BytePlan, make_plan

core = pytest.importorskip("mact_cli.engine._core", reason="no C core")
PIXELS = oracle.samples("uint8")
ADOBE = {"rgb": "adobe-rgb", "dtype": "uint8"}
GREYS = np.arange(256, dtype=np.uint8).repeat(3).reshape(-1, 3)


def between(rgb, to_rgb):
    ends = (ColorSpec("rgb", device=NAMED_SPACES[name]) for name in (rgb, to_rgb))
    return Conversion(*ends, out_dtype="uint8")


def true_codes(pixels, rgb, to_rgb="srgb"):
    return 255 * oracle.convert(pixels, "rgb", "rgb", rgb, to_rgb)


@pytest.mark.slow
@pytest.mark.exhaustive
@pytest.mark.parametrize("rgb", ["adobe-rgb", "display-p3", "prophoto"])
def test_all_colors_into_srgb(rgb):
    converter = mact.Converter("rgb", rgb=rgb, dtype="uint8")
    worst = max(
        np.abs(converter(pixels) - true_codes(pixels, rgb).clip(0, 255)).max()
        for pixels in oracle.all_colors()
    )
    assert 255 * converter.error_bound - 0.01 < worst <= 255 * converter.error_bound <= 0.55


@pytest.mark.parametrize("to_rgb", oracle.RGB_SPACES)
@pytest.mark.parametrize("rgb", oracle.RGB_SPACES)
def test_each_pair_keeps_its_bound_and_its_greys(rgb, to_rgb):
    plan = make_plan(between(rgb, to_rgb))
    # A pure power is too steep at black for the cells.
    assert isinstance(plan, BytePlan) == (to_rgb not in (rgb, "adobe-rgb"))
    errors = plan.apply(PIXELS) - true_codes(PIXELS, rgb, to_rgb).clip(0, 255)
    assert np.abs(errors).max() <= 255 * plan.bound
    greys = plan.apply(GREYS)
    assert (greys == greys[:, :1]).all() and (greys[0, 0], greys[-1, 0]) == (0, 255)


def test_what_was_exact_still_is():
    there = mact.convert(GREYS, "rgb", to_rgb="display-p3", dtype="uint8")
    np.testing.assert_array_equal(there, GREYS)
    # A profile whose curve is sRGB's at every code, and whose primaries are a little off.
    curve = SampledCurve(tuple(SRGB_CURVE(np.linspace(0, 1, 256))))
    alike = profile_of(replace(SRGB, name="alike", curves=(curve,) * 3))
    there = mact.convert(PIXELS, "rgb", to_rgb=alike, dtype="uint8")
    np.testing.assert_array_equal(mact.convert(there, "rgb", rgb=alike, dtype="uint8"), PIXELS)


@given(
    st.lists(st.floats(1, 2.6), min_size=3, max_size=3),
    st.lists(st.floats(-0.03, 0.03), min_size=6, max_size=6),
    st.floats(-2, 0.5),
    st.booleans(),
    st.booleans(),
)
def test_any_matrix_profile(powers, moves, exposure, is_target, bpc):
    """Each channel has its own curve, with a black above 0 for the compensation to move."""
    light = (0.002 + 0.998 * SRGB_CURVE(np.linspace(0, 1, 64) ** (p / 2.6)) for p in powers)
    curves = [SampledCurve(tuple(each)) for each in light] if bpc else map(PowerCurve, powers)
    points = tuple(np.add((0.66, 0.32, 0.26, 0.65, 0.15, 0.07), moves))
    profile = profile_of(
        replace(space_from_primaries("any", SRGB_CURVE, points), curves=(*curves,))
    )
    options = {"to_rgb" if is_target else "rgb": profile, "exposure": exposure, "bpc": bpc}
    converter = mact.Converter("rgb", dtype="uint8", **options)
    true = mact.convert(PIXELS[::8], "rgb", exact=True, **options).clip(0, 1)
    assert np.abs(converter(PIXELS[::8]) / 255 - true).max() <= converter.error_bound + 1e-7


def test_every_layout_and_core_gives_the_same_codes(monkeypatch):
    curves = (SRGB_CURVE, PowerCurve(1.0), NAMED_SPACES["bt709"].curves[0])
    uneven = profile_of(replace(SRGB, name="uneven", curves=curves))
    pixels = PIXELS[: 37 * 53].reshape(37, 53, 3)
    for options in (ADOBE, ADOBE | {"to_rgb": uneven}):
        monkeypatch.delenv("MACT_ISA", raising=False)
        wanted = mact.convert(pixels, "rgb", **options)
        for isa in available_isas()[:-1]:
            monkeypatch.setenv("MACT_ISA", isa)
            extras = np.dstack([pixels, pixels[..., :2]])
            for count in (3, 4, 5):
                found = mact.convert(extras[..., :count].copy(), "rgb", **options)
                np.testing.assert_array_equal(found, np.dstack([wanted, extras[..., 3:count]]))
            planes = mact.convert(pixels.T.copy(), "rgb", channel_axis=0, **options)
            bgr = mact.convert(pixels[..., ::-1].copy(), "rgb", order="bgr", **options)
            view = mact.convert(extras[::-1, ::-1, :3], "rgb", **options)
            for found in (planes.T, bgr[..., ::-1], view[::-1, ::-1]):
                np.testing.assert_array_equal(found, wanted)


def test_a_file_counts_what_is_clipped(isa, tmp_path):
    tifffile.imwrite(tmp_path / "in.tif", PIXELS[None], photometric="rgb")
    report = mact.convert_file(tmp_path / "in.tif", space="rgb", rgb="adobe-rgb")
    true = true_codes(PIXELS, "adobe-rgb")
    beyond = np.maximum(-true, true - 255).max(axis=1)
    assert np.count_nonzero(beyond > 0.51) <= report.clipped <= np.count_nonzero(beyond > 0.49)
    assert report.clipped_by == pytest.approx(beyond.max() / 255, 1e-4)
    assert report.error_bound <= 0.55 / 255 and "outside the srgb gamut" in report.notices[0]


def test_a_tighter_limit_takes_floats():
    assert 255 * mact.Converter("rgb", max_error=0.55 / 255, **ADOBE).error_bound > 0.51
    assert 255 * mact.Converter("rgb", max_error=0.51 / 255, **ADOBE).error_bound <= 0.51


def test_the_bound_is_derived_from_the_tables():
    tables = byte_tables(between("adobe-rgb", "srgb"))
    assert tables.worst_error() < 0.55 / 255
    parts, starts = tables.parts.copy(), tables.starts.copy()
    parts[1, 77, 2] += 200
    starts[0, 5] += 9
    for wrong in (tables._replace(parts=parts), tables._replace(starts=starts)):
        assert wrong.worst_error() > 0.8 / 255
    parts[0, 255, 0] += 100  # which would carry into the next field
    assert tables._replace(parts=parts).worst_error() == np.inf


def test_the_core_takes_tables_only_for_bytes():
    program = make_plan(between("adobe-rgb", "srgb")).run.program
    for source, target in (("u2", "u1"), ("u1", "f4")):
        with pytest.raises(ValueError, match="8-bit RGB on both sides"):
            core.run(*program, 1, np.zeros((9, 3), source), np.zeros((9, 3), target))
    with pytest.raises(ValueError, match="malformed"):
        core.run(*program[:2], program.data[:-64], 1, GREYS, GREYS.copy())
