"""Which planes are pages and which are channels: OME, ImageJ, tifffile, slides and cameras."""

import itertools
import ntpath
import os
import struct
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
import tifffile
from images.image_helpers import Loaded, noise, refusal, tool

import mact_cli as mact
from mact_cli.errors import MactError
from mact_cli.images import open_image

COLORS = {"r": (255, 0, 0), "g": (0, 255, 0), "b": (0, 0, 255), "m": (255, 0, 255)}
PLANES = noise((6, 8, 9), "uint16")
NAMESPACE = "http://www.openmicroscopy.org/Schemas/OME/2016-06"


def write_pages(path, pages, description=None, **options):
    with tifffile.TiffWriter(path) as tiff:
        for page in pages:
            tiff.write(page, description=description, metadata=None, **options)
            description = None


def channels_last(planes):
    return np.moveaxis(planes, -3, -1)


def assert_grey_pages(image, planes):
    np.testing.assert_array_equal(np.array(image.pages), np.stack([planes] * 3, -1))


def ome(*images, uuid="urn:uuid:a"):
    own = f' UUID="{uuid}"' if uuid else ""
    return f'<?xml version="1.0"?><OME xmlns="{NAMESPACE}"{own}>{"".join(images)}</OME>'


def ome_image(inside="<TiffData/>", **attributes):
    attributes = {"DimensionOrder": "XYCZT", "SizeX": 9, "SizeY": 8, "SizeC": 3} | attributes
    text = " ".join(f'{k}="{v}"' for k, v in ({"SizeZ": 1, "SizeT": 1} | attributes).items())
    return f'<Image ID="Image:0"><Pixels Type="uint16" {text}>{inside}</Pixels></Image>'


def in_file(name, **attributes):
    text = " ".join(f'{key}="{value}"' for key, value in attributes.items())
    return f'<TiffData {text}><UUID FileName="{name}.tif">urn:uuid:{name}</UUID></TiffData>'


