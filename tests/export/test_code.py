"""Exported C and shaders, compiled and run, against the float64 formulas."""

from dataclasses import replace

import numpy as np
import oracle
import pytest
from export.exported_code import (
    FUSED,
    UNFUSED,
    check_as_cpp,
    check_glsl,
    compile_errors,
    compiled,
    run_shader,
)

import mact_cli
from mact_cli.color.curves import PowerCurve, SampledCurve
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.engine.bounds.elementary import STATED_ERRORS
from mact_cli.graph.precision import FLOAT32

SPACES = [*oracle.FORMULAS, "ictcp"]
COLORS = oracle.samples("float32", 4000)


@pytest.fixture
def export(mact, empty_folder):
    def run(name, *options):
        done = mact("export", *options, "-o", name, "--json")
        assert done.status == 0, done.err
        assert done.json["bound_kind"] == ("proved" if name.endswith(".h") else "measured")
        return done.json["error_bound"]

    return run


def errors(space, found, colors):
    if space == "ictcp":
        wanted = mact_cli.convert(colors, space, exact=True)
        return mact_cli.delta_e(found, wanted, "itp", exact=True)
    return oracle.errors(space, found, oracle.expected(space, colors))


def both_builds(header):
    check_as_cpp(header)
    return [compiled(header, flags) for flags in (UNFUSED, FUSED)]


@pytest.mark.parametrize(
    "space", ["lab", *(pytest.param(each, marks=pytest.mark.slow) for each in SPACES[1:])]
)
def test_c_in_both_directions(export, space):
    bound, back = export("a.h", "--space", space), export("b.h", "--from", space, "--space", "rgb")
    for there, home in zip(both_builds("a.h"), both_builds("b.h"), strict=True):
        found = there(COLORS)
        assert errors(space, found, COLORS).max() <= bound
        wanted = mact_cli.convert(found, "rgb", source=space, exact=True)
        assert np.abs(home(found) - wanted).max() <= back <= oracle.PROMISES["rgb"]
    assert bound <= oracle.PROMISES.get(space, 0.01)


@pytest.mark.slow
@pytest.mark.exhaustive
@pytest.mark.parametrize("space", SPACES)
def test_c_on_all_colours(export, space):
    bound, builds = export("a.h", "--space", space), both_builds("a.h")
    for codes in oracle.all_colors():
        colors = codes / np.float32(255)
        assert max(errors(space, each(colors), colors).max() for each in builds) <= bound


@pytest.mark.parametrize(("space", "degree"), [("lab", "4,4"), ("hsi", "5"), ("sct", "5,5,5")])
def test_c_with_the_papers_fits(export, space, degree):
    bound = export("a.h", "--space", space, "--degree", degree)
    for convert in both_builds("a.h"):
        assert bound / 20 < errors(space, convert(COLORS), COLORS).max() <= bound


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"rgb": "bt2100-hlg", "tone_map": "bt2408"},
        {"rgb": "acescct", "to_rgb": "bt2100-pq"},
        {"rgb": "adobe-rgb", "to_rgb": "prophoto", "exposure": -1, "exact": True},
        {"rgb": "a * b\n#error.icc", "to_rgb": "srgb"},
        {"to_rgb": "a * b\n#error.icc"},
    ],
    ids=str,
)
def test_c_between_rgb_spaces(export, tmp_path, options):
    ramp, name = np.linspace(0, 1, 300), "a * b\n#error.icc"
    curves = (SampledCurve(tuple(ramp**2.1)), PowerCurve(1.9), SampledCurve(tuple(ramp**1.4)))
    monitor = replace(NAMED_SPACES["display-p3"], name="x\n#error \\", curves=curves)
    (tmp_path / name).write_bytes(profile_of(monitor))
    flags = [f"--{k.replace('_', '-')}" + f"={v}" * (v is not True) for k, v in options.items()]
    bound = export("a.h", *flags)
    wanted = mact_cli.convert(COLORS, "rgb", **options | {"exact": True})
    for convert in both_builds("a.h"):
        assert np.abs(convert(COLORS) - wanted).max() <= bound < 0.1


@pytest.mark.slow
@pytest.mark.parametrize("ending", [".glsl", ".wgsl"])
@pytest.mark.parametrize("space", SPACES)
def test_shaders(export, space, ending):
    there, home, colors = f"a{ending}", f"b{ending}", COLORS[::10]
    bound, back = export(there, "--space", space), export(home, "--from", space, "--space", "rgb")
    if ending == ".glsl":
        check_glsl(there, "330 core"), check_glsl(home, "450")
    found = run_shader(there, colors)
    assert errors(space, found, colors).max() <= bound
    wanted = mact_cli.convert(found, "rgb", source=space, exact=True)
    assert np.abs(run_shader(home, found) - wanted).max() <= back


def test_two_headers_in_one_program(export, tmp_path):
    export("a.h", "--name", "to_lab")
    export("b.h", "--from", "lab", "--space", "rgb", "--name", "to_rgb")
    (tmp_path / "both.h").write_text(
        '#include "a.h"\n#include "b.h"\n#ifndef BOTH\n#define BOTH\n'
        "static void convert(const float *a, float *b) { to_lab(a, b); to_rgb(b, b); }\n#endif\n"
    )
    np.testing.assert_allclose(compiled("both.h", UNFUSED)(COLORS), COLORS, atol=1e-4)


def test_two_conversions_of_one_name_do_not_compile(export, tmp_path):
    export("a.h", "--space", "lab")
    export("b.h", "--space", "oklab")
    (tmp_path / "both.h").write_text('#include "a.h"\n#include "b.h"\n')
    assert "redefinition" in compile_errors("both.h")


def test_the_cube_root_keeps_the_error_that_the_proof_assumes(export, tmp_path):
    """On zero, the subnormal numbers, and the three octaves that all others repeat."""
    export("a.h", "--name", "lab")
    (tmp_path / "root.h").write_text(
        '#include "a.h"\n#ifndef ROOT\n#define ROOT\n'
        "static void convert(const float *a, float *b) {\n"
        "for (int k = 0; k < 3; k++) b[k] = lab_cube_root(a[k]); }\n#endif\n"
    )
    builds = [compiled("root.h", flags) for flags in (UNFUSED, FUSED)]
    unfused, piece = STATED_ERRORS["cbrt", "float32"][0], 3 << 18
    one, eight, least_normal = np.float32([1, 8, FLOAT32.least_normal]).view(np.int32)
    for start in (*range(0, least_normal, piece), *range(one, eight, piece)):
        x = np.arange(start, start + piece, dtype=np.int32).view(np.float32).reshape(-1, 3)
        root = np.cbrt(x.astype(np.float64))
        allowed = unfused.at(root) + FLOAT32.half_ulp(root)
        assert all((np.abs(build(x) - root) <= allowed).all() for build in builds)
