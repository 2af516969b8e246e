import json
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from images.image_helpers import CHANNELS, Loaded, colors_in, noise, png_chunk, refusal, save
from PIL import Image as Pillow
from PIL.PngImagePlugin import PngInfo

from mact_cli.images import (
    Output,
    PageInfo,
    Produced,
    Record,
    is_untouched,
    read_record,
    write_image,
)
from mact_cli.images.description import Origin

# Files that hold this exist for ever: never change it.
VERSION_1 = """{"mact": 1, "space": "oklab", "white": "d65", "channels": [
{"name": "L", "step": 0.25, "zero": 0, "signed": false},
{"name": "a", "step": 0.5, "zero": 100, "signed": false},
{"name": "b", "step": 2.0, "zero": 0, "signed": true}], "extras": [],
"source": "caf\\u00e9.tif", "source_depth": "16", "rgb": "adobe-rgb",
"rgb_profile": "eJzzdHYGAAGnANA=", "method": "degree:4,4", "error_bound": 0.25,
"request": {"depth": "16"}, "stack": {},
"storage": {"channels": 3, "sample": "uint16", "photometric": "rgb"},
"profile_crc32": null, "length": 2000, "crc32": 0, "a key added later": 1}"""


def png_with_record(path, text):
    content = imagecodecs.png_encode(np.uint16([[[4, 98, 65535]]]))
    padded = (b"mact\0" + text.encode()).ljust(2000 - 12 - len(content))
    path.write_bytes(content[:33] + png_chunk(b"tEXt", padded) + content[33:])
    return path


def test_a_version_1_record_is_read(tmp_path):
    image = Loaded(png_with_record(tmp_path / "a.png", VERSION_1))
    assert image.pixels.tolist() == [[[1, -1, -2]]]
    assert image.record.origin.name_crc32 == zlib.crc32("café.tif".encode())
    assert image.record._replace(origin=Origin()) == Record(
        "oklab",
        "d65",
        "café.tif",
        "16",
        "adobe-rgb",
        "degree:4,4",
        0.25,
        b"ICC",
        {"depth": "16"},
        "measured",
    )
    assert image.notices == []


@pytest.mark.parametrize(
    ("old", "new"),
    [('"mact": 1', '"mact": 2'), ("0.5", '"x"'), ("0.5", "NaN"), ('"d65"', "7"), ("}]", "")],
)
def test_an_unsound_record_is_ignored_with_a_notice(tmp_path, old, new):
    image = Loaded(png_with_record(tmp_path / "a.png", VERSION_1.replace(old, new)))
    assert (image.record, image.info.model) == (None, "rgb")
    assert "ignored" in image.notices[0]


@pytest.mark.parametrize(
    ("name", "program"), [("a.tif", None), ("a.tif", "imagej"), ("a.png", None)]
)
def test_every_field_survives(tmp_path, name, program):
    source = 'x="\\\n色\udcff images=9.tif'
    record = Record(
        "hsi", None, source, "16", None, "exact", 1e-5, bytes(999), {"a": [1, None]}, "proved"
    )
    page = PageInfo(1, 1, "rgb", "uint8", 255, "8")
    output = Output("hsi", CHANNELS["hsi"], None, "float", (page,), program=program)
    pixels = np.ones((1, 1, 3), "u2" if name == "a.png" else "f4")
    write_image(tmp_path / name, output, lambda *_: Produced(pixels), lambda: record)
    assert read_record(tmp_path / name) == record
    assert "holds hsi, not rgb" in refusal(tmp_path / name, from_space="rgb")


def test_the_checksum_is_the_crc_of_all_but_the_record(tmp_path):
    save(tmp_path / "a.tif", colors_in("lab", 600, 500))
    content = (tmp_path / "a.tif").read_bytes()
    start = content.index(b'{"mact"')
    end = content.index(b"\0", start)
    fields = json.loads(content[start:end])
    assert fields["length"] == len(content)
    assert fields["crc32"] == zlib.crc32(content[:start] + content[end:])


@pytest.mark.parametrize("place", [20, -50])
@pytest.mark.parametrize("name", ["a.tif", "a.png"])
def test_an_edit_in_place_shows(tmp_path, name, place):
    path = tmp_path / name
    save(path, colors_in("lab"))
    content = bytearray(path.read_bytes())
    assert is_untouched(path)
    path.write_bytes(content + b"\0")
    assert not is_untouched(path)
    content[place] ^= 1
    path.write_bytes(content)
    assert not is_untouched(path)


def test_foreign_and_absent_files_have_no_record(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", noise(), description='{"title": "mact"}')
    assert Loaded(tmp_path / "a.tif").notices == []
    for path in (tmp_path / "a.tif", tmp_path / "absent.png", tmp_path):
        assert read_record(path) is None
        assert not is_untouched(path)


@pytest.mark.parametrize("add", [PngInfo.add_text, PngInfo.add_itxt])
def test_a_crop_that_keeps_the_record_keeps_its_space_but_not_its_bound(tmp_path, add):
    save(tmp_path / "a.png", colors_in("hsi"), "hsi", "8")
    with Pillow.open(tmp_path / "a.png") as picture:
        texts = PngInfo()
        add(texts, "mact", picture.info["mact"], zip=True)
        picture.crop((0, 0, 9, 7)).save(tmp_path / "b.png", pnginfo=texts)
    image = Loaded(tmp_path / "b.png")
    np.testing.assert_array_equal(image.pixels, Loaded(tmp_path / "a.png").pixels[:7, :9])
    assert image.record.error_bound is None
    assert "rewritten" in image.notices[0]


def test_a_changed_profile_outranks_the_record(tmp_path):
    save(tmp_path / "a.tif", noise(), "rgb", "8", profile=b"the first profile")
    with Pillow.open(tmp_path / "a.tif") as picture:
        description = picture.tag_v2[270]
        picture.save(tmp_path / "b.tif", icc_profile=b"another", description=description)
    image = Loaded(tmp_path / "b.tif")
    assert (image.record, image.info.tags.icc) == (None, b"another")
    assert "changed its profile" in image.notices[0]
