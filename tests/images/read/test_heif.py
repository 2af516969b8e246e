"""AVIF and HEIC."""

import struct
import sys

import imagecodecs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from images.image_helpers import Loaded, noise, refusal, tool
from images.modern_files import QUADRANTS, box, chart, heif, icc, nclx
from PIL import Image, ImageOps

from mact_cli.errors import MactError
from mact_cli.images.read.heif import av1

both = pytest.mark.parametrize("kind", ["avif", "heic"])


def patches(pixels):
    return pixels[16::32, 16::32].astype(int)


@both
@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("mirror", [None, 0, 1])
def test_a_grid_comes_upright(stored, kind, turns, mirror):
    moves = [box(b"irot", bytes([turns]))] + [box(b"imir", bytes([mirror or 0]))] * (
        mirror is not None
    )
    path = stored(heif(kind, nclx(1, 13), *moves, grid=(1, 2)))
    expected = np.rot90(np.tile(QUADRANTS, (1, 2, 1)), turns)
    expected = expected if mirror is None else np.flip(expected, mirror)
    np.testing.assert_allclose(patches(Loaded(path).pixels), expected, atol=3)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_avif_turns_as_pillow_turns_it(tmp_path, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray(noise()).save(tmp_path / "a.avif", exif=exif, speed=10, subsampling="4:4:4")
    expected = np.asarray(ImageOps.exif_transpose(Image.open(tmp_path / "a.avif")))
    np.testing.assert_allclose(Loaded(tmp_path / "a.avif").pixels, expected, atol=2)


@both
def test_the_clean_aperture_is_cut_out_before_the_turn(stored, kind):
    whole = Loaded(stored(heif(kind, nclx(1, 13), pixelformat="yuv444"))).pixels
    aperture = box(b"clap", struct.pack(">8i", 40, 1, 20, 1, -12, 1, 4, 1))
    path = stored(heif(kind, nclx(1, 13), aperture, box(b"irot", b"\1"), pixelformat="yuv444"))
    np.testing.assert_allclose(Loaded(path).pixels, np.rot90(whole[26:46, :40]), atol=1)


@pytest.mark.parametrize("bits", [8, 10, 12])
@pytest.mark.parametrize("samples", [1, 2, 3, 4])
def test_avif_keeps_every_bit(stored, bits, samples):
    codes = noise((20, 30, samples), "uint16") >> (16 - bits)
    codes = codes.astype("u1" if bits == 8 else "u2")
    found = Loaded(stored(imagecodecs.avif_encode(codes, 100, bitspersample=bits, speed=10)))
    expected = codes if samples > 2 else codes[..., [0, 0, 0, 1][: samples + 2]]
    np.testing.assert_array_equal(found.pixels, expected)
    assert found.info.full_scale == 2**bits - 1
    assert found.info.extras == ("alpha",) * (samples % 2 == 0)


@pytest.mark.parametrize("layout", ["400", "420"])
@pytest.mark.parametrize("bits", [8, 10])
def test_avif_of_limited_range(tmp_path, layout, bits):
    greys = np.ascontiguousarray(chart()[..., [0, 0, 0]])
    (tmp_path / "a.png").write_bytes(imagecodecs.png_encode(greys))
    options = ("-s", 10, "-r", "limited", "-y", layout, "-d", bits, "--min", 0, "--max", 4)
    tool("avifenc", *options, tmp_path / "a.png", tmp_path / "a.avif")
    found = Loaded(tmp_path / "a.avif").unit * 255
    np.testing.assert_allclose(patches(found + 0.5), patches(greys), atol=2)


@pytest.mark.parametrize("bits", [8, 10])
@pytest.mark.parametrize("samples", [1, 2, 3, 4])
@pytest.mark.parametrize("full_range", [0, 1])
def test_heic_of_each_depth_and_range(tmp_path, bits, samples, full_range):
    if samples == 2 and bits > 8:
        pytest.skip("heif-enc cannot write it")
    pixels = chart()[..., [0, 1, 2, 1][:samples]]
    codes = pixels.astype("u2") * 257 if bits > 8 else pixels
    (tmp_path / "a.png").write_bytes(imagecodecs.png_encode(codes.squeeze().copy()))
    options = ("-q", 95, "-p", "preset=ultrafast", f"--full_range_flag={full_range}")
    tool("heif-enc", *options, tmp_path / "a.png", "-o", tmp_path / "a.heic")
    if samples == 1:  # heif-enc stores greys as they are, and does not mark their range
        source = (tmp_path / "a.heic").read_bytes()
        (tmp_path / "a.heic").write_bytes(heif("heic", nclx(1, 13, 6, full_range), hevc=source))
    found = Loaded(tmp_path / "a.heic")
    expected = pixels.astype(float)
    if samples < 3:
        expected = expected[..., [0, 0, 0, 1][: samples + 2]]
        if samples == 1 and not full_range:
            expected[..., :3] = (expected[..., :3] - 16) * 255 / 219
    np.testing.assert_allclose(patches(found.unit * 255 + 0.5), patches(expected + 0.5), atol=3)
    assert found.info.depth == ("8" if bits == 8 else "16")


@both
def test_colour_is_the_picture_s_own_or_its_tiles(stored, kind):
    def tags(*own, **options):
        return Loaded(stored(heif(kind, *own, **options))).info.tags

    assert tags(nclx(12, 13)).cicp == (12, 13, 0, 1)
    assert tags(nclx(2, 2)).cicp is None
    assert tags(nclx(2, 16)).cicp == (9, 16, 0, 1)
    assert tags(grid=(1, 2), tile=[nclx(9, 18), icc(b"profile")])[:2] == (b"profile", (9, 18, 0, 1))
    assert tags(nclx(12, 13), grid=(1, 2), tile=[nclx(1, 13)]).cicp[0] == 12


def test_avif_with_no_colour_box_has_that_of_its_stream(stored):
    assert Loaded(stored(heif("avif", primaries=9, transfer=16))).info.tags.cicp == (9, 16, 0, 1)


def test_the_sequence_header_of_an_animation():
    data = bytes(
        imagecodecs.avif_encode(
            noise((2, 20, 30, 3)), 50, speed=10, primaries=12, transfer=16, matrix=9
        )
    )
    found = av1.sequence_header(data[data.index(b"mdat") + 4 :])
    assert (found.height, found.width, found.bits, found.cicp) == (20, 30, 8, (12, 16, 9, 1))


@both
def test_a_gain_map_draws_a_notice(stored, kind):
    assert Loaded(stored(heif(kind))).notices == []
    (notice,) = Loaded(stored(heif(kind, gain_map=True))).notices
    assert "gain map is not applied" in notice


def test_avif_frames_are_pages(stored):
    frames = noise((3, 20, 30, 4))
    path = stored(imagecodecs.avif_encode(frames, 100, speed=10))
    np.testing.assert_array_equal(Loaded(path).pages, frames)
    np.testing.assert_array_equal(Loaded(path, pages=(2, 3)).pages, frames[2:])
    assert "--max-pixels" in refusal(path, max_pixels=2 * 20 * 30)


def test_the_pictures_of_a_collection(stored):
    assert len(Loaded(stored(heif("heic", copies=3))).pages) == 3


def test_each_picture_of_an_avif_collection_is_a_page(stored):
    others = [chart()[::-1].copy(), chart()[:, ::-1].copy()]
    found = Loaded(stored(heif("avif", nclx(1, 13), others=others)))
    expected = [patches(picture) for picture in (chart(), *others)]
    np.testing.assert_allclose([patches(page) for page in found.pages], expected, atol=3)
    assert found.notices == []


@both
def test_the_limit_on_pixels_holds_before_any_decoder_is_loaded(stored, kind, monkeypatch):
    huge, grid = heif(kind, size=(40000, 40000)), heif(kind, grid=(2, 2))
    hidden = heif(kind, grid=(1, 2), size=(40000, 40000))
    monkeypatch.setattr("mact_cli.images.read.heif.ffmpeg.optional_decoder", None)
    monkeypatch.setitem(sys.modules, "imagecodecs", None)
    assert "40000 × 40000" in refusal(stored(huge))
    assert "40000 × 40000" in refusal(stored(hidden))
    assert "--max-pixels" in refusal(stored(grid), max_pixels=128 * 128 - 1)


def test_an_av1_stream_larger_than_its_item_is_limited_too(stored):
    assert "64 × 64" in refusal(stored(heif("avif", size=(8, 8))), max_pixels=100)


SEEDS = [
    heif("heic", nclx(1, 13), box(b"irot", b"\1"), box(b"clap", bytes(32)), grid=(2, 2)),
    bytes(imagecodecs.avif_encode(noise((2, 8, 8, 4)), 20, speed=10)),
    bytes(imagecodecs.avif_encode(noise((8, 8, 4)), 20, speed=10, pixelformat="yuv420")),
    heif("heic"),
]


@pytest.mark.parametrize("has_extra", [True, False])
@settings(max_examples=300)
@given(
    st.sampled_from(SEEDS),
    st.lists(st.tuples(st.integers(0, 4000), st.binary(min_size=1, max_size=4)), max_size=3),
)
def test_any_damage_is_refused_or_read(tmp_path_factory, has_extra, seed, changes):
    data = bytearray(seed)
    for place, junk in changes:
        data[place % len(seed) : place % len(seed) + len(junk)] = junk
    path = tmp_path_factory.getbasetemp() / "fuzzed.heif"
    path.write_bytes(data)
    with pytest.MonkeyPatch.context() as patch:
        if not has_extra:
            patch.setitem(sys.modules, "av", None)
        try:
            found = Loaded(path, max_pixels=1 << 20)
        except MactError as error:
            assert error.message.startswith(f"{path}: ")
        else:
            assert np.isfinite(found.pixels).all()
