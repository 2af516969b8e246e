"""JPEG, AVIF and HEIC files with gain maps, made without mact.

Pictures and maps are arrays of codes as they are stored: (height, width) for grey, or else
(height, width, 3). AVIF and HEIC hold them exactly. JPEG holds flat blocks of 8 × 8 greys exactly,
and `as_jpeg_holds` gives what it makes of the rest.
"""

import io
import struct
from typing import NamedTuple

import imagecodecs
import numpy as np
from images.modern_files import box, content_of, heif_of, ispe, nclx, reference
from PIL import Image

ISO_PREFIX, XMP_PREFIX = b"urn:iso:std:iso:ts:21496:-1\0", b"http://ns.adobe.com/xap/1.0/\0"
ADOBE, APPLE = "http://ns.adobe.com/hdr-gain-map/1.0/", "http://ns.apple.com/HDRGainMap/1.0/"
APPLE_ROLE = b"urn:com:apple:photo:2020:aux:hdrgainmap"
DENOMINATOR = 1_000_000


class Gains(NamedTuple):
    """ISO 21496-1's parameters. Each from `lowest` on is one number, or three."""

    base_headroom: float = 0
    alternate_headroom: float = 2
    lowest: object = 0
    highest: object = 2
    gamma: object = 1
    base_offset: object = 1 / 64
    alternate_offset: object = 1 / 64

    def channels(self):
        """(5, 3): a row for each of those."""
        return np.array([np.broadcast_to(each, 3) for each in self[2:]], float)

    def applied(self, light, shares, headroom):
        """The standard's formula, for linear light and the map's values from 0 to 1."""
        span = self.alternate_headroom - self.base_headroom
        weight = np.sign(span) * np.clip((headroom - self.base_headroom) / span, 0, 1)
        lowest, highest, gamma, own, other = self.channels()
        stops = lowest + (highest - lowest) * np.atleast_3d(shares) ** (1 / gamma)
        return (light + own) * 2 ** (weight * stops) - other if weight else light


USUAL = Gains()


def iso_record(gains=USUAL, in_base=True, one_denominator=False, denominator=DENOMINATOR):
    columns = gains.channels().T
    is_color = (columns != columns[0]).any()
    values = [*gains[:2], *columns[: 3 if is_color else 1].ravel()]
    numerators = [struct.pack(">i", round(value * DENOMINATOR)) for value in values]
    below = struct.pack(">I", denominator)
    flags = 128 * is_color + 64 * in_base + 8 * one_denominator
    fields = [below, *numerators] if one_denominator else [each + below for each in numerators]
    return bytes([0, 0, 0, 0, flags]) + b"".join(fields)


def xmp_packet(namespace, prefix, properties):
    """Lists become elements, and the rest attributes. None leaves a property out."""
    attributes = elements = ""
    for name, value in properties.items():
        if np.ndim(value):
            entries = "".join(f"<rdf:li>{each}</rdf:li>" for each in value)
            elements += f"<{prefix}:{name}><rdf:Seq>{entries}</rdf:Seq></{prefix}:{name}>"
        elif value is not None:
            attributes += f' {prefix}:{name}="{value}"'
    return (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        f'<rdf:Description xmlns:{prefix}="{namespace}"{attributes}>{elements}</rdf:Description>'
        "</rdf:RDF></x:xmpmeta>"
    ).encode()


def adobe_xmp(gains=USUAL, prefix="hdrgm", **changes):
    is_hdr = gains.base_headroom > gains.alternate_headroom
    sdr_offset, hdr_offset = gains[5:][:: -1 if is_hdr else 1]
    properties = {
        "Version": "1.0",
        "GainMapMin": gains.lowest,
        "GainMapMax": gains.highest,
        "Gamma": gains.gamma,
        "OffsetSDR": sdr_offset,
        "OffsetHDR": hdr_offset,
        "HDRCapacityMin": min(gains[:2]),
        "HDRCapacityMax": max(gains[:2]),
        "BaseRenditionIsHDR": is_hdr,
    }
    return xmp_packet(ADOBE, prefix, properties | changes)


