"""OpenEXR."""

import struct
import sys

import numpy as np
import OpenEXR
import pytest
from images.image_helpers import Loaded, noise, refusal, threaded, tool
from images.modern_files import planes, tiles, write_exr

from mact_cli.images import Region, open_image

COMPRESSIONS = [each for name, each in OpenEXR.Compression.__members__.items() if "NUM" not in name]


@pytest.fixture(autouse=True)
def small_bands(monkeypatch):
    monkeypatch.setattr("mact_cli.images.read.exr.reader._STRIPE_SAMPLES", 4000)


@pytest.mark.parametrize("compression", COMPRESSIONS, ids=str)
@pytest.mark.parametrize("layout", [{}, tiles(16)], ids=["lines", "tiles"])
def test_bands_are_what_the_library_reads_whole(tmp_path, compression, layout):
    light = noise((300, 21, 3), "float16") * 40 - 1
    path = write_exr(tmp_path / "a.exr", planes(light), compression=compression, **layout)
    expected = OpenEXR.File(str(path)).channels()["RGB"].pixels
    np.testing.assert_array_equal(Loaded(path).pixels, expected)


def test_alpha_is_divided_out(tmp_path):
    straight = noise((37, 53, 4), "float32") + 0.01
    stored = np.dstack([straight[..., :3] * straight[..., 3:], straight[..., 3]])
    found = Loaded(write_exr(tmp_path / "a.exr", planes(stored)))
    np.testing.assert_allclose(found.pixels, straight, rtol=1e-6)


def test_a_data_window_that_starts_elsewhere(tmp_path):
    light = noise(dtype="float32")
    windows = {"dataWindow": ((-5, 7), (47, 43)), "displayWindow": ((0, 0), (99, 99))}
    found = Loaded(write_exr(tmp_path / "a.exr", planes(light), **windows))
    np.testing.assert_array_equal(found.pixels, light)
    assert "data window" in found.notices[0]


@pytest.mark.parametrize("mode", [("-m",), ("-m", "-u"), ("-r",)])
def test_levels_of_a_mipmap(tmp_path, mode):
    ramp = np.dstack([*np.mgrid[0:1:45j, 0:1:70j], np.ones((45, 70))]).astype("f4")
    write_exr(tmp_path / "a.exr", planes(ramp))
    path = tmp_path / "mip.exr"
    tool("exrmaketiled", *mode, "-t", 8, 8, tmp_path / "a.exr", path)
    np.testing.assert_array_equal(Loaded(path).pixels, ramp)
    level = Loaded(path, level=2).pixels
    assert level.shape[:2] == ((12, 18) if "-u" in mode else (11, 17))
    np.testing.assert_allclose(level[:, 5, 0], np.linspace(0, 1, len(level)), atol=0.07)
    np.testing.assert_allclose(level[5, :, 1], np.linspace(0, 1, level.shape[1]), atol=0.07)
    assert "1 (35 × 2" in refusal(path, level=20)


def test_parts_are_pages_and_layers_are_searched(tmp_path):
    first, second = noise(dtype="float32"), noise(dtype="float32", seed=1)
    layers = planes(first, [f"View.Albedo.{c}" for c in "RGB"]) | planes(
        second, [f"View.Combined.{c}" for c in "RGB"]
    )
    contents = {
        "a": planes(first),
        "depth": planes(first[..., :1], "Z"),
        "b": layers,
        "grey": planes(first[..., :1], "Y"),
    }
    parts = [OpenEXR.Part({}, channels, name) for name, channels in contents.items()]
    OpenEXR.File(parts).write(str(tmp_path / "a.exr"))
    found = Loaded(tmp_path / "a.exr")
    np.testing.assert_array_equal(found.pages, [first, second, first[..., [0, 0, 0]]])
    assert "not read: Z, View.Albedo.B" in found.notices[0]


def test_luminance_and_subsampled_chroma_become_rgb(tmp_path):
    """The library's Python module cannot write these, so the lines are laid out here."""
    rgb = (noise((8, 12, 1), "float32") + 1) * np.float32([0.8, 0.3, 0.1])
    luminance = rgb @ np.float32([0.2126, 0.7152, 0.0722])
    blue, red = ((rgb[..., at] / luminance - 1)[:, ::2] for at in (2, 0))
    channels = dict.fromkeys(("BY", "RY", "Y"), luminance)
    path = write_exr(tmp_path / "a.exr", channels, compression=OpenEXR.NO_COMPRESSION)
    header = path.read_bytes()[: -8 * (16 + 3 * 12 * 4)]
    header = header.replace(*(b"Y\0" + struct.pack("<4i", 2, 0, n, n) for n in (1, 2)), 2)
    lines = []
    for row in range(8):
        data = np.hstack([blue[row], red[row]] * (row % 2 == 0) + [luminance[row]]).tobytes()
        lines.append(struct.pack("<2i", row, len(data)) + data)
    starts = np.cumsum([len(header) + 8 * 8, *map(len, lines[:-1])])
    path.write_bytes(b"".join([header, struct.pack("<8Q", *starts), *lines]))
    np.testing.assert_allclose(Loaded(path).pixels, rgb, atol=2e-4)


def test_channels_that_are_no_colours_are_refused(tmp_path):
    assert "(Z)" in refusal(write_exr(tmp_path / "a.exr", {"Z": noise((4, 4), "float32")}))


def test_only_a_band_is_held(tmp_path):
    path = write_exr(tmp_path / "a.exr", planes(noise((300, 100, 3), "float32")))
    with open_image(path) as image:
        assert image.pages[0].info.block == (16, 100)
        assert image.pages[0].read(Region(290, 0, 10, 100)).shape == (10, 100, 3)


def test_the_limit_on_pixels(tmp_path):
    path = write_exr(tmp_path / "a.exr", planes(noise(dtype="float32")))
    assert "--max-pixels" in refusal(path, max_pixels=1000)
    wide = path.read_bytes().replace(struct.pack("<2i", 52, 36), struct.pack("<2i", 2**29, 36))
    path.write_bytes(wide)
    assert "in one piece" in refusal(path)


def test_tiles_far_larger_than_the_image_are_refused(tmp_path):
    path = write_exr(tmp_path / "a.exr", planes(noise(dtype="float32")), **tiles(48))
    path.write_bytes(
        path.read_bytes().replace(struct.pack("<2I", 48, 48), struct.pack("<2I", 48, 2**22))
    )
    assert "tiles of 48 × 4194304" in refusal(path)


def test_damaged_pixels_leave_stdout_alone(tmp_path, capfd):
    path = write_exr(tmp_path / "a.exr", {"Y": np.zeros((64, 64), "f2")})
    path.write_bytes(path.read_bytes()[:-12] + b"\xff" * 12)
    assert "damaged" in refusal(path)
    assert capfd.readouterr().out == ""


def test_other_threads_print_while_a_stripe_is_decoded(tmp_path, capsys, monkeypatch):
    path, real = write_exr(tmp_path / "a.exr", {"Y": np.zeros((8, 8), "f2")}), OpenEXR.File

    def talkative(*arguments, **options):
        print("the library's words")
        list(threaded(print, ["the program's words"]))
        return real(*arguments, **options)

    monkeypatch.setattr(OpenEXR, "File", talkative)
    monkeypatch.delattr(OpenEXR, "InputFile", raising=False)  # which is deprecated
    before = sys.stdout
    assert Loaded(path).pixels.shape == (8, 8, 3)
    assert sys.stdout is before
    assert capsys.readouterr().out == "the program's words\n"