def write_colored(path, dialect, planes, colors):
    rgb = [COLORS[letter] for letter in colors]
    if dialect == "ome":
        codes = [int.from_bytes(bytes([*color, 255]), "big", signed=True) for color in rgb]
        metadata = {"axes": "ZCYX", "Channel": {"Color": codes}}
        tifffile.imwrite(path, planes, ome=True, photometric="minisblack", metadata=metadata)
    else:
        tables = [np.outer(np.array(color) // 255, range(256)).astype("u1") for color in rgb]
        metadata = {"axes": "ZCYX", "mode": "composite", "LUTs": tables}
        tifffile.imwrite(path, planes, imagej=True, byteorder=">", metadata=metadata)


@pytest.mark.parametrize("dialect", ["ome", "imagej"])
@pytest.mark.parametrize("colors", [*map("".join, itertools.permutations("rgb")), "mbgr", "bmrg"])
def test_channel_colours_give_the_order(path, dialect, colors):
    planes = noise((2, len(colors), 8, 9), "uint16")
    write_colored(path, dialect, planes, colors)
    order = [colors.index(letter) for letter in "rgbm"[: len(colors)]]
    for source in (None, "rgb"):
        image = Loaded(path, from_space=source)
        np.testing.assert_array_equal(image.pages, channels_last(planes[:, order]))
        assert bool(image.notices) == (colors != "rgb")
    by_hand = Loaded(path, bands=(1, 2, 3))
    np.testing.assert_array_equal(by_hand.pages, channels_last(planes))


@pytest.mark.parametrize("dialect", ["ome", "imagej"])
@pytest.mark.parametrize("colors", ["bgm", "bgg", "bgrr"])
def test_other_colours_leave_the_order(path, dialect, colors):
    planes = noise((2, len(colors), 8, 9))
    write_colored(path, dialect, planes, colors)
    np.testing.assert_array_equal(Loaded(path, from_space="rgb").pages, channels_last(planes))


def test_colours_do_not_reorder_another_space(path):
    planes = noise((2, 3, 8, 9), "float32")
    write_colored(path, "imagej", planes, "bgr")
    np.testing.assert_array_equal(Loaded(path, from_space="lab").pages, channels_last(planes))


def gdal_tag(*marks):
    items = "".join(
        f'  <Item name="COLORINTERP" sample="{band}" role="colorinterp">{mark}</Item>\n'
        for band, mark in enumerate(marks)
    )
    return [(42112, "s", 0, f"<GDALMetadata>\n{items}</GDALMetadata>")]


@pytest.mark.parametrize("photometric", ["minisblack", "rgb"])
@pytest.mark.parametrize(
    ("marks", "order", "extra"),
    [
        (("Blue", "Green", "Red", "NIR"), [2, 1, 0, 3], "other"),
        (("Red", "Green", "Blue", "Undefined"), [0, 1, 2, 3], "other"),
        (("Alpha", "Red", "Green", "Blue"), [1, 2, 3, 0], "alpha"),
    ],
)
def test_gdals_colour_interpretation_gives_the_order(path, photometric, marks, order, extra):
    pixels = noise((8, 9, 4), "uint16")
    extras = [0] * (1 if photometric == "rgb" else 3)
    options = {"photometric": photometric, "planarconfig": "contig", "extrasamples": extras}
    tifffile.imwrite(path, pixels, extratags=gdal_tag(*marks), **options)
    image = Loaded(path)
    np.testing.assert_array_equal(image.pixels, pixels[..., order])
    assert image.info.extras == (extra,)


def test_gdal_marks_without_all_three_primaries_say_nothing(path):
    options = {"photometric": "minisblack", "planarconfig": "contig"}
    tifffile.imwrite(path, noise(), extratags=gdal_tag("Green", "Red", "NIR"), **options)
    assert "--from" in refusal(path)
    np.testing.assert_array_equal(Loaded(path, from_space="rgb").pixels, noise())


@pytest.mark.parametrize("axes", [*map("".join, itertools.permutations("TZC"))])
@pytest.mark.parametrize("options", [{}, {"bigtiff": True, "byteorder": ">"}])
def test_every_ome_dimension_order(path, axes, options):
    pages = noise((2, 4, 3, 5, 6))
    stored = pages.transpose(*map("TZC".index, axes), 3, 4)
    metadata = {"axes": axes + "YX"}
    tifffile.imwrite(path, stored, ome=True, photometric="minisblack", metadata=metadata, **options)
    image = Loaded(path)
    np.testing.assert_array_equal(image.pages, channels_last(pages).reshape(8, 5, 6, 3))
    assert image.info.metadata["stack"] == {"slices": 4, "frames": 2}


def test_each_ome_image_has_its_own_channels_and_pixel_size(path):
    first, second, labels = noise((3, 32, 48)), noise((16, 24, 3), seed=1), noise((32, 48), seed=2)
    with tifffile.TiffWriter(path, ome=True) as tiff:
        tiff.write(noise((4, 6, 3)), metadata={"Name": "macro image"})
        sizes = {"axes": "CYX", "PhysicalSizeX": 0.5, "PhysicalSizeY": 0.5}
        tiff.write(first, photometric="minisblack", metadata=sizes, tile=(16, 16), subifds=1)
        tiff.write(first[:, ::2, ::2], photometric="minisblack", subfiletype=1, tile=(16, 16))
        tiff.write(second, tile=(16, 16), metadata={"PhysicalSizeX": 2, "PhysicalSizeY": 2})
        tiff.write(labels, metadata={"Name": "label"})
        tiff.write(noise((4, 6, 3)), metadata={"Name": "thumbnail"})
    image = Loaded(path)
    expected = [channels_last(first), second, np.stack([labels] * 3, -1)]
    for page, pixels in zip(image.pages, expected, strict=True):
        np.testing.assert_array_equal(page, pixels)
    assert any(notice.startswith("2 thumbnail") for notice in image.notices)
    with open_image(path) as opened:
        assert [page.info.metadata["resolution"].x for page in opened.pages[:2]] == [20_000, 5000]


@pytest.mark.parametrize("uuid", ["urn:uuid:b", None])
def test_an_ome_file_gives_its_own_image_of_a_set(tmp_path, uuid):
    images = [
        ome_image(in_file(name, IFD=0, PlaneCount=3), PhysicalSizeX=size, PhysicalSizeY=size)
        for name, size in (("a", 1), ("b", 2), ("c", 4))
    ]
    path = tmp_path / ("renamed.tif" if uuid else "b.tif")
    write_pages(path, PLANES[:3], ome(*images, uuid=uuid))
    write_pages(tmp_path / "a.tif", PLANES[3:], ome(*images))
    image = Loaded(path)
    np.testing.assert_array_equal(image.pages, [channels_last(PLANES[:3])])
    assert image.info.metadata["resolution"] == (5000, 5000, "cm")


def test_where_names_ignore_case_an_ome_file_knows_its_own(tmp_path, monkeypatch):
    monkeypatch.setattr(os.path, "normcase", ntpath.normcase)
    images = [ome_image(in_file(name, IFD=0, PlaneCount=3)) for name in "ab"]
    write_pages(tmp_path / "B.TIF", PLANES[:3], ome(*images, uuid=None))
    np.testing.assert_array_equal(Loaded(tmp_path / "B.TIF").pages, [channels_last(PLANES[:3])])


def test_frames_in_other_files_stay_there(path):
    runs = [in_file(name, FirstT=t, IFD=0, PlaneCount=6) for t, name in enumerate("bac")]
    write_pages(
        path, PLANES, ome(ome_image("".join(runs), DimensionOrder="XYZCT", SizeZ=2, SizeT=3))
    )
    expected = [channels_last(PLANES[z::2]) for z in range(2)]
    np.testing.assert_array_equal(Loaded(path).pages, expected)


def test_channels_in_other_files_get_a_notice(path):
    runs = [in_file(name, FirstC=c, IFD=0, PlaneCount=1) for c, name in enumerate("bac")]
    write_pages(path, PLANES[:1], ome(ome_image("".join(runs))))
    image = Loaded(path)
    assert_grey_pages(image, PLANES[:1])
    assert "other files" in image.notices[0]


@pytest.mark.parametrize("name", ["set.companion.ome", "first.tif"])
def test_the_ome_description_may_be_in_a_companion(path, name):
    write_pages(path, PLANES[:3], ome(f'<BinaryOnly MetadataFile="{name}" UUID="urn:uuid:c"/>'))
    assert "not beside it" in Loaded(path).notices[0]
    text = ome(ome_image(in_file("a", IFD=0, PlaneCount=3)), uuid="urn:uuid:c")
    if name.endswith(".tif"):
        write_pages(path.with_name(name), PLANES[3:], text)
    else:
        path.with_name(name).write_text(text)
    np.testing.assert_array_equal(Loaded(path).pages, [channels_last(PLANES[:3])])


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_description_cannot_make_the_reader_wait_on_a_pipe(path):
    os.mkfifo(path.with_name("pipe.tif"))
    write_pages(path, PLANES[:1], ome('<BinaryOnly MetadataFile="pipe.tif"/>'))
    assert_grey_pages(Loaded(path), PLANES[:1])
    write_pages(path, PLANES[:1], ome(ome_image(in_file("a", IFD=0) + in_file("pipe", FirstC=1))))
    assert_grey_pages(Loaded(path), PLANES[:1])


@pytest.mark.parametrize("inside", ["", "<TiffData/>"])
def test_ome_images_with_no_stated_place_follow_each_other(path, inside):
    write_pages(path, PLANES, ome(ome_image(inside), ome_image(inside)))
    np.testing.assert_array_equal(Loaded(path).pages, channels_last(PLANES.reshape(2, 3, 8, 9)))


def test_ome_planes_may_lie_in_any_order(path):
    runs = "".join(f'<TiffData FirstC="{c}" IFD="{ifd}"/>' for c, ifd in enumerate((2, 0, 1)))
    write_pages(path, PLANES[:4], ome(ome_image(runs)))
    first, second = Loaded(path).pages
    np.testing.assert_array_equal(first, channels_last(PLANES[[2, 0, 1]]))
    np.testing.assert_array_equal(second[..., 0], PLANES[3])


@pytest.mark.parametrize("dialect", [{"ome": True}, {"imagej": True}, {"truncate": True}])
def test_an_extract_is_not_taken_for_the_stack(path, dialect):
    whole = path.with_name("whole.tif")
    options = {"photometric": "minisblack", "metadata": {"axes": "ZCYX"}, **dialect}
    tifffile.imwrite(whole, PLANES.reshape(2, 3, 8, 9), **options)
    kept = [0] if "truncate" in dialect else [0, 2, 4]
    tool("tiffcp", ",".join(map(str, [whole, *kept])), path)
    assert_grey_pages(Loaded(path), PLANES[kept])


@pytest.mark.parametrize(
    "description",
    [
        '{"truncated": true, "shape": [6, 8, 9]}',
        '{"axes":"ZTYX","shape":[2,3,8,9],"truncated":true}',
        "ImageJ=1.54f\nimages=6\n",
        "ImageJ=1.54f\nimages=6\nslices=six\n",
    ],
)
def test_a_stack_behind_one_directory(path, description):
    tifffile.imwrite(path, PLANES[0], description=description, metadata=None)
    with path.open("ab") as file:
        file.write(PLANES[1:].tobytes())
    assert_grey_pages(Loaded(path), PLANES)
    path.write_bytes(path.read_bytes()[:-1])
    assert "truncated" in refusal(path)


def test_several_stacks_each_behind_one_directory(path):
    with tifffile.TiffWriter(path) as tiff:
        for part in (PLANES[:2], PLANES[2:]):
            tiff.write(part, photometric="minisblack", truncate=True)
    assert_grey_pages(Loaded(path), PLANES)


def test_a_metamorph_stack(path):
    planes = (33629, "2I", 6, (1,) * 12)
    tifffile.imwrite(path, PLANES[0], extratags=[planes], metadata=None)
    with path.open("ab") as file:
        file.write(PLANES[1:].tobytes())
    assert_grey_pages(Loaded(path), PLANES)


def test_imagej_channels_with_uncounted_slices(path):
    write_pages(path, PLANES, "ImageJ=1.54f\nimages=6\nchannels=3\n", compression="zlib")
    np.testing.assert_array_equal(Loaded(path).pages, channels_last(PLANES.reshape(2, 3, 8, 9)))


SCAN = noise((64, 96, 3))
SMALL = noise((10, 12, 3))
TILED = {"tile": (16, 16), "metadata": None}


def write_aperio(tiff):
    text = "Aperio Image Library v12\n96x64 (16x16) RGB|AppMag = 20|MPP = 0.2500|Left = 2"
    tiff.write(SCAN, description=text, **TILED)
    tiff.write(SMALL, description="Aperio Image Library v12\n96x64 -> 12x10", metadata=None)
    tiff.write(SCAN[::4, ::4], description="Aperio Image Library v12\n96x64 -> 24x16", **TILED)
    tiff.write(SMALL, description="Aperio Image Library v12\nlabel", subfiletype=1, metadata=None)


def write_motic(tiff):
    """Nothing flags its label and overview."""
    text = "Motic V1.0.0\n96x64 [0,0 96x64] [16x16] RGB Q = 75|AppMag = 40|MPP = 0.250000"
    tiled = TILED | {"compression": "zlib"}
    tiff.write(SCAN, description=text, **tiled)
    tiff.write(SCAN[::8, ::8], description="Motic V1.0.0\n96x64 -> 12x8", metadata=None)
    tiff.write(SCAN[::2, ::2], description="Motic V1.0.0\n96x64 -> 48x32", **tiled)
    for name in ("label", "macro"):
        tiff.write(SMALL, description=f"Motic V1.0.0\n{name} 12x10", metadata=None)


def write_hamamatsu(tiff):
    size = {"resolution": (40_000, 40_000), "resolutionunit": "centimeter"}
    for pixels, lens in ((SCAN, 20), (SCAN[::4, ::4], 5), (SMALL, -1)):
        tags = [(271, "s", 0, "Hamamatsu"), (65420, "I", 1, 1), (65421, "f", 1, lens)]
        tiff.write(pixels, extratags=tags, metadata=None, **size)


def write_leica(tiff, channel=0):
    text = f"""<scn xmlns="http://www.leica-microsystems.com/scn/2010/10/01">
    <collection sizeX="120000" sizeY="100000">
    <image><pixels sizeX="12" sizeY="10"><dimension sizeX="12" sizeY="10" r="0" ifd="0"/></pixels>
    <view sizeX="120000" sizeY="100000" offsetX="0" offsetY="0"/></image>
    <image><pixels sizeX="96" sizeY="64"><dimension r="0" c="{channel}" ifd="1"/>
    <dimension r="1" ifd="2"/></pixels><view sizeX="24000" sizeY="16000"/></image>
    </collection></scn>"""
    tiff.write(SMALL, description=text, **TILED)
    tiff.write(SCAN, **TILED)
    tiff.write(SCAN[::4, ::4], **TILED)


def write_philips(tiff):
    levels = "".join(
        '<DataObject ObjectType="PixelDataRepresentation"><Attribute Name="DICOM_PIXEL_SPACING">'
        f"&quot;{size}&quot; &quot;{size}&quot;</Attribute></DataObject>"
        for size in (0.00025, 0.0005)
    )
    text = f"<DataObject><Attribute><Array>{levels}</Array></Attribute></DataObject>"
    tiff.write(SCAN, description=text, software="Philips DP v1.0", **TILED)
    tiff.write(SCAN[::2, ::2], **TILED)
    tiff.write(SMALL, description="Macro", metadata=None)


def write_ventana(tiff):
    xmp = b'<Metadata><iScan Magnification="40" ScanRes="0.25"/></Metadata>'
    tiff.write(SMALL, description="Label_Image", extratags=[(700, "B", len(xmp), xmp)], **TILED)
    tiff.write(SMALL, description="Probability_Image", **TILED)
    tiff.write(SCAN, description="level=0 mag=40 quality=95", **TILED)
    tiff.write(SCAN[::2, ::2], description="level=1 mag=20 quality=95", **TILED)


def write_perkin_elmer(tiff):
    size = {"resolution": (40_000, 40_000), "resolutionunit": "centimeter"}
    tiff.write(SCAN, software="PerkinElmer-QPI", **size, **TILED)
    for pixels in (SMALL, SCAN[::2, ::2], SMALL, SMALL):
        tiff.write(pixels, metadata=None)


@pytest.mark.parametrize(
    "write",
    [
        *(write_aperio, write_hamamatsu, write_leica, write_motic),
        *(write_philips, write_ventana, write_perkin_elmer),
    ],
)
def test_a_slide_is_its_scan_with_its_pixel_size(path, write):
    with tifffile.TiffWriter(path) as tiff:
        write(tiff)
    image = Loaded(path)
    np.testing.assert_array_equal(image.pages, [SCAN])
    assert image.info.metadata["resolution"] == pytest.approx((40_000, 40_000, "cm"))
    assert "left out" in image.notices[-1]


def test_a_slides_notice_says_how_to_read_a_level(path):
    with tifffile.TiffWriter(path) as writer:
        write_aperio(writer)
    with tifffile.TiffFile(path) as tiff:
        height, width, _ = tiff.series[0].levels[1].shape
    assert Loaded(path).notices[0].endswith(f"--level 1 reads it at {width} × {height}")
    assert Loaded(path, level=1).notices == []


def test_a_motic_slide_is_what_openslide_reads_under_aperios_name(path, tmp_path):
    openslide = pytest.importorskip("openslide")
    with tifffile.TiffWriter(path) as tiff:
        write_motic(tiff)
    renamed = tmp_path / "renamed.svs"
    renamed.write_bytes(path.read_bytes().replace(b"Motic V", b"Aperio "))
    with openslide.OpenSlide(renamed) as slide:
        assert slide.properties["openslide.vendor"] == "aperio" and slide.level_count == 2
        for level, size in enumerate(slide.level_dimensions):
            expected = np.asarray(slide.read_region((0, 0), level, size))[..., :3]
            np.testing.assert_array_equal(Loaded(path, level=level).pages, [expected])


def test_a_slides_pixel_size_reaches_the_output(path):
    with tifffile.TiffWriter(path) as tiff:
        write_aperio(tiff)
    with tifffile.TiffFile(mact.convert_file(path).output) as tiff:
        assert tiff.pages[0].get_resolution("micrometer") == pytest.approx((4, 4))


@pytest.mark.parametrize("thumbnail", [[], [SMALL]])
def test_a_slides_focal_planes_are_pages(path, thumbnail):
    planes = [SCAN, SCAN[::-1], SCAN[:, ::-1]]
    write_pages(path, [planes[0], *thumbnail, *planes[1:]], "Aperio Image Library", tile=(16, 16))
    np.testing.assert_array_equal(Loaded(path).pages, planes)


@pytest.mark.parametrize(
    ("tags", "sizes", "pages"),
    [
        ([271], [(480, 640), (120, 160)], 1),
        ([272], [(400, 600), (120, 160)], 1),
        ([], [(480, 640), (120, 160)], 2),
        ([271], [(120, 160), (120, 160)], 2),
        ([271], [(700, 500), (350, 250)], 2),
        ([271], [(480, 640), (120, 160), (480, 640)], 3),
        ([271, 297], [(480, 640), (120, 160)], 2),
    ],
)
def test_only_a_cameras_small_second_page_is_a_thumbnail(path, tags, sizes, pages):
    extra = [(tag, "H", 2, (0, 2)) if tag == 297 else (tag, "s", 0, "Camera") for tag in tags]
    write_pages(path, [np.zeros(size, "u1") for size in sizes], extratags=extra)
    image = Loaded(path)
    assert len(image.pages) == pages
    assert bool(image.notices) == (pages < len(sizes))


HUGE = 10**9
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
MODULO = (
    '<StructuredAnnotations><XMLAnnotation ID="A" Namespace="modulo"><Value><Modulo>'
    f'<ModuloAlongZ Start="0" End="{HUGE}"/></Modulo></Value></XMLAnnotation>'
    "</StructuredAnnotations>"
)
HOSTILE = {
    "many slices": ome(ome_image('<TiffData IFD="0" PlaneCount="3"/>', SizeZ=HUGE)),
    "many planes": ome(ome_image(f'<TiffData IFD="0" PlaneCount="{HUGE}"/>')),
    "a late plane": ome(ome_image(f'<TiffData IFD="0" FirstT="{HUGE - 1}"/>', SizeT=HUGE)),
    "a plane twice": ome(ome_image('<TiffData IFD="0"/><TiffData IFD="0" FirstC="1"/>')),
    "no such plane": ome(ome_image('<TiffData IFD="-1"/>')),
    "no slices": ome(ome_image(SizeZ=0)),
    "words": ome(ome_image(SizeC="three")),
    "no order": ome(ome_image(DimensionOrder="XYCCC")),
    "no image": ome(),
    "cut short": ome(ome_image())[:-30],
    "unclosed": ome("<Image>"),
    "entities": f'<!DOCTYPE OME [<!ENTITY e0 "x">{ENTITIES}]><OME >&e9;</OME>',
    "many channels": f"ImageJ=1\nimages={HUGE}\nchannels={HUGE}\n",
    "many frames": f"ImageJ=1\nchannels=3\nframes={HUGE}\nslices=x\n",
    "negative": "ImageJ=1\nchannels=-3\n",
    "no count": "ImageJ=1\nimages=inf\nchannels=3\n",
    "a long stack": f'{{"shape": [{HUGE}, 8, 9], "truncated": true}}',
    "text for a size": f'{{"shape": ["ab", {HUGE}], "truncated": true}}',
    "deep": '{"truncated": true, "shape": ' + "[" * 10**4,
    "no slide": "<scn><collection></scn>",
}


@pytest.mark.parametrize("name", HOSTILE)
def test_a_hostile_description_gets_one_line_and_little_memory(path, name, caplog):
    write_pages(path, PLANES[:3], HOSTILE[name])
    tracemalloc.start()
    try:
        image = Loaded(path)
    except MactError:
        assert "; " in refusal(path)
    else:
        assert_grey_pages(image, PLANES[:3])
        (notice,) = image.notices
        assert "does not fit" in notice
    finally:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < 20e6
    assert not caplog.records


def test_huge_numbers_that_place_no_plane_cost_nothing(path):
    write_pages(path, PLANES[:3], ome(MODULO, ome_image(SizeX=HUGE, SizeY=HUGE)))
    np.testing.assert_array_equal(Loaded(path).pages, [channels_last(PLANES[:3])])
    with tifffile.TiffWriter(path) as tiff:
        write_leica(tiff, channel=HUGE)
    assert "does not fit" in Loaded(path).notices[0]


def test_a_stack_of_countless_tiny_planes_is_refused(path):
    tifffile.imwrite(path, np.zeros((500_000, 1, 2), "u1"), photometric="minisblack", truncate=True)
    assert "500000 pages" in refusal(path)


def test_directories_that_loop_end(path):
    planes = noise((120, 2, 2))
    tifffile.imwrite(path, planes, ome=True, metadata={"axes": "ZYX"})
    with tifffile.TiffFile(path) as tiff:
        first, pointer = tiff.pages[0].offset, tiff.pages.next_page_offset
    with path.open("r+b") as file:
        file.seek(pointer)
        file.write(struct.pack("<I", first))
    assert_grey_pages(Loaded(path), planes)


@pytest.mark.parametrize("order", ["czt", "ctz", "zct", "ztc", "tcz", "tzc"])
def test_every_imagej_order(path, order):
    pages = noise((2, 4, 3, 5, 6))
    stored = pages.transpose(*map("tzc".index, order[::-1]), 3, 4).reshape(-1, 5, 6)
    write_pages(path, stored, f"ImageJ=1\nimages=24\nchannels=3\nslices=4\nframes=2\norder={order}")
    np.testing.assert_array_equal(Loaded(path).pages, channels_last(pages).reshape(8, 5, 6, 3))


@pytest.mark.parametrize("byteorder", "<>")
def test_imagej_tables_are_found_among_its_other_metadata(path, byteorder):
    tables = [np.outer(np.array(COLORS[c]) // 255, range(256)).astype("u1") for c in "bgr"]
    metadata = {"axes": "CYX", "Info": "words", "Labels": list("abc"), "LUTs": tables}
    tifffile.imwrite(path, PLANES[:3], imagej=True, byteorder=byteorder, metadata=metadata)
    np.testing.assert_array_equal(Loaded(path).pixels, channels_last(PLANES[2::-1]))


def test_the_channels_of_a_perkin_elmer_slide_have_their_levels(path):
    planes = np.moveaxis(SCAN, 2, 0)
    pages = [*planes, SMALL, *planes[:, ::2, ::2], *planes[:, ::4, ::4], SMALL]
    write_pages(path, pages, software="PerkinElmer-QPI", tile=(16, 16))
    assert_grey_pages(Loaded(path), planes)
    for level in range(3):
        image = Loaded(path, bands=(1, 2, 3), level=level)
        np.testing.assert_array_equal(image.pages, [SCAN[:: 2**level, :: 2**level]])


def test_the_channels_and_slices_of_a_leica_slide(path):
    places = list(itertools.product(range(2), range(3)))
    listed = "".join(f'<dimension z="{z}" c="{c}" ifd="{at}"/>' for at, (z, c) in enumerate(places))
    image = f'<pixels sizeX="9" sizeY="8">{listed}</pixels><view sizeX="900" sizeY="800"/>'
    write_pages(path, PLANES, f"<scn><collection><image>{image}</image></collection></scn>")
    expected = channels_last(PLANES.reshape(2, 3, 8, 9))
    np.testing.assert_array_equal(Loaded(path, bands=(1, 2, 3)).pages, expected)


def test_plain_stacks_and_scenes_do_not_load_tifffile(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", PLANES, metadata={"axes": "ZYX"})
    tifffile.imwrite(tmp_path / "b.tif", noise(), extratags=gdal_tag("Blue", "Green", "Red"))
    script = """if True:
        import sys
        from mact_cli.images import open_image
        print(*(len(open_image(name).pages) for name in sys.argv[1:]))
        print(sorted({"tifffile", "xml"} & set(sys.modules)))
    """
    command = [sys.executable, "-c", script, tmp_path / "a.tif", tmp_path / "b.tif"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.stdout.splitlines() == ["6 1", "[]"], result.stderr