def apple_xmp(ratio=None):
    """As elements, which is how Apple writes it."""
    headroom = f"<HDRGainMap:HDRGainMapHeadroom>{ratio}</HDRGainMap:HDRGainMapHeadroom>"
    elements = (
        f"<apdi:AuxiliaryImageType>{APPLE_ROLE.decode()}</apdi:AuxiliaryImageType>"
        f"<HDRGainMap:HDRGainMapVersion>{65536 if ratio is None else 131072}"
        f"</HDRGainMap:HDRGainMapVersion>{headroom * (ratio is not None)}"
    )
    opening = ' xmlns:apdi="http://ns.apple.com/pixeldatainfo/1.0/">' + elements
    return xmp_packet(APPLE, "HDRGainMap", {}).replace(b"></rdf:D", opening.encode() + b"</rdf:D")


def exif_of(orientation=1, notes=None):
    """`notes` holds the values of Apple's maker notes by their numbers, 33 and 48."""
    exif = Image.Exif()
    exif[0x0112] = orientation
    if notes:
        values = 14 + 2 + 12 * len(notes) + 4
        note = b"Apple iOS\0\0\1MM" + struct.pack(">H", len(notes))
        note += b"".join(
            struct.pack(">2H2I", n, 10, 1, values + 8 * i) for i, n in enumerate(notes)
        )
        note += bytes(4)
        for value in notes.values():
            note += struct.pack(">2i", round(value * DENOMINATOR), DENOMINATOR)
        exif[0x010F], exif[0x8769] = "Apple", {0x927C: note}
    # Pillow calls the note bytes, but Skia wants the type "undefined", as Apple writes it.
    return exif.tobytes().replace(b"\x92\x7c\0\1", b"\x92\x7c\0\7")


def _segment(marker, body):
    return struct.pack(">2BH", 0xFF, marker, len(body) + 2) + body


def _jpeg(codes, segments=(), **options):
    Image.fromarray(codes).save(file := io.BytesIO(), "JPEG", quality=100, subsampling=0, **options)
    data = file.getvalue()
    after_jfif = 4 + int.from_bytes(data[4:6])
    return data[:after_jfif] + b"".join(segments) + data[after_jfif:]


def as_jpeg_holds(codes):
    return np.asarray(Image.open(io.BytesIO(_jpeg(codes))))


def with_later_pictures(first, later, order=">"):
    """Joins JPEGs, and lists them in an MPF segment before the first one's tables."""
    count, place = 1 + len(later), first.index(b"\xff\xdb\0")
    index = (b"MM" if order == ">" else b"II") + struct.pack(order + "HIH", 42, 8, 3)
    index += struct.pack(order + "2HI4s", 0xB000, 7, 4, b"0100")
    index += struct.pack(order + "2H2I2H3I", 0xB001, 4, 1, count, 0xB002, 7, 16 * count, 50, 0)
    length = len(first) + 8 + len(index) + 16 * count
    index += struct.pack(order + "3I4x", 0x030000, length, 0)
    offset = length - place - 8
    for picture in later:
        index += struct.pack(order + "3I4x", 0, len(picture), offset)
        offset += len(picture)
    return first[:place] + _segment(0xE2, b"MPF\0" + index) + first[place:] + b"".join(later)


def gain_map_jpeg(
    base,
    gain_map,
    gains=USUAL,
    form="iso",
    *,
    orientation=1,
    profile=None,
    alternate_profile=None,
    record=None,
    xmp=None,
    notes=None,
    previews=(),
    order=">",
):
    """`form` is "iso", "xmp", "both" or "apple". `record` and `xmp` replace those of `gains`.

    With `alternate_profile`, ISO's gain applies in that profile's primaries. Apple's form takes
    only `gains.alternate_headroom`, or else `notes`.
    """
    announced, stated = [], []
    if form in ("xmp", "both"):
        version = xmp_packet(ADOBE, "hdrgm", {"Version": "1.0"})
        announced.append(_segment(0xE1, XMP_PREFIX + version))
        stated.append(_segment(0xE1, XMP_PREFIX + (xmp or adobe_xmp(gains))))
    if form in ("iso", "both"):
        announced.append(_segment(0xE2, ISO_PREFIX + bytes(4)))
        record = record or iso_record(gains, in_base=not alternate_profile)
        stated.append(_segment(0xE2, ISO_PREFIX + record))
    if form == "apple":
        stated.append(_segment(0xE1, XMP_PREFIX + (xmp or _apple_xmp_of(gains, notes))))
    first = _jpeg(base, announced, exif=exif_of(orientation, notes), icc_profile=profile)
    later = [_jpeg(preview, announced) for preview in previews]
    later.append(_jpeg(gain_map, stated, icc_profile=alternate_profile))
    return with_later_pictures(first, later, order)


