"""Opens a PNG. Its chunks are read here, and libpng decodes its pixels."""

import struct
from collections.abc import Iterable
from functools import partial
from typing import Any

from mact_cli.color.samples import narrow_range
from mact_cli.images.description import ColorTags, Peak, Pixels, ReadOptions, stated_peak
from mact_cli.images.failures import Refusal, damaged, too_little_data
from mact_cli.images.formats import record
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.png import CHUNK_OVERHEAD, LUMINANCE_UNITS, RECORD_KEYWORD
from mact_cli.images.formats.resolution import resolution_metadata
from mact_cli.images.read.animation import Animation
from mact_cli.images.read.choosing import check_frames, check_size
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, apply_record
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.png import apng
from mact_cli.images.read.png.chunks import (
    COLOR_CHUNKS,
    LIGHT_LEVEL_CHUNKS,
    MASTERING_CHUNKS,
    Chunk,
    chunks,
    first_in_place,
    inflated,
)
from mact_cli.images.read.png.pixels import decode_png
from mact_cli.images.read.rasters import Shape, code_type, whole_raster

# By colour type: the samples stored, and the colour channels that libpng returns.
_COLOR_TYPES = {0: (1, 1), 2: (3, 3), 3: (1, 3), 4: (2, 1), 6: (4, 3)}
_COLOR_CHUNK_BYTES = {b"cICP": 4, b"sRGB": 1, b"gAMA": 4, b"cHRM": 32}
_BEST_DEFLATE_RATIO = 1032
_STRIPED_PIXELS = 1 << 19  # a smaller picture is decoded in one piece
_STAND_IN = "the still picture that stands in for its animation is left out, as in a browser"


def find_record(input_file: InputFile) -> record.FoundRecord | None:
    return _find_record(input_file, chunks(input_file))


def open_png(input_file: InputFile, options: ReadOptions) -> Image:
    header = next(chunks(input_file))
    if header.kind == b"CgBI":
        raise Refusal(
            "it is Apple's CgBI variant of PNG, which mact cannot read; export it as a standard PNG"
        )
    fields = header.read(input_file) if (header.kind, header.length) == (b"IHDR", 13) else None
    if fields is None or fields[9] not in _COLOR_TYPES:
        raise damaged("its header is invalid")
    width, height, depth, color_type = struct.unpack(">IIBB", fields[:10])
    check_size(height, width, options, whole=True)
    found = list(chunks(input_file))
    first = first_in_place(found)
    samples, colors = _COLOR_TYPES[color_type]
    data = [chunk for chunk in found if chunk.kind == b"IDAT"]
    compressed = sum(chunk.length for chunk in data)
    if compressed * _BEST_DEFLATE_RATIO < height * width * samples * depth // 8:
        raise too_little_data(height, width)

    size = height, width
    frames = apng.read_frames(input_file, found, size) if b"acTL" in first else []
    check_frames(len(frames), height, width, options)
    has_alpha = color_type in (4, 6) or b"tRNS" in first or apng.leaves_gaps(frames, size)
    shape = Shape(height, width, colors + has_alpha, code_type(depth))
    exif = first[b"eXIf"].read(input_file) if b"eXIf" in first else None
    density = first[b"pHYs"].read(input_file) if b"pHYs" in first else None
    model = "grey" if colors == 1 else "rgb"
    tags, orientation = _color_tags(input_file, first), Orientation()
    if exif:
        tags, orientation = _with_exif(exif, tags, model)
    notices = [_STAND_IN] if frames and frames[0].data[0].kind != b"IDAT" else []
    stored = StoredPage(
        model,
        8 * shape.dtype.itemsize,
        ("alpha",) if has_alpha else (),
        tags=tags,
        orientation=orientation,
        metadata=_resolution(density, orientation),
        peak=_peak(input_file, first, notices),
    )

    late = {chunk.kind for chunk in found} - first.keys()
    notices += [
        f"its {kind.decode()} chunk stands too late in the file to be valid, and was ignored"
        for kind in (*COLOR_CHUNKS, *LIGHT_LEVEL_CHUNKS, *MASTERING_CHUNKS, b"tRNS", b"acTL")
        if kind in late
    ]
    storage = record.Storage(shape.samples, shape.dtype.name, "rgb" if colors > 1 else "minisblack")
    # cICP hides the profile, but the record must be checked against the profile that mact wrote.
    checked = (
        _color_tags(input_file, {b"iCCP": first[b"iCCP"]})
        if tags.cicp and b"iCCP" in first
        else tags
    )
    embedded = record.matching(
        _find_record(input_file, found), storage, checked, input_file.size, notices
    )
    rasters, working = [whole_raster(shape, partial(_decode, input_file, shape))], 0
    is_plain = color_type != 3 and depth in (8, 16) and samples == shape.samples
    if is_plain and not (frames or any(fields[10:])) and height * width > _STRIPED_PIXELS:
        from mact_cli.images.read.png.stripes import PngStripes

        rasters = [PngStripes(input_file, data, shape)]
    if frames:
        play = partial(apng.play, input_file, first, frames, shape)
        animation = Animation(play, len(frames), shape)
        rasters, working = animation.rasters(), animation.working_bytes
    stored = apply_record(stored, embedded)
    if stored.tags.cicp and stored.tags.cicp[2:] == (0, 0):  # RGB in limited range
        stored = stored._replace(tags=ColorTags(cicp=(*stored.tags.cicp[:3], 1)))
        stored = stored._replace(decoding=narrow_range(stored.bits))
    pages = [Page(input_file, raster, stored, options) for raster in rasters]
    return Image(input_file, "png", pages, embedded.record if embedded else None, notices, working)


