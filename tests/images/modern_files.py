"""Small AVIF, HEIC, JPEG XL and OpenEXR files, made without mact."""

import base64
import struct

import imagecodecs
import numpy as np
import OpenEXR

QUADRANTS = np.array([[(200, 40, 40), (40, 180, 60)], [(50, 60, 190), (128, 128, 128)]], np.uint8)
# Those at 64 × 64 pixels, by x265, as 4:2:0 with BT.601's matrix. No HEVC encoder is a dependency.
HEVC_SETTINGS = base64.b64decode(
    "AQNwAAAAAAAAAAAAHvAA/P34+AAADwMgAAEAGEABDAH//wNwAAADAJAAAAMAAAMAHroCQCEAAQArQgEBA3AAAAMA"
    "kAAAAwAAAwAeoCCBBZbqSSmubgQEDAgAAAMACAAAAwAIQCIAAQAHRAHBcrAiQA=="
)
HEVC_STREAM = base64.b64decode(
    "AAAAOigBrw7gNIMBydf7S0///JR3IfyEaR3j/ffT/+ja//9LtOR0/r//cfwlJv/8u/re1/SD//kBL/7kf4A="
)


def chart(side=64):
    return QUADRANTS.repeat(side // 2, 0).repeat(side // 2, 1)


def box(kind, *contents):
    content = b"".join(contents)
    return struct.pack(">I", 8 + len(content)) + kind + content


def nclx(primaries, transfer, matrix=6, full_range=1):
    return box(b"colr", b"nclx", struct.pack(">3HB", primaries, transfer, matrix, full_range << 7))


def icc(profile):
    return box(b"colr", b"prof", profile)


def ispe(height, width):
    return box(b"ispe", struct.pack(">3I", 0, width, height))


def reference(kind, item, *targets):
    return box(kind, struct.pack(f">{2 + len(targets)}H", item, len(targets), *targets))


def content_of(data, kind):
    at = data.index(kind)
    return data[at + 4 : at - 4 + int.from_bytes(data[at - 4 : at])]


def heif(
    kind,
    *properties,
    tile=(),
    grid=None,
    copies=1,
    others=(),
    gain_map=False,
    size=(64, 64),
    hevc=None,
    **av1,
):
    """The chart as "avif" or "heic": item 1, then more `copies`, or the tiles of a `grid`.

    An AVIF may hold `others`, which are pictures of the chart's size.
    """
    if kind == "avif":
        plain = bytes(imagecodecs.avif_encode(chart(), 90, speed=10, **av1))
        coded = b"av01", content_of(plain, b"mdat"), box(b"av1C", content_of(plain, b"av1C"))
    elif hevc:
        coded = b"hvc1", content_of(hevc, b"mdat"), box(b"hvcC", content_of(hevc, b"hvcC"))
    else:
        coded = b"hvc1", HEVC_STREAM, box(b"hvcC", HEVC_SETTINGS)
    items = [(*coded[:2], 0, [coded[2], ispe(*size), *properties])] * copies
    for picture in others:
        stream = content_of(bytes(imagecodecs.avif_encode(picture, 90, speed=10, **av1)), b"mdat")
        items.append((b"av01", stream, *items[0][2:]))
    references = b""
    if grid:
        rows, columns = grid
        layout = struct.pack(">2x2B2H", rows - 1, columns - 1, 64 * columns, 64 * rows)
        items = [(b"grid", layout, 0, [ispe(64 * rows, 64 * columns), *properties])]
        items += [(*coded[:2], 1, [coded[2], ispe(*size), *tile])] * (rows * columns)
        references = reference(b"dimg", 1, *range(2, len(items) + 1))
    if gain_map:
        items.append((b"tmap", bytes(8), 1, [ispe(*size)]))
    return heif_of(kind, items, references)


def heif_of(kind, items, references=b"", brands=b"", alternatives=(), primary=1, data_last=False):
    """Each item is its kind, its data, whether it is hidden, and its properties."""
    start = box(b"ftyp", kind.encode(), bytes(4), b"mif1", kind.encode(), b"miaf", brands)
    data = box(b"mdat", *(item[1] for item in items))
    groups = [
        box(b"altr", struct.pack(f">4x{2 + len(members)}I", 1000 + number, len(members), *members))
        for number, members in enumerate(alternatives)
    ]
    meta = _meta(items, references, groups, primary, len(start) + 8)
    if data_last:
        return start + _meta(items, references, groups, primary, len(start + meta) + 8) + data
    return start + data + meta


def _meta(items, references, groups, primary, offset):
    entries, places, links, stored = [], [], [], []
    for number, (code, content, hidden, own) in enumerate(items, 1):
        entry = struct.pack(">B2xBH2x4sx", 2, hidden, number, code)
        entries.append(box(b"infe", entry, b"application/rdf+xml\0" * (code == b"mime")))
        places.append(struct.pack(">3H2I", number, 0, 1, offset, len(content)))
        offset += len(content)
        links.append(struct.pack(">HB", number, len(own)))
        for each in own:
            stored.append(each)
            is_essential = each[4:8] not in (b"ispe", b"colr", b"pixi", b"clli", b"mdcv")
            links.append(bytes([len(stored) | is_essential << 7]))
    count = struct.pack(">H", len(items))
    return box(
        b"meta",
        bytes(4),
        box(b"hdlr", bytes(8), b"pict", bytes(13)),
        box(b"pitm", bytes(4), primary.to_bytes(2)),
        box(b"iloc", bytes(4), b"\x44\0", count, *places),
        box(b"iinf", bytes(4), count, *entries),
        references and box(b"iref", bytes(4), references),
        box(b"iprp", box(b"ipco", *stored), box(b"ipma", bytes(6), count, *links)),
        box(b"grpl", *groups) if groups else b"",
    )


def write_exr(path, channels, **header):
    header = {"compression": OpenEXR.ZIP_COMPRESSION, "type": OpenEXR.scanlineimage} | header
    OpenEXR.File(header, channels).write(str(path))
    return path


def planes(pixels, names="RGBA"):
    return {
        name: np.ascontiguousarray(pixels[..., at])
        for at, name in zip(range(pixels.shape[2]), names, strict=False)
    }


def tiles(side):
    description = OpenEXR.TileDescription()
    description.xSize = description.ySize = side
    return {"type": OpenEXR.tiledimage, "tiles": description}


def write_sample(path):
    """The chart in sRGB, in the format that the name ends in."""
    kind = path.suffix[1:]
    if kind == "exr":
        unit = chart() / 255
        return write_exr(path, planes((((unit + 0.055) / 1.055) ** 2.4).astype("f4")))
    if kind in ("avif", "heic"):
        path.write_bytes(heif(kind, nclx(1, 13)))
    else:
        path.write_bytes(_ENCODERS[kind](chart()))
    return path


_ENCODERS = {
    "jxl": imagecodecs.jpegxl_encode,
    "png": imagecodecs.png_encode,
    "jpg": imagecodecs.jpeg_encode,
}
