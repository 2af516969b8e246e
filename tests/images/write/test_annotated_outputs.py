"""What an output holds of its source's EXIF, XMP and IPTC, as other programs read it."""

import io
import random
import struct

import numpy as np
import pytest
import tifffile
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
    exiftool,
    jpeg,
    listed,
    packet,
    pillow_reading,
    png,
    tiff,
    xmp_texts,
)
from images.image_helpers import Loaded, colors_in, noise, save
from PIL import Image, IptcImagePlugin
from PIL.TiffImagePlugin import IFDRational

from mact_cli.images import ColorTags, Region, is_untouched, read_annotations
from mact_cli.images.formats.resolution import Resolution
from mact_cli.images.write import tiff as tiff_writer

DATE, SERIAL, FOLDER = "2026:01:02 03:04:05", "SN-998877", "C:/clients/secret/IMG_1.CR2"
LATITUDE = (IFDRational(48), IFDRational(51), IFDRational(2959, 100))
TERMS = (
    listed("xmpRights:UsageTerms", "Alt", "CC BY 4.0")
    + "<xmpRights:WebStatement>https://example.org/licence</xmpRights:WebStatement>"
    + f"<xmpRights:Certificate>file:///{FOLDER}</xmpRights:Certificate>"
)


@pytest.fixture(params=SUFFIXES)
def target(request, tmp_path):
    return tmp_path / f"b.{request.param}"


def photograph(path, orientation=6, endian="<"):
    """As from a camera in Adobe RGB, by way of an editor."""
    camera = {
        0x9003: DATE,
        0x9204: IFDRational(-1, 3),
        0x9214: (16, 12),
        0xA001: 0xFFFF,
        0xA002: 4000,
        0xA005: {1: "R03"},
        0xA431: SERIAL,
        0xA500: IFDRational(22, 10),
    }
    tags = {270: "A caption", 271: "Maker", 274: orientation, 305: "Photoshop", 318: (0.3, 0.3)}
    tags |= {**RIGHTS_TAGS, CAMERA: camera, GPS: {1: "N", 2: LATITUDE}}
    xmp = packet(
        RIGHTS + TERMS + f"<xmpMM:PreservedFileName>{FOLDER}</xmpMM:PreservedFileName>"
        "<xmp:Thumbnails>THUMBNAIL</xmp:Thumbnails>",
        f'tiff:Orientation="{orientation}" exif:PixelXDimension="4000" hdrgm:Version="1.0" '
        'photoshop:ICCProfile="Adobe RGB" xmp:Rating="4" GPano:FullPanoWidthPixels="32"',
    )
    iptc = datasets((0, b"\0\4"), (90, b"Secretville"), (131, b"P"), (202, b"THUMBNAIL"))
    return jpeg(path, exif(tags, endian), xmp, iptc)


def utf8(text):
    """Pillow reads EXIF's text as Latin-1."""
    return text.encode("latin-1").decode()


def test_rights_keeps_the_author_and_the_copyright_alone(path, target):
    assert carry(photograph(path), target) == []
    first, camera, place, xmp = pillow_reading(target)
    assert (utf8(first[ARTIST]), utf8(first[NOTICE])) == (AUTHOR, COPYRIGHT)
    assert xmp_texts(xmp, "dc:creator") + xmp_texts(xmp, "dc:rights") == [AUTHOR, COPYRIGHT]
    assert xmp_texts(xmp, "xmpRights:UsageTerms") == ["CC BY 4.0"]
    assert b"https://example.org/licence" in xmp
    assert (camera, place) == ({}, {})
    for private in (DATE, SERIAL, "secret", "Secretville", "THUMBNAIL", "Maker", "caption"):
        assert private.encode() not in target.read_bytes()
    assert is_untouched(target)


def test_a_qualifier_cannot_bring_a_name_along(path, target):
    entry = f"<rdf:value>Ann</rdf:value><xmpMM:Origin>{FOLDER}</xmpMM:Origin>"
    creator = f'<rdf:Seq><rdf:li rdf:parseType="Resource">{entry}</rdf:li></rdf:Seq>'
    carry(jpeg(path, xmp=packet(f"<dc:creator>{creator}</dc:creator>")), target)
    assert xmp_texts(pillow_reading(target)[3], "dc:creator") == ["Ann"]
    assert b"secret" not in target.read_bytes()


def test_a_copyright_keeps_its_translations(path, target):
    german = '<rdf:Alt><rdf:li xml:lang="de">Meins</rdf:li>'
    rights = listed("dc:rights", "Alt", "Mine").replace("<rdf:Alt>", german)
    carry(jpeg(path, xmp=packet(rights)), target)
    first, _, _, xmp = pillow_reading(target)
    assert (first[NOTICE], xmp_texts(xmp, "dc:rights")) == ("Mine", ["Mine", "Meins"])


