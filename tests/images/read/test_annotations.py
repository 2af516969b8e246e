"""The author and the copyright are found wherever files keep them, and damage stops nothing."""

import random
import struct
import subprocess
import sys

import imagecodecs
import numpy as np
import pytest
from images.annotated_files import (
    ARTIST,
    AUTHOR,
    CAMERA,
    COPYRIGHT,
    GPS,
    MAKER_NOTE,
    NOTICE,
    PIXELS,
    RIGHTS,
    RIGHTS_TAGS,
    SUFFIXES,
    carry,
    datasets,
    exif,
    jpeg,
    listed,
    packet,
    png,
    resource,
    segment,
    tiff,
)
from images.image_helpers import Loaded, tool
from PIL import Image

from mact_cli.images import Annotations, read_annotations
from mact_cli.images.formats.xmp import Xmp
from mact_cli.images.read.input_file import InputFile

EXIF, XMP = exif(RIGHTS_TAGS), packet(RIGHTS)
IPTC = datasets((0, b"\0\4"), (80, AUTHOR.encode()), (116, COPYRIGHT.encode()))
TEXT_TAGS = {tag: (2, text + b"\0") for tag, text in RIGHTS_TAGS.items()}
RESOURCES = resource(0x3ED, b"odd", name=b"\2ab\0") + resource(0x404, IPTC)


def raw_profile(path, name, data):
    text = f"\n{name}\n{len(data):8}\n{data.hex(chr(10), -36)}\n"
    return png(path, {f"Raw profile type {name}": text}, compress=True)


def by_pillow(path, file_format, **options):
    Image.fromarray(PIXELS).save(path, file_format, **options)
    return path


def box(kind, data):
    return struct.pack(">I4s", len(data) + 8, kind) + data


def jxl(path, kind, data, compress=False):
    added = box(b"brob", kind + imagecodecs.brotli_encode(data)) if compress else box(kind, data)
    path.write_bytes(imagecodecs.jpegxl_encode(PIXELS, usecontainer=True) + added)
    return path


def heif(path, program, **blocks):
    """Both encoders take the blocks from the JPEG that they are given."""
    source = jpeg(path.with_name("source.jpg"), **blocks)
    target = path.with_name("a.avif" if program == "avifenc" else "a.heic")
    tool(program, source, "-o", target)
    return target


