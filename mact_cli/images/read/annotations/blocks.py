"""Finds the blocks of EXIF, XMP and IPTC in a file of any format, without reading its pixels.

Every conversion runs this, so a parser is imported only once there is something for it to parse.
"""

from collections.abc import Iterator
from contextlib import closing
from functools import partial
from typing import Literal

from mact_cli.images.description import Annotations, ReadOptions
from mact_cli.images.failures import PathLike, Refusal, reading
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.signatures import detect_format

Keep = Literal["rights", "all", "none"]
# A kind and its data. The kinds are "EXIF", "XMP", "IPTC", "Photoshop", "author" and "copyright".
# Three have no data: "TIFF" means the file's own tags, "turned" that the container turns the
# picture, and "damaged" that something could not be extracted.
Block = tuple[str, bytes]

LARGEST_BLOCK = 64 << 20
_DAMAGED = ("damaged", b"")
_WHOLE = ReadOptions()
_JPEG_HEAD_BYTES = 1 << 17
# ImageMagick writes all but the first three. A "raw profile" is in hexadecimal.
_PNG_KEYWORDS = {
    b"xml:com.adobe.xmp": "XMP",
    b"author": "author",
    b"copyright": "copyright",
    **dict.fromkeys((b"artist", b"exif:artist", b"tiff:artist"), "author"),
    **dict.fromkeys((b"exif:copyright", b"tiff:copyright"), "copyright"),
    b"raw profile type exif": "EXIF",
    b"raw profile type app1": "EXIF",
    b"raw profile type xmp": "XMP",
    b"raw profile type iptc": "IPTC",
    b"raw profile type 8bim": "Photoshop",
}


def read_annotations(path: PathLike, keep: Keep, options: ReadOptions = _WHOLE) -> Annotations:
    """What a conversion of this file carries over. Damage gives a notice, and never an error.

    `options` tell which part is converted, as positions in the whole are false in a part.
    """
    if keep == "none":
        return Annotations()
    with reading(path), closing(InputFile(path)) as input_file:
        blocks: list[Block] = []
        try:
            blocks.extend(_blocks(input_file, keep, options.pages and options.pages[0]))
        except Refusal:
            blocks.append(_DAMAGED)
        if not blocks:
            return Annotations()
        from mact_cli.images.read.annotations import keeping

        if keep == "rights":
            return keeping.rights_only(input_file, blocks)
        return keeping.everything(input_file, blocks, bool(options.level or options.region))


def _blocks(input_file: InputFile, keep: Keep, page: int | None) -> Iterator[Block]:
    match detect_format(input_file.head()):
        case "tiff":
            yield from _in_tiff(input_file, keep)
        case "jpeg":
            yield from _in_jpeg(input_file)
        case "png":
            yield from _in_png(input_file)
        case "webp":
            yield from _in_webp(input_file)
        case "avif" | "heic":
            yield from _in_heif(input_file, page)
        case "jxl":
            yield from _in_jxl(input_file)
        case "exr":
            yield from _in_exr(input_file)
        case "video":
            from mact_cli.images.read.video.demuxing import rights_of

            yield from rights_of(input_file)


def _read(input_file: InputFile, offset: int, length: int) -> bytes:
    if length > LARGEST_BLOCK:
        raise Refusal("a block is too large")
    return input_file.read(offset, length)


def _in_tiff(input_file: InputFile, keep: Keep) -> Iterator[Block]:
    from mact_cli.images.formats.tiff.directory import directories
    from mact_cli.images.formats.tiff.tags import RIGHTS_TAGS

    first = next(directories(input_file.read, input_file.size))
    if keep == "all" or any(tag in first for tag in RIGHTS_TAGS):
        yield "TIFF", b""