@pytest.mark.parametrize("keep", ["rights", "all"])
def test_exiftool_finds_the_rights_in_each_place(path, target, keep):
    carry(photograph(path), target, keep)
    found = exiftool(target)
    places = [("IFD0:Artist", "IFD0:Copyright"), ("XMP-dc:Creator", "XMP-dc:Rights")]
    for author, notice in places + [("PNG:Author", "PNG:Copyright")] * (target.suffix == ".png"):
        assert (found[author], found[notice]) == (AUTHOR, COPYRIGHT)
    assert "ExifTool:Warning" not in found
    assert found.get("GPS:GPSLatitude") == (pytest.approx(48.858219) if keep == "all" else None)
    has_iptc = keep == "all" and target.suffix != ".webp"
    assert found.get("IPTC:City") == ("Secretville" if has_iptc else None)


def test_a_file_that_names_nobody_adds_no_bytes(path, target):
    save(target, PIXELS, "rgb", "8")
    plain = target.read_bytes()
    source = jpeg(path, exif({271: "Maker", ARTIST: " "}), packet(listed("dc:creator", "Seq", "")))
    assert carry(source, target) == []
    assert target.read_bytes() == plain
    path.write_bytes(plain)
    carry(path, target, "all")
    assert target.read_bytes() == plain


@pytest.mark.parametrize("keep", ["rights", "all"])
def test_a_chain_of_conversions_loses_nothing_more(tmp_path, keep):
    names = [tmp_path / name for name in ("a.jpg", "b.tif", "c.png", "d.jpg")]
    first = read_annotations(photograph(names[0]), keep)
    carry(names[0], names[1], keep, pixels=colors_in("lab"), space="lab")
    carry(names[1], names[2], keep)
    carry(names[2], names[3], keep)
    last = read_annotations(names[3], keep)
    assert last._replace(exif={}) == first._replace(exif={})
    # In a TIFF, the description and the software are mact's own.
    assert last.exif == {tag: value for tag, value in first.exif.items() if tag not in (270, 305)}


@pytest.mark.parametrize("seed", range(8))
def test_any_text_comes_back(tmp_path, seed):
    generator = random.Random(seed)
    pieces = [*"aZ9 ;<>&\"'\\=%\t\n\réß©€山\u202e\u0085😀", "]]>", "&amp;", "<!--", "<?xpacket end"]

    def text():
        return f"[{''.join(generator.choices(pieces, k=generator.randrange(1, 40)))}]"

    authors, notice = [text() for _ in range(generator.randrange(1, 4))], text()
    body = listed("dc:creator", "Seq", *authors) + listed("dc:rights", "Alt", notice)
    body = body.replace("\r", "&#13;").replace("]]>", "]]&gt;")
    source = jpeg(tmp_path / "a.jpg", xmp=packet(body))
    for suffix in generator.sample(SUFFIXES, 4):
        carry(source, source := tmp_path / f"b.{suffix}", generator.choice(["rights", "all"]))
        first, _, _, xmp = pillow_reading(source)
        assert (utf8(first[ARTIST]), utf8(first[NOTICE])) == ("; ".join(authors), notice)
        assert (xmp_texts(xmp, "dc:creator"), xmp_texts(xmp, "dc:rights")) == (authors, [notice])
    with Image.open(tmp_path / "b.png") as image:
        assert (image.text["Author"], image.text["Copyright"]) == ("; ".join(authors), notice)


def test_what_xml_cannot_hold_is_left_out_of_a_text(path, target):
    carry(png(path, {"Author": "A\x01n\x1bn\uffff"}), target)
    assert xmp_texts(pillow_reading(target)[3], "dc:creator") == ["Ann"]


@pytest.mark.parametrize("endian", "<>")
def test_all_keeps_what_is_still_true(path, target, endian):
    notices = carry(photograph(path, endian=endian), target, "all")
    assert ["no place for IPTC" in each for each in notices] == [True] * (target.suffix == ".webp")
    first, camera, place, xmp = pillow_reading(target)
    assert first[271] == "Maker" and not first.keys() & {274, 318}
    size = {} if target.suffix == ".tif" else {0xA002: 32, 0xA003: 24}
    kept = {0x9003: DATE, 0x9204: IFDRational(-1, 3), 0xA001: 0xFFFF, 0xA431: SERIAL}
    assert (camera, place) == (kept | size, {1: "N", 2: LATITUDE})
    assert FOLDER.encode() in xmp and b"<xmp:Rating>4<" in xmp
    assert xmp_texts(xmp, "dc:description") == ["A caption"]
    for false in (b"Orientation", b"PixelXDimension", b"gain-map", b"Adobe RGB", b"THUMBNAIL"):
        assert false not in target.read_bytes()
    image = Loaded(target)
    assert (image.pixels.shape, image.info.tags, image.notices) == (PIXELS.shape, ColorTags(), [])
    assert is_untouched(target)


