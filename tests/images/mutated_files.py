"""A small file of every kind that mact reads, and seeded ways to damage one."""

import struct
import zlib

import imagecodecs
import numpy as np
import tifffile
from images.animated_files import CLEAR, Frame, animated_webp, apng
from images.image_helpers import colors_in, noise, save
from images.modern_files import box, heif, nclx, planes, tiles, write_exr
from images.planar_files import write_planes, ycbcr_planes
from images.read import test_dialects as dialects
from images.read.test_exr_meaning import layer, write_parts
from images.read.test_tiff_codecs import old_jpeg
from PIL import Image as Pillow

RGB = noise((20, 24, 3))
FRAMES = [Frame(noise((8, 10, 4))), Frame(noise((4, 4, 4)), 2, 2, CLEAR, True)] * 2
GEOGRAPHY = [(274, "H", 1, 6), (33550, "d", 3, (1, 1, 0)), (33922, "d", 6, (0, 0, 0, 5, 6, 0))]
GEOGRAPHY += [(34735, "H", 8, (1, 1, 0, 1, 1025, 0, 1, 2)), (42113, "s", 0, "7")]
EXIF = Pillow.Exif()
EXIF.update({274: 6, 282: 72, 296: 2, 318: (0.31, 0.33), 0x8769: {0xA001: 2, 0xA500: 2.2}})


def _by_pillow(mode="RGB", **options):
    return lambda path: Pillow.fromarray(RGB).convert(mode).save(path, **options)


def _by_tifffile(pixels=RGB, photometric="rgb", **options):
    return lambda path: tifffile.imwrite(path, pixels, photometric=photometric, **options)


def _of_bytes(make):
    return lambda path: path.write_bytes(make())


def _slide(write):
    def write_file(path):
        with tifffile.TiffWriter(path) as tiff:
            write(tiff)

    return write_file


WRITERS = {
    "plain.tif": _by_tifffile(rowsperstrip=3),
    "stack.tif": _by_tifffile(np.stack([RGB] * 3), bigtiff=True),
    "short stack.tif": _by_tifffile(np.stack([RGB] * 3), truncate=True, metadata={"axes": "ZYXS"}),
    "tiles.tif": _by_tifffile(tile=(16, 16), compression="zstd", predictor=True),
    "float.tif": _by_tifffile(RGB.astype("f4"), compression="zlib", predictor=True),
    "planar.tif": _by_tifffile(noise((3, 8, 9), "uint16"), planarconfig="separate", byteorder=">"),
    "map.tif": _by_tifffile(extratags=GEOGRAPHY, compression="packbits"),
    "inks.tif": _by_tifffile(noise((8, 9, 4)), "separated", extratags=[(336, "H", 2, (9, 200))]),
    "ycbcr.tif": _by_tifffile(photometric="ycbcr", subsampling=(1, 1), compression="lzma"),
    **{
        f"{codec}.tif": _by_tifffile(compression=codec)
        for codec in ("jpeg", "jpeg2000", "jpegxl", "lerc", "png", "webp")
    },
    "ycbcr planes.tif": lambda path: write_planes(path, ycbcr_planes((2, 2), (9, 7)), (2, 2), 4),
    "ycbcr tiles.tif": lambda path: write_planes(
        path, ycbcr_planes((4, 2), (20, 18)), (4, 2), (16, 16), 8
    ),
    "old jpeg.tif": lambda path: old_jpeg(path, "tables"),
    "lzw.tif": _by_pillow("P", compression="tiff_lzw"),
    "fax.tif": _by_pillow("1", compression="group4"),
    "imagej.tif": lambda path: dialects.write_colored(path, "imagej", noise((2, 3, 8, 9)), "bgr"),
    "ome.tif": lambda path: dialects.write_colored(path, "ome", noise((2, 3, 8, 9)), "bgr"),
    **{
        f"{maker}.tif": _slide(getattr(dialects, f"write_{maker}"))
        for maker in ("aperio", "hamamatsu", "leica", "motic", "philips", "ventana", "perkin_elmer")
    },
    "ours.tif": lambda path: save(path, [colors_in("hsi", 8, 9)] * 2, "hsi", compression="lzw"),
    "pyramid.tif": lambda path: save(
        path, [colors_in("lab")] * 2, depth="8", tile=16, pyramid=True
    ),
    "ours.png": lambda path: save(path, colors_in("lab", 8, 9)),
    "palette.png": _by_pillow("P", transparency=0, exif=EXIF, dpi=(72, 72), icc_profile=b"a" * 200),
    "animated.png": _of_bytes(lambda: apng(FRAMES)),
    "baseline.jpg": _by_pillow(exif=EXIF, restart_marker_blocks=1),
    "progressive.jpg": _by_pillow(progressive=True, icc_profile=b"a profile"),
    "cmyk.jpg": _by_pillow("CMYK"),
    "a.webp": _by_pillow(exif=EXIF),
    "animated.webp": _of_bytes(lambda: animated_webp(FRAMES, 8, 10)),
    "a.bmp": _by_pillow(),
    "palette.bmp": _by_pillow("P"),
    "a.npy": lambda path: np.save(path, RGB),
    "grid.avif": _of_bytes(lambda: heif("avif", nclx(1, 13), box(b"irot", b"\1"), grid=(1, 2))),
    "collection.avif": _of_bytes(lambda: heif("avif", copies=2)),
    "animated.avif": _of_bytes(lambda: imagecodecs.avif_encode(noise((2, 8, 8, 4)), 20, speed=10)),
    "a.heic": _of_bytes(lambda: heif("heic", nclx(1, 13), box(b"irot", b"\1"), grid=(1, 2))),
    "a.jxl": _of_bytes(lambda: imagecodecs.jpegxl_encode(noise((2, 8, 8, 4)), 80)),
    "lines.exr": lambda path: write_exr(
        path,
        planes(noise((20, 8, 4), "f2")),
        chromaticities=(0.7, 0.3, 0.2, 0.7, 0.1, 0.05, 0.3, 0.3),
    ),
    "views.exr": lambda path: write_exr(
        path, layer("a.l", 1) | layer("a.r", 2), multiView=["r", "l"], colorInteropID="data"
    ),
    "parts.exr": lambda path: write_parts(
        path, *((name, {"view": name, "acesImageContainerFlag": 1}, layer("", 1)) for name in "lr")
    ),
    "tiles.exr": lambda path: write_exr(path, planes(noise((20, 24, 3), "f4")), **tiles(16)),
}