def _apple_xmp_of(gains, notes):
    return apple_xmp(None if notes else 2**gains.alternate_headroom)


def turn(quarters=0, mirror=None):
    """Boxes that turn a picture anticlockwise, and then flip it along NumPy's axis `mirror`."""
    flips = [] if mirror is None else [box(b"imir", bytes([mirror]))]
    return [box(b"irot", bytes([quarters])), *flips]


def crop(shape, top, left, height, width):
    right, below = 2 * left + width - shape[1], 2 * top + height - shape[0]
    return box(b"clap", struct.pack(">4IiIiI", width, 1, height, 1, right, 2, below, 2))


def _coded(kind, codes, bits, properties, hidden):
    """An item of RGB or grey without loss."""
    depths = [bits] * np.atleast_3d(codes).shape[2]
    properties = [box(b"pixi", bytes([0, 0, 0, 0, len(depths), *depths])), *properties]
    if kind == "heic":
        from images.video_files import item

        planes = [codes] if codes.ndim == 2 else [codes[..., at] for at in (1, 2, 0)]
        return item(kind, planes, *properties, bits=bits, hidden=hidden, x265="range=full")
    data = bytes(imagecodecs.avif_encode(codes, 100, bitspersample=bits, speed=10, numthreads=1))
    settings = box(b"av1C", content_of(data, b"av1C"))
    return (
        b"av01",
        content_of(data, b"mdat"),
        hidden,
        [settings, ispe(*codes.shape[:2]), *properties],
    )


def _add_picture(items, kind, codes, bits, properties, grid, hidden):
    """Returns its references. A grid's tiles follow it."""
    if not grid:
        items.append(_coded(kind, codes, bits, properties, hidden))
        return b""
    (rows, columns), (height, width), number = grid, codes.shape[:2], len(items) + 1
    tiles = [tile for row in np.split(codes, rows) for tile in np.split(row, columns, axis=1)]
    coded = [_coded(kind, np.ascontiguousarray(tile), bits, [], 1) for tile in tiles]
    layout = struct.pack(">2x2B2H", rows - 1, columns - 1, width, height)
    depths = coded[0][3][2]
    items += [(b"grid", layout, hidden, [ispe(height, width), depths, *properties]), *coded]
    return reference(b"dimg", number, *range(number + 1, len(items) + 1))


def gain_map_heif(
    base,
    gain_map,
    gains=USUAL,
    form="iso",
    *,
    kind="avif",
    bits=8,
    map_bits=8,
    cicp=(1, 13),
    properties=(),
    map_properties=None,
    grid=None,
    map_grid=None,
    alternate=None,
    record=None,
    xmp=None,
    notes=None,
    **container,
):
    """An AVIF or a HEIC whose first item is the base. `form` is "iso" or "apple".

    `properties` are boxes such as `turn` and `crop` give, and the map's are the same by default.
    With `alternate`, a box "colr", the gain applies in its primaries. `gain_map` may be an item.
    """
    items = []
    own = [nclx(*cicp, 0), *properties]
    references = _add_picture(items, kind, base, bits, own, grid, 0)
    if form == "apple":
        items.append((b"Exif", b"\0\0\0\6" + exif_of(1, notes), 1, []))
        references += reference(b"cdsc", len(items), 1)
    number = len(items) + 1
    own = list(properties if map_properties is None else map_properties)
    if form == "apple":
        own.insert(0, box(b"auxC", bytes(4), APPLE_ROLE, b"\0"))
    if isinstance(gain_map, tuple):
        items.append((*gain_map[:2], 1, [*gain_map[3], *own]))
    else:
        own.insert(0, nclx(2, 2, 0 if gain_map.ndim == 3 else 6))
        references += _add_picture(items, kind, gain_map, map_bits, own, map_grid, 1)
    if form == "apple":
        items.append((b"mime", xmp or _apple_xmp_of(gains, notes), 1, []))
        references += reference(b"auxl", number, 1)
        return heif_of(
            kind, items, references + reference(b"cdsc", len(items), number), **container
        )
    data = b"\0" + (record or iso_record(gains, in_base=not alternate))
    items.append((b"tmap", data, 0, [ispe(*base.shape[:2]), alternate or nclx(cicp[0], 16)]))
    references += reference(b"dimg", len(items), 1, number)
    container = {"brands": b"tmap", "alternatives": [(len(items), 1)]} | container
    return heif_of(kind, items, references, **container)