@pytest.mark.parametrize("suffix", ["jpg", "tif"])
def test_pillow_reads_the_iptc(path, suffix):
    carry(photograph(path), target := path.with_name(f"b.{suffix}"), "all")
    with Image.open(target) as image:
        assert IptcImagePlugin.getiptcinfo(image) == {(2, 0): b"\0\4", (2, 90): b"Secretville"}


@pytest.mark.parametrize(
    ("orientation", "read", "is_kept"),
    [
        (1, {}, True),
        (3, {}, False),
        (1, {"level": 1}, False),
        (1, {"region": Region(1, 2, 3, 4)}, False),
    ],
)
def test_positions_are_kept_only_while_the_pixels_stay_put(path, orientation, read, is_kept):
    carry(photograph(path, orientation), target := path.with_name("b.jpg"), "all", read)
    _, camera, _, xmp = pillow_reading(target)
    assert (0x9214 in camera, b"GPano" in xmp) == (is_kept, is_kept)


def test_a_comment_in_utf16_changes_its_byte_order_with_the_rest(path, target):
    comment = b"UNICODE\0" + AUTHOR.encode("utf-16-be")
    carry(jpeg(path, exif({CAMERA: {0x9286: comment}}, ">")), target, "all")
    assert pillow_reading(target)[1][0x9286][8:].decode("utf-16-le") == AUTHOR


def test_a_record_that_another_program_copied_is_no_caption(path):
    assert read_annotations(jpeg(path, exif({270: '{"mact": 1}'})), "all").is_empty


def test_the_thumbnail_goes(path, target):
    small = io.BytesIO()
    Image.new("RGB", (8, 8), "red").save(small, "JPEG")
    first = struct.pack("<HHHI4sI", 1, 271, 2, 4, b"Abc", 26)
    second = struct.pack("<HHHIIHHIII", 2, 513, 4, 1, 56, 514, 4, 1, small.tell(), 0)
    carry(jpeg(path, b"Exif\0\0II*\0\x08\0\0\0" + first + second + small.getvalue()), target, "all")
    assert pillow_reading(target)[0][271] == "Abc"
    assert small.getvalue() not in target.read_bytes()


@pytest.mark.parametrize("description", ["ImageJ=1.54\nimages=1", '{"shape": [1]}', "Aperio 12"])
def test_a_tiff_leaves_its_structure_behind(path, description):
    tags = {271: (2, b"Maker\0"), 42112: (2, b"<GDALMetadata/>\0"), 37724: (7, b"layers")}
    tiff(path, tags, description=description, metadata=None, software=False, tile=(16, 16))
    carry(path, target := path.with_name("b.jpg"), "all")
    assert pillow_reading(target) == ({271: "Maker"}, {}, {}, b"")


@pytest.mark.parametrize("big", [False, True])
@pytest.mark.parametrize(
    ("pages", "options"),
    [
        (1, {}),
        (2, {"compression": "deflate"}),
        (1, {"tile": 16, "pyramid": True}),
        (3, {"tile": 16, "pyramid": True}),
        (2, {"program": "imagej"}),
    ],
)
def test_every_kind_of_tiff_holds_it_all(path, monkeypatch, big, pages, options):
    if big:
        monkeypatch.setattr(tiff_writer, "CLASSIC_LIMIT", 0)
    target, pixels = path.with_name("b.tif"), [colors_in("lab")] * pages
    carry(photograph(path), target, "all", pixels=pixels, space="lab", **options)
    with tifffile.TiffFile(target) as written:
        assert (written.is_bigtiff, written.is_imagej) == (big, "program" in options)
        tags = {tag.name: tag.value for tag in written.pages[0].tags}
    assert (tags["Artist"], tags["Software"]) == (AUTHOR, "mact")
    assert (tags["ExifTag"]["DateTimeOriginal"], tags["GPSTag"]["GPSLatitudeRef"]) == (DATE, "N")
    image = Loaded(target)
    np.testing.assert_array_equal(image.pages, pixels)
    assert (image.info.white, image.notices, is_untouched(target)) == ("d65", [], True)
    assert read_annotations(target, "all").exif[GPS] == read_annotations(path, "all").exif[GPS]