PLACES = {
    "JPEG's EXIF": lambda path: jpeg(path, EXIF),
    "big-endian EXIF": lambda path: jpeg(path, exif(RIGHTS_TAGS, ">")),
    "EXIF 3's UTF-8": lambda path: jpeg(path, EXIF.replace(b"\x3b\1\2\0", b"\x3b\1\x81\0")),
    "Windows's author": lambda path: jpeg(
        path, exif({40093: f"{AUTHOR}\0".encode("utf-16-le"), NOTICE: COPYRIGHT.encode()})
    ),
    "JPEG's XMP": lambda path: jpeg(path, xmp=XMP + b"\0\0"),
    "XMP with other prefixes": lambda path: jpeg(
        path, xmp=XMP.replace(b"dc:", b"d:").replace(b":dc=", b":d=")
    ),
    "XMP in UTF-16": lambda path: tiff(path, {700: (1, XMP.decode().encode("utf-16"))}),
    "JPEG's IPTC": lambda path: jpeg(path, iptc=IPTC),
    "behind a blank EXIF": lambda path: jpeg(path, exif({ARTIST: "   ", NOTICE: ""}), iptc=IPTC),
    "behind large segments": lambda path: jpeg(
        path, EXIF, segments=segment(0xE5, bytes(65000)) * 9
    ),
    "TIFF's tags": lambda path: tiff(path, TEXT_TAGS),
    "BigTIFF's tags": lambda path: tiff(path, TEXT_TAGS, bigtiff=True, byteorder=">"),
    "TIFF's XMP": lambda path: tiff(path, {700: (1, XMP)}),
    "TIFF's IPTC": lambda path: tiff(path, {33723: (7, IPTC + bytes(3))}),
    "TIFF's resources": lambda path: tiff(path, {34377: (1, RESOURCES)}),
    "PNG's text": lambda path: png(path, {"Author": AUTHOR, "Copyright": COPYRIGHT}),
    "PNG's compressed text": lambda path: png(
        path, {"Author": AUTHOR, "Copyright": COPYRIGHT}, compress=True
    ),
    "PNG's EXIF": lambda path: png(path, {}, exif=EXIF),
    "PNG's XMP": lambda path: png(path, {"XML:com.adobe.xmp": XMP.decode()}),
    "raw EXIF": lambda path: raw_profile(path, "exif", EXIF),
    "raw XMP": lambda path: raw_profile(path, "xmp", XMP),
    "raw IPTC": lambda path: raw_profile(path, "iptc", IPTC),
    "raw IPTC in resources": lambda path: raw_profile(path, "iptc", RESOURCES),
    "raw resources": lambda path: raw_profile(path, "8bim", RESOURCES),
    "WebP's EXIF": lambda path: by_pillow(path, "WEBP", exif=EXIF),
    "WebP's XMP": lambda path: by_pillow(path, "WEBP", xmp=XMP),
    "AVIF's EXIF": lambda path: heif(path, "avifenc", exif=EXIF),
    "AVIF's XMP": lambda path: heif(path, "avifenc", xmp=XMP),
    "HEIC's EXIF": lambda path: heif(path, "heif-enc", exif=EXIF),
    "HEIC's XMP": lambda path: heif(path, "heif-enc", xmp=XMP),
    "JPEG XL's EXIF": lambda path: jxl(path, b"Exif", b"\0\0\0\6" + EXIF),
    "JPEG XL's XMP": lambda path: jxl(path, b"xml ", XMP),
    "Brotli's EXIF": lambda path: jxl(path, b"Exif", bytes(4) + EXIF[6:], compress=True),
    "Brotli's large XMP": lambda path: jxl(path, b"xml ", XMP + b" " * 2**21, compress=True),
}


@pytest.mark.parametrize("keep", ["rights", "all"])
@pytest.mark.parametrize("place", PLACES)
def test_the_rights_are_found(path, place, keep):
    found = read_annotations(PLACES[place](path), keep)
    assert (found.authors, found.copyright, found.notices) == ((AUTHOR,), COPYRIGHT, ())


def test_an_openexr_owner_is_the_copyright(tmp_path):
    library = pytest.importorskip("OpenEXR")
    channels = {"RGB": PIXELS.astype(np.float32)}
    library.File({"owner": COPYRIGHT}, channels).write(str(tmp_path / "a.exr"))
    assert read_annotations(tmp_path / "a.exr", "rights").copyright == COPYRIGHT


def test_xmp_leads_and_each_text_is_sought_by_itself(path):
    tags = exif({ARTIST: "Zo?", NOTICE: b"Caf\xe9\0The editor"})
    found = read_annotations(
        jpeg(path, tags, packet(listed("dc:creator", "Seq", "Zoë", "B"))), "rights"
    )
    assert (found.authors, found.copyright) == (("Zoë", "B"), "Café; The editor")


def test_none_keeps_nothing(path):
    assert read_annotations(jpeg(path, EXIF, XMP, IPTC), "none") == Annotations()


BOMB = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
BROKEN = {
    "EXIF without a header": ("EXIF", {"exif": b"Exif\0\0nonsense"}),
    "EXIF cut short": ("EXIF", {"exif": EXIF[:44]}),
    "XMP cut short": ("XMP", {"xmp": XMP[:-40]}),
    "XMP with entities": (
        "XMP",
        {
            "xmp": f'<!DOCTYPE x [<!ENTITY e0 "a">{BOMB}]>'.encode()
            + packet("<dc:rights>&e10;</dc:rights>")
        },
    ),
    "XMP without end": ("XMP", {"xmp": packet("<dc:rights>" * 2000 + "</dc:rights>" * 2000)}),
    "IPTC cut short": ("IPTC", {"iptc": IPTC[:-5]}),
}