def mutated(content, random):
    """The file cut short, or with a few changes where its headers are likely to be."""
    data = bytearray(content)
    if random.random() < 0.1:
        return data[: random.integers(len(data))]
    is_tiff = content[:4] in (b"II*\0", b"MM\0*")
    for _ in range(random.integers(1, 4)):
        if is_tiff and random.random() < 0.6:
            _change_a_tag(content, data, random)
            continue
        place = random.choice([random.integers(250), -random.integers(250), random.integers(2000)])
        junk = [b"\0", b"\xff", b"\1", b"9", b"-", bytes(4), b"\xff" * 4, random.bytes(1)]
        chosen = junk[random.integers(len(junk))]
        place %= len(data) - len(chosen)
        data[place : place + len(chosen)] = chosen
    return _with_right_checksums(data) if content.startswith(b"\x89PNG") else data


def _change_a_tag(content, data, random):
    """Changes the number, the type, the count or the value of a tag in the first directory."""
    order = "<" if content[:2] == b"II" else ">"
    (start,) = struct.unpack_from(order + "I", content, 4)
    entry = start + 2 + 12 * random.integers(struct.unpack_from(order + "H", content, start)[0])
    tags = [*range(254, 348), 513, 519, 529, 530, 532, 32997, 33629, 34264, 34665, 42113, 65420]
    values = [0, 1, 2, 3, 5, 6, 7, 8, 12, 24, 32, 64, 2**31, 2**32 - 1, 0x7FC00000]
    offset, kind, choices = [
        (0, "H", tags),
        (2, "H", range(1, 19)),
        (4, "I", range(8)),
        (8, "H", values[:12]),
        (8, "I", values),
    ][random.integers(5)]
    struct.pack_into(order + kind, data, entry + offset, random.choice(choices))


def _with_right_checksums(png):
    """Or the damage would get no further than the check of its chunk."""
    place = 8
    while (end := place + 8 + int.from_bytes(png[place : place + 4])) + 4 <= len(png):
        png[end : end + 4] = zlib.crc32(png[place + 4 : end]).to_bytes(4)
        place = end + 4
    return png
