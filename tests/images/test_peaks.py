"""The peak that a PNG, a JPEG XL file or mact's record states."""

import json
import struct

import imagecodecs
import numpy as np
import pytest
from images.image_helpers import CHANNELS, Loaded, noise, png_chunk, tool

from mact_cli.images import (
    Output,
    PageInfo,
    Produced,
    Record,
    is_untouched,
    read_record,
    write_image,
)
from mact_cli.images.description import Peak
from mact_cli.images.formats.record import parse

PQ = (9, 16, 0, 1)


def light_level(max_cll, kind=b"cLLI"):
    return png_chunk(kind, struct.pack(">II", max_cll, 2_500_000))


def mastering(peak, kind=b"mDCV"):
    primaries = (35400, 14600, 8500, 39850, 6550, 2300, 15635, 16450)
    return png_chunk(kind, struct.pack(">8H2I", *primaries, peak, 5))


def png_with(path, before, after=b""):
    plain = imagecodecs.png_encode(noise(dtype="uint16"))
    chunks = png_chunk(b"cICP", bytes(PQ)) + before
    path.write_bytes(plain[:33] + chunks + plain[33:-12] + after + plain[-12:])
    return Loaded(path)


@pytest.mark.parametrize(
    ("chunks", "peak"),
    [
        (b"", None),
        (light_level(0) + mastering(0), None),
        (mastering(40_000_000) + light_level(6_005_000), Peak(600.5, "MaxCLL")),
        (light_level(0) + mastering(40_000_000), Peak(4000, "the mastering display")),
        (light_level(10_000_000, b"cLLi"), Peak(1000, "MaxCLL")),
        (mastering(10_000_000, b"mDCv"), Peak(1000, "the mastering display")),
    ],
    ids=range(6),
)
def test_a_pngs_chunks(tmp_path, chunks, peak):
    image = png_with(tmp_path / "a.png", chunks)
    assert (image.info.peak, image.notices) == (peak, [])


def test_a_chunk_that_is_corrupt_or_late_is_ignored_with_a_notice(tmp_path):
    path, good = tmp_path / "a.png", light_level(6_000_000)
    for bad in (png_chunk(b"cLLI", b"\1\2\3\4"), good[:-1] + bytes([good[-1] ^ 1])):
        image = png_with(path, bad + mastering(40_000_000))
        assert image.info.peak.luminance == 4000 and "cLLI chunk is corrupt" in image.notices[0]
    image = png_with(path, b"", good)
    assert image.info.peak is None and "too late" in image.notices[0]


@pytest.mark.parametrize(
    ("curve", "target", "peak"),
    [("PeQ", 4000, 4000), ("HLG", 600, 600), ("PeQ", 255, None), ("SRG", 4000, None)],
)
def test_jpeg_xls_intensity_target(tmp_path, curve, target, peak):
    (tmp_path / "a.ppm").write_bytes(b"P6 8 8 255\n" + noise((8, 8, 3)).tobytes())
    options = (f"--intensity_target={target}", "-x", f"color_space=RGB_D65_202_Rel_{curve}")
    tool("cjxl", "-d", 0, "-e", 1, *options, tmp_path / "a.ppm", tmp_path / "a.jxl")
    assert Loaded(tmp_path / "a.jxl").info.peak == (peak and Peak(peak, "the intensity target"))


def write_with_peak(path, peak, cicp=PQ):
    """The peak is known only once a pixel has passed."""
    page, passed = PageInfo(4, 4, "rgb", "uint8", 255, "8"), []

    def produce(index, region):
        passed.append(region)
        return Produced(np.zeros((region.height, region.width, 3), "u1"))

    def finish():
        bound, kind = (1.2345678901234567e-05, "measured") if passed else (None, None)
        record = Record("rgb", None, None, "8", "srgb", "default", bound, bound_kind=kind)
        return record._replace(peak=peak if passed else None)

    write_image(
        path, Output("rgb", CHANNELS["rgb"], None, "8", (page,), cicp=cicp), produce, finish
    )
    return path


@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.ome.tif", "a.jpg", "a.webp"])
@pytest.mark.parametrize("peak", [None, 203, 1234.5678901234567])
def test_the_record_has_the_final_peak(tmp_path, name, peak):
    path = write_with_peak(tmp_path / name, peak)
    assert read_record(path).peak == peak and is_untouched(path)


@pytest.mark.parametrize(("peak", "code"), [(None, 0), (203, 2_030_000), (0.0, 1)])
def test_a_png_in_pq_has_it_as_max_cll(tmp_path, peak, code):
    content = write_with_peak(tmp_path / "a.png", peak).read_bytes()
    assert (
        33 < content.index(png_chunk(b"cLLI", struct.pack(">II", code, 0))) < content.index(b"IDAT")
    )
    assert not imagecodecs.png_decode(content).any()
    assert b"cLLI" not in write_with_peak(tmp_path / "a.png", peak, cicp=None).read_bytes()


def test_an_earlier_record_has_no_peak_and_nonsense_is_damage(tmp_path):
    content = write_with_peak(tmp_path / "a.png", 203).read_bytes().decode("latin-1")
    fields, _ = json.JSONDecoder().raw_decode(content, content.index('{"mact"'))
    assert (fields["mact"], fields.pop("peak")) == (1, 203)
    assert parse(json.dumps(fields).encode()).record.peak is None
    for nonsense in (-1, float("nan"), float("inf"), "bright"):
        assert parse(json.dumps(fields | {"peak": nonsense}).encode()) is None