def _in_jpeg(input_file: InputFile) -> Iterator[Block]:
    from mact_cli.images.formats import jpeg
    from mact_cli.images.read.jpeg.markers import JpegSegment, bodies_in, walk_segments

    size, segments = 0, list[JpegSegment]()
    while size < input_file.size and not any(each.marker == jpeg.SCAN for each in segments):
        size = min(max(4 * size, _JPEG_HEAD_BYTES), input_file.size)
        segments = list(walk_segments(input_file.read(0, size)))

    bodies = partial(bodies_in, segments)
    if exif := b"".join(bodies(jpeg.EXIF, jpeg.EXIF_PREFIX)):
        yield "EXIF", exif
    if resources := b"".join(bodies(jpeg.PHOTOSHOP, jpeg.PHOTOSHOP_PREFIX)):
        yield "Photoshop", resources
    for packet in bodies(jpeg.EXIF, jpeg.XMP_PREFIX):
        yield "XMP", packet
        # A part starts with the digest by which the packet names it, the total length, its offset.
        parts = {part for part in bodies(jpeg.EXIF, jpeg.MORE_XMP_PREFIX) if part[:32] in packet}
        if parts:
            yield "XMP", b"".join(part[40:] for part in sorted(parts))


def _in_png(input_file: InputFile) -> Iterator[Block]:
    from mact_cli.images.read.png.chunks import chunks

    for chunk in chunks(input_file):
        keyword = chunk.keyword(input_file).lower()
        if kind := "EXIF" if chunk.kind == b"eXIf" else _PNG_KEYWORDS.get(keyword):
            read = chunk.text if keyword else chunk.read
            data = read(input_file) if chunk.length <= LARGEST_BLOCK else None
            if data and keyword.startswith(b"raw profile"):
                data = _from_hexadecimal(data)
            yield _DAMAGED if data is None else (kind, data)


def _from_hexadecimal(profile: bytes) -> bytes | None:
    """A raw profile has a line with its name and one with its length before the digits."""
    digits = profile[1:].split(b"\n", 2)[-1].decode("latin-1")
    try:
        return bytes.fromhex(digits)
    except ValueError:
        return None


def _in_webp(input_file: InputFile) -> Iterator[Block]:
    from mact_cli.images.formats.webp import walk_chunks

    for kind, start, length in walk_chunks(input_file.read, input_file.size):
        if kind in (b"EXIF", b"XMP "):
            yield kind.decode().strip(), _read(input_file, start, length)


def _in_heif(input_file: InputFile, page: int | None) -> Iterator[Block]:
    from mact_cli.images.read.boxes import exif_in
    from mact_cli.images.read.heif.container import Container

    container = Container(input_file)
    picture = container.primary
    if page and not container.track and page < len(pages := container.pages()):
        picture = pages[page]
    for number, item in container.items.items():
        if number == picture and item.is_turned():
            yield "turned", b""
        # A gain map or a depth map has XMP of its own.
        if item.kind in (b"Exif", b"mime") and picture in item.references.get(b"cdsc", [picture]):
            if sum(length for _, length in item.extents) > LARGEST_BLOCK:
                raise Refusal("a block is too large")
            data = b"".join(input_file.read(*extent) for extent in item.extents)
            if item.kind == b"Exif":
                yield "EXIF", exif_in(data)
            elif b"rdf-syntax" in data:
                yield "XMP", data


def _in_jxl(input_file: InputFile) -> Iterator[Block]:
    from mact_cli.images.read.boxes import exif_in, walk

    if input_file.head().startswith(b"\xff\x0a"):  # a bare stream
        return
    for box, start, length in walk(input_file.read, input_file.size):
        kind = input_file.read(start, 4) if box == b"brob" else box
        if kind in (b"Exif", b"xml "):
            data: bytes | None = _read(input_file, start, length)
            if data and box == b"brob":
                data = _from_brotli(data[4:])
            if data is None:
                yield _DAMAGED
            else:
                yield ("EXIF", exif_in(data)) if kind == b"Exif" else ("XMP", data)


def _from_brotli(data: bytes) -> bytes | None:
    import imagecodecs

    for room in (1 << 20, LARGEST_BLOCK):  # the stream does not say how long it is
        try:
            return bytes(imagecodecs.brotli_decode(data, out=room))
        except imagecodecs.BrotliError:
            continue
    return None


def _in_exr(input_file: InputFile) -> Iterator[Block]:
    from mact_cli.images.read.exr.parts import read_parts

    # OpenImageIO, which most renderers write with, keeps the copyright in `owner`.
    kinds = {"Artist": "author", "Copyright": "copyright", "owner": "copyright"}
    for part in read_parts(input_file):
        yield from ((kind, part.value(name)) for name, kind in kinds.items() if part.value(name))