@pytest.mark.parametrize("keep", ["rights", "all"])
@pytest.mark.parametrize("case", BROKEN)
def test_a_broken_block_gives_a_notice(path, case, keep):
    name, blocks = BROKEN[case]
    (notice,) = read_annotations(jpeg(path, **blocks), keep).notices
    assert notice.startswith(f"its {name} cannot be read in full")


def test_damage_needs_no_notice_if_the_rights_are_found_elsewhere(path):
    found = read_annotations(jpeg(path, EXIF, XMP[:-40]), "rights")
    assert (found.authors, found.notices) == ((AUTHOR,), ())


def test_a_corrupt_png_chunk_does_not_hide_the_next(path):
    png(path, {"Author": "Someone", "Copyright": "Mine"})
    path.write_bytes(path.read_bytes().replace(b"Someone", b"Somexne"))
    found = read_annotations(path, "rights")
    assert (found.authors, found.copyright, len(found.notices)) == ((), "Mine", 1)


def test_a_fault_of_ours_does_not_pass_for_damage(path, monkeypatch):
    monkeypatch.setattr(Xmp, "_short", lambda *_: {}["a fault"])
    with pytest.raises(Exception, match="a fault"):
        read_annotations(jpeg(path, xmp=XMP), "rights")


@pytest.mark.parametrize("seed", range(4))
def test_random_damage_never_stops_a_conversion(tmp_path, seed):
    generator = random.Random(seed)
    camera = {0x9003: "2026:01:02 03:04:05", MAKER_NOTE: bytes(range(40)), 0x829A: 0.5}
    tags = exif({**RIGHTS_TAGS, 270: "A caption", 274: 6, CAMERA: camera, GPS: {1: "N"}})
    for trial in range(60):
        blocks = [bytearray(block) for block in (tags, XMP, IPTC)]
        for block in blocks:
            for _ in range(generator.randrange(4)):
                value = generator.choice([generator.randrange(20), generator.randrange(256)])
                block[generator.randrange(6, len(block))] = value
        source, target = jpeg(tmp_path / "a.jpg", *blocks), tmp_path / f"b.{SUFFIXES[trial % 4]}"
        for keep in ("rights", "all"):
            carry(source, target, keep)
            assert Loaded(target).pixels.shape == PIXELS.shape


@pytest.mark.parametrize("file_format", ["JPEG", "PNG", "TIFF", "WEBP"])
def test_the_pixels_are_not_read(path, monkeypatch, file_format):
    pixels = np.random.default_rng(0).integers(0, 256, (900, 900, 3), np.uint8)
    quality = {} if file_format == "TIFF" else {"quality": 95}
    Image.fromarray(pixels).save(path, file_format, exif=exif({ARTIST: "Ann"}), **quality)
    counts, read = [], InputFile.read
    monkeypatch.setattr(InputFile, "read", lambda *args: counts.append(args[2]) or read(*args))
    assert read_annotations(path, "all").authors == ("Ann",)
    assert sum(counts) < path.stat().st_size / 4


def test_a_file_that_names_nobody_loads_no_parser(tmp_path):
    plain = [tiff(tmp_path / "a.tif", {}), png(tmp_path / "a.png", {}), jpeg(tmp_path / "a.jpg")]
    rating = packet("<xmp:Rating>0</xmp:Rating>").replace(b"1.0/rights/", b"unused/")
    camera = jpeg(tmp_path / "b.jpg", exif({271: "Maker"}), rating)
    script = """
import sys
from mact_cli.images import read_annotations
for name in sys.argv[1:]:
    assert read_annotations(name, "rights").is_empty
    print(*(any(part in name for name in sys.modules) for part in ("keeping", "expat", "PIL")))
"""
    command = [sys.executable, "-c", script, *plain, camera]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    assert lines == ["False False False"] * 3 + ["True False False"]
