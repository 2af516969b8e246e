"""Damage gets one line, and a fault in mact's own code is never reported as damage."""

import sys
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from images.image_helpers import Loaded, noise, refusal
from images.mutated_files import WRITERS, mutated

from mact_cli.errors import MactError
from mact_cli.images import Region, Unreadable, is_untouched, read_record
from mact_cli.images.read.jpeg import libtiff_calls

OPTIONS = [{}, {}, {"level": 1}, {"bands": (3, 2, 1)}, {"region": Region(1, 1, 3, 3)}]


def read_or_refuse(path, content, count):
    """Returns how many of the damaged copies were refused."""
    random, refused = np.random.default_rng(zlib.crc32(path.name.encode())), 0
    for index in range(count):
        path.write_bytes(mutated(content, random))
        read_record(path), is_untouched(path)
        try:
            Loaded(path, max_pixels=1 << 20, **OPTIONS[index % len(OPTIONS)])
        except Unreadable as error:
            (line,) = str(error).splitlines()
            assert line.startswith(f"{path}: ") and "; " in line
            assert "cannot be read (" not in line  # as for an offset that nobody checked
            refused += "damaged" in line or "truncated" in line
    return refused


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [60, pytest.param(600, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", WRITERS)
def test_a_damaged_file_is_read_or_gets_one_line(tmp_path, capfd, name, count):
    path = tmp_path / name
    WRITERS[name](path)
    assert Loaded(path).pages
    assert read_or_refuse(path, path.read_bytes(), count)
    printed = capfd.readouterr()
    assert printed.out == ""
    assert printed.err == "" or path.suffix == ".exr"  # whose library cannot be silenced


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("folder", ["jpeg", "modern", "png", "tiff"])
def test_a_damaged_real_file_is_read_or_gets_one_line(corpus, tmp_path, folder):
    small = [path for path in (corpus / folder).glob("*.*") if path.stat().st_size < 30_000]
    assert sum(read_or_refuse(tmp_path / path.name, path.read_bytes(), 5) for path in small)


def test_a_corrupt_png_strip_leaves_the_process_sound(path):
    tifffile.imwrite(path, noise(), compression="png")
    path.write_bytes(path.read_bytes()[:-40] + bytes(40))
    for _ in range(200):
        assert "damaged" in refusal(path)


# For a kind of file: one of mact's own functions that reading it calls.
OWN_CODE = [
    ("plain.tif", "tiff.color.read_metadata"),
    ("plain.tif", "bit_packing.Packing.unpack"),
    ("tiles.tif", "bit_packing.Packing.unpredict"),
    ("jpeg.tif", "tiff.codecs.slot.Slot.fitted"),
    ("jpeg.tif", "jpeg.libjpeg.as_strip"),
    ("webp.tif", "tiff.codecs.slot.Slot.buffer"),
    ("imagej.tif", "tiff.dialects.imagej._sizes"),
    ("imagej.tif", "tiff.dialects.imagej.images_of"),
    ("ome.tif", "tiff.dialects.ome._images_here"),
    ("ome.tif", "tiff.dialects.ome.images_of"),
    ("aperio.tif", "tiff.dialects.slides.images_of"),
    ("leica.tif", "tiff.dialects.scanners.resolution_of"),
    ("baseline.jpg", "exif.directories"),
    ("baseline.jpg", "jpeg.decoding.plain_stream"),
    ("palette.png", "png.reader._color_tags"),
    ("animated.png", "png.apng._over"),
    ("animated.webp", "webp._leaves_gaps"),
    ("a.bmp", "bmp.decoding._split_fields"),
    ("a.npy", "npy._as_stack"),
    ("grid.avif", "heif.pictures.Mosaic.joined"),
    ("a.heic", "heif.ffmpeg._planes"),
    ("a.jxl", "jxl.reader._color_tags"),
    ("lines.exr", "exr.parts.ExrPart.stripe_file"),
]


def raising(fault):
    def faulty(*_, **__):
        raise fault("a fault of ours")

    return faulty


@pytest.mark.parametrize("fault", [ValueError, IndexError, RuntimeError, AttributeError, OSError])
@pytest.mark.parametrize(("name", "function"), OWN_CODE)
def test_a_fault_in_a_reader_is_no_damage(tmp_path, monkeypatch, name, function, fault):
    WRITERS[name](tmp_path / name)
    monkeypatch.setattr(f"mact_cli.images.read.{function}", raising(fault))
    with pytest.raises(fault, match="a fault of ours") as caught:
        Loaded(tmp_path / name)
    assert not isinstance(caught.value, MactError)


@pytest.mark.parametrize("fault", [TypeError, AttributeError])
@pytest.mark.parametrize(
    ("name", "decoder"),
    [
        ("lzw.tif", "lzw_decode"),
        ("webp.tif", "webp_decode"),
        ("baseline.jpg", "tiff_decode"),
        ("palette.png", "png_decode"),
        ("grid.avif", "avif_decode"),
    ],
)
def test_a_wrong_call_of_a_decoder_is_no_damage(tmp_path, monkeypatch, name, decoder, fault):
    WRITERS[name](tmp_path / name)
    monkeypatch.setattr(libtiff_calls, "library", lambda: None)
    monkeypatch.setitem(sys.modules, "av", None)
    monkeypatch.setattr(imagecodecs, decoder, raising(fault))
    with pytest.raises(fault, match="a fault of ours"):
        Loaded(tmp_path / name)


@pytest.mark.parametrize("look", [read_record, is_untouched])
def test_a_fault_does_not_pass_for_a_missing_record(tmp_path, monkeypatch, look):
    WRITERS["ours.tif"](tmp_path / "a.tif")
    monkeypatch.setattr("mact_cli.images.formats.tiff.stacks.record_place", raising(KeyError))
    with pytest.raises(KeyError):
        look(tmp_path / "a.tif")
