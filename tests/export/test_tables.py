"""Exported .cube tables, as OpenColorIO and ffmpeg read them."""

import subprocess

import hdr_oracle
import numpy as np
import oracle
import pytest
from climbing import climb
from export.exported_code import tool

import mact_cli


def through_opencolorio(path):
    ocio = pytest.importorskip("PyOpenColorIO")
    ocio.ClearAllCaches()
    table = ocio.FileTransform(str(path), interpolation=ocio.INTERP_TETRAHEDRAL)
    processor = ocio.Config.CreateRaw().getProcessor(table)
    on_cpu = processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_NONE)

    def apply(colors):
        values = np.array(colors, "f4", order="C")
        on_cpu.applyRGB(values)
        return values

    return apply


def worst_error(path, formula, target="srgb"):
    apply = through_opencolorio(path)

    def errors_of(colors):
        given = colors.astype("f4")
        found, wanted = (oracle.lab(each, target) for each in (apply(given), formula(given)))
        return np.linalg.norm(found - wanted, axis=1)

    return max(climb(errors_of, count=2000), errors_of(oracle.samples("float32")).max())


def clipped(rgb, to_rgb):
    return lambda colors: oracle.convert(colors, "rgb", "rgb", rgb, to_rgb).clip(0, 1)


def tone_mapped(colors):
    light = hdr_oracle.luminance_of_pq(colors.astype("f8")) / 203
    mapped = hdr_oracle.tone_mapped(light, "reference-white", 1000)
    to_srgb = np.linalg.inv(oracle.matrix("srgb")) @ oracle.matrix("bt2020")
    return oracle.encoded(mapped @ to_srgb.T).clip(0, 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rgb", "to_rgb", "size", "has_shaper"),
    [
        ("bt2020", "srgb", 9, False),
        ("display-p3", "adobe-rgb", 5, False),
        ("srgb", "prophoto", 2, False),
        ("linear", "adobe-rgb", 5, True),
        pytest.param("bt2020", "srgb", 33, False, marks=pytest.mark.slow),
    ],
)
def test_the_stated_error_holds_and_is_close(mact, empty_folder, rgb, to_rgb, size, has_shaper):
    done = mact("export", "--rgb", rgb, "--to-rgb", to_rgb, "--size", size, "-oa.cube", "--json")
    report, worst = done.json, worst_error("a.cube", clipped(rgb, to_rgb), to_rgb)
    assert (report["size"], report["bound_kind"]) == (size, "proved")
    assert worst <= report["error_bound"] <= 2 * worst
    assert bool(report["shaper_size"]) == has_shaper == ("shaper" in done.err)
    with open("a.cube") as file:
        assert f"# error_bound {report['error_bound']}\n# bound_kind proved" in file.read(2000)


@pytest.mark.slow
def test_a_tone_map(mact, empty_folder):
    asked = ["export", "--rgb", "bt2100-pq", "--to-rgb", "srgb", "--tone-map", "reference-white"]
    report = mact(*asked, "--max-error", 5, "-o", "a.cube", "--json").json
    worst = worst_error("a.cube", tone_mapped)
    assert worst <= report["error_bound"] <= min(2 * worst, 5)
    assert (report["tone_map"], report["peak"]) == ("reference-white", 1000)


def test_max_error_takes_the_least_size(mact, empty_folder):
    asked = ["export", "--rgb", "display-p3", "--to-rgb", "bt2020", "-o", "a.cube", "--json"]
    report = mact(*asked, "--max-error", 3).json
    assert report["error_bound"] <= 3 and not report["shaper_size"]
    assert mact(*asked, "--size", report["size"] - 1).json["error_bound"] > 3


@pytest.mark.slow
def test_a_limit_that_no_size_keeps(mact, empty_folder):
    line = mact("export", "--rgb", "bt2020", "--max-error", 0.01, "-o", "a.cube").refusal()
    assert "the largest, of 129 nodes a side, is off by up to 1." in line


def test_ffmpeg_and_mact_read_a_plain_table(mact, empty_folder):
    assert mact("export", "--rgb", "bt2020", "--size", 5, "-o", "a.cube").status == 0
    colors = np.random.default_rng(0).random((64, 3), "f4")
    wanted = through_opencolorio("a.cube")(colors)
    np.testing.assert_allclose(mact_cli.convert(colors, look="a.cube"), wanted, atol=1e-4)
    raw = ["-f", "rawvideo", "-pix_fmt", "gbrpf32le"]
    command = [tool("ffmpeg"), "-v", "error", *raw, "-s", "8x8", "-i", "-"]
    command += ["-vf", "lut3d=a.cube:interp=tetrahedral", *raw, "-"]
    planes = subprocess.check_output(command, input=colors.T[[1, 2, 0]].tobytes())
    found = np.frombuffer(planes, "f4").reshape(3, -1)[[2, 0, 1]].T
    np.testing.assert_allclose(found, wanted, atol=1e-5)


def test_a_look_is_baked_in_and_its_error_is_measured(mact, empty_folder):
    mact("export", "--rgb", "bt2020", "--size", 4, "-o", "look.cube")
    asked = ["--look", "look.cube", "--to-rgb", "display-p3", "--size", 6, "--json"]
    report, look = mact("export", *asked, "-o", "a.cube").json, through_opencolorio("look.cube")
    worst = worst_error("a.cube", lambda x: clipped("srgb", "display-p3")(look(x)), "display-p3")
    assert report["bound_kind"] == "measured" and worst <= report["error_bound"] <= 2 * worst
    assert "export a .cube" in mact("export", "--look", "look.cube", "-o", "a.h").refusal()
    line = mact("export", "--look", "look.cube", "-o", "look.cube", "--force").refusal()
    assert "input" in line


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--space lab -o a.cube", "holds no lab"),
        ("--rgb bt2020 --size 9 --max-error 1 -o a.cube", "--size has no use"),
        ("--rgb bt2020 --size 130 -o a.cube", "from 2 to 129"),
        ("--rgb bt2020 --name x -o a.cube", "--name has no use"),
        ("--rgb bt2020 -o a.txt", "use .cube, .h, .glsl or .wgsl"),
        ("--rgb bt2020", "name the file with -o"),
        ("--size 9 -o a.h", "--size has no use"),
        ("--exact -o a.wgsl", "no doubles"),
        ("--name class -o a.h", "class"),
        ("--name a;b -o a.glsl", "a;b"),
        ("--space rgb -o a.h", "leaves rgb as it is"),
    ],
)
def test_refusals(mact, tmp_path, empty_folder, arguments, words):
    assert words in mact("export", *arguments.split()).refusal()
    assert not list(tmp_path.iterdir())


def test_only_an_export_is_replaced(mact, tmp_path, empty_folder):
    (mine := tmp_path / "lab.h").write_text("// mine\n")
    assert "--force" in mact("export", "-o", mine).refusal() and mine.read_text() == "// mine\n"
    assert mact("export", "-o", mine, "--force").status == mact("export", "-o", mine).status == 0