def _decode(input_file: InputFile, shape: Shape) -> Pixels:
    return decode_png(input_file.read(0, input_file.size), shape)


def _with_exif(exif: bytes, tags: ColorTags, model: str) -> tuple[ColorTags, Orientation]:
    """EXIF gives the orientation, and the colour too where the chunks say nothing of it."""
    # Few PNGs have EXIF, and a small conversion would notice these imports.
    from mact_cli.images.read.colorimetry import are_imagemagick_defaults, exif_color_tags
    from mact_cli.images.read.exif import exif_orientation

    if tags == ColorTags() or are_imagemagick_defaults(tags):
        marked = exif_color_tags(exif, model)
        tags = marked if marked.hinted_by else tags
    return tags, exif_orientation(exif)


def _resolution(density: bytes | None, orientation: Orientation) -> dict[str, Any]:
    if not density or len(density) != 9:
        return {}
    x, y, in_metres = struct.unpack(">II?", density)
    scale, unit = (100, "cm") if in_metres else (1, None)
    return resolution_metadata(x / scale, y / scale, unit, orientation)


def _peak(input_file: InputFile, first: dict[bytes, Chunk], notices: list[str]) -> Peak | None:
    def luminance(kinds: tuple[bytes, ...], length: int, place: int) -> float:
        for kind in filter(first.__contains__, kinds):
            if first[kind].length == length and (data := first[kind].read(input_file)):
                return int.from_bytes(data[place : place + 4]) / LUMINANCE_UNITS
            notices.append(f"its {kind.decode()} chunk is corrupt, and was ignored")
        return 0

    # The display's primaries and white come before its peak.
    return stated_peak(luminance(LIGHT_LEVEL_CHUNKS, 8, 0), luminance(MASTERING_CHUNKS, 24, 16))


def _color_tags(input_file: InputFile, first: dict[bytes, Chunk]) -> ColorTags:
    """From the chunks of the highest precedence that are present, as the standard ranks them."""
    for kinds in ((b"cICP",), (b"iCCP",), (b"sRGB",), (b"gAMA", b"cHRM")):
        present = {}
        for kind in filter(first.__contains__, kinds):
            data = first[kind].read(input_file)
            if data is None or len(data) != _COLOR_CHUNK_BYTES.get(kind, len(data)):
                return ColorTags(broken=f"its {kind.decode()} chunk is corrupt")
            present[kind] = data
        if present:
            return _parse_color(present)
    return ColorTags()


def _parse_color(present: dict[bytes, bytes]) -> ColorTags:
    if b"cICP" in present:
        if matrix := present[b"cICP"][2]:
            return ColorTags(unknown=f"its cICP chunk names matrix {matrix}, but a PNG holds RGB")
        return ColorTags(cicp=struct.unpack("4B", present[b"cICP"]))
    if b"iCCP" in present:
        profile = inflated(present[b"iCCP"].partition(b"\0")[2][1:])
        return ColorTags(icc=profile) if profile else ColorTags(broken="its iCCP chunk is corrupt")
    if b"sRGB" in present:
        return ColorTags(srgb=True)
    points = struct.unpack(">8I", present.get(b"cHRM", bytes(32)))
    return ColorTags(
        gamma=int.from_bytes(present.get(b"gAMA", b"")) / 100_000 or None,
        chromaticities=tuple(value / 100_000 for value in points) if any(points) else None,
    )


def _find_record(input_file: InputFile, found: Iterable[Chunk]) -> record.FoundRecord | None:
    """A program that copies the record may put it in any kind of text chunk."""
    for chunk in found:
        if chunk.keyword(input_file) == RECORD_KEYWORD.rstrip(b"\0"):
            text = chunk.text(input_file) or b""
            return record.FoundRecord(text, chunk.offset, chunk.length + CHUNK_OVERHEAD)
    return None