@pytest.mark.parametrize("space", ["rgb", "cmyk"])
def test_a_jpeg_has_one_exif_with_its_own_resolution(path, space):
    source = jpeg(path, exif({282: 72, 283: 72, 296: 2, **RIGHTS_TAGS}))
    target, resolution = path.with_name("b.jpg"), Resolution(300.5, 150.25, "inch")
    page, pixels = {"metadata": {"resolution": resolution}}, noise((8, 8, len(space)))
    carry(source, target, "all", pixels=pixels, space=space, page=page)
    assert target.read_bytes().count(b"Exif\0\0") == 1
    assert Loaded(target).info.metadata["resolution"] == resolution
    assert utf8(pillow_reading(target)[0][ARTIST]) == AUTHOR


def with_canon_note(path, endian="<", padding=b""):
    """Its one tag, the firmware's version, is found by an offset from the start of the EXIF."""

    def block(offset):
        note = struct.pack(f"{endian}HHHIII", 1, 7, 2, 12, offset + 18, 0) + b"Firmware 42\0"
        return exif({271: "Canon", 270: "x" * 300, CAMERA: {MAKER_NOTE: note + padding}}, endian)

    return jpeg(path, block(block(0).index(b"Firmware") - 6 - 18))


def test_a_makers_note_stays_readable_along_a_chain(path):
    source = with_canon_note(path)
    for suffix in SUFFIXES:
        previous, source = source, path.with_name(f"b.{suffix}")
        assert carry(previous, source, "all") == []
        found = exiftool(source)
        assert found["Canon:CanonFirmwareVersion"] == "Firmware 42"
        assert "ExifTool:Warning" not in found and is_untouched(source)


def test_a_note_that_counts_from_its_own_start_can_move(path, target):
    note = b"Apple iOS\0\0\1MM" + bytes(20)
    assert carry(jpeg(path, exif({CAMERA: {MAKER_NOTE: note}}, ">")), target, "all") == []
    assert pillow_reading(target)[1][MAKER_NOTE] == note


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"endian": ">"}, "would be unreadable"), ({"padding": b"\xff\xd8\xff\xdb"}, "a preview")],
)
def test_a_note_that_cannot_be_kept_gives_a_notice(path, target, options, cause):
    (notice,) = carry(with_canon_note(path, **options), target, "all")
    assert cause in notice and b"Firmware" not in target.read_bytes()


def test_exif_that_outgrows_a_jpeg_loses_its_largest_tags_with_a_notice(path, target):
    camera = {MAKER_NOTE: bytes(70000), 0x9003: DATE}
    notices = carry(png(path, {}, exif=exif({**RIGHTS_TAGS, CAMERA: camera})), target, "all")
    first, camera, _, _ = pillow_reading(target)
    assert (utf8(first[ARTIST]), camera[0x9003]) == (AUTHOR, DATE)
    is_jpeg = target.suffix == ".jpg"
    assert ["the maker's note" in each for each in notices] == [True] * is_jpeg
    assert (MAKER_NOTE in camera) != is_jpeg


def test_large_xmp_and_iptc_run_over_several_segments(path):
    story, words = "é" * 90_000, [f"word {number:020}" for number in range(4000)]
    xmp = packet(RIGHTS + f"<photoshop:History>{story}</photoshop:History>")
    iptc = datasets(*((25, word.encode()) for word in words))
    target = path.with_name("b.jpg")
    assert carry(tiff(path, {700: (1, xmp), 33723: (7, iptc)}), target, "all") == []
    assert xmp_texts(pillow_reading(target)[3], "dc:creator") == [AUTHOR]
    again = read_annotations(target, "all")
    assert (again.iptc, again.notices, is_untouched(target)) == (iptc, (), True)
    assert story.encode() in again.xmp and b"HasExtendedXMP" not in again.xmp
    found = exiftool(target, "-m")
    assert (found["XMP-photoshop:History"], found["IPTC:Keywords"]) == (story, words)


def test_an_array_says_that_it_holds_none(path):
    target = path.with_name("b.npy")
    (notice,) = carry(photograph(path), target)
    assert notice.startswith("a .npy file holds no author")
    assert carry(jpeg(path), target) == []


def test_real_files_convert_with_all_that_they_note(corpus, tmp_path):
    suffixes = {".jpg", ".png", ".tif", ".tiff", ".webp", ".avif", ".heic", ".jxl", ".exr"}
    sources = [name for name in sorted(corpus.rglob("*")) if name.suffix in suffixes]
    noted = [name for name in sources if not read_annotations(name, "all").is_empty]
    assert len(noted) > 20
    for index, source in enumerate(noted):
        carry(source, target := tmp_path / f"b.{SUFFIXES[index % 4]}", "all")
        image = Loaded(target)
        assert (image.pixels.shape, image.notices) == (PIXELS.shape, []), source
        assert image.info.tags == ColorTags(), source
        assert read_annotations(target, "all").notices == (), source
