"""Packs EXIF, XMP and IPTC as each format holds them. Only an output that has some imports this."""

from mact_cli.images.description import Annotations, Output, OutputFormat
from mact_cli.images.formats import iptc, jpeg, png
from mact_cli.images.formats.tiff.header import Anchor, pack_header
from mact_cli.images.formats.tiff.metadata import Fields, metadata_fields
from mact_cli.images.formats.tiff.tags import Tag, Type

_SEGMENT_BYTES = 65533  # the most that a JPEG segment's body holds
_XMP_BYTES, _MORE_XMP_BYTES = 65502, 65400  # in one segment, as XMP's standard says
_DIGITS_A_LINE = 72


def losses(file_format: OutputFormat, output: Output) -> list[str]:
    """A notice for each thing that the format has no room for."""
    if file_format == "npy":
        return ["a .npy file holds no author, copyright or other metadata; write a .tif to keep it"]
    if file_format == "exr" and _has_more_than_rights(output.annotations):
        return ["an OpenEXR file holds only the author and the copyright; a .tif keeps the rest"]
    if file_format == "webp" and output.annotations.iptc:
        return ["a WebP has no place for IPTC, so only EXIF and XMP are kept"]
    if file_format == "jpeg" and (left_out := _jpeg_exif(output)[1]):
        names = ["the maker's note" if tag == Tag.MAKER_NOTE else f"tag {tag}" for tag in left_out]
        return [f"a JPEG holds 64 KB of EXIF, so it lacks {', '.join(names)}; a .tif holds it all"]
    return []


def _has_more_than_rights(annotations: Annotations) -> bool:
    from mact_cli.images.formats.xmp import Xmp

    xmp = Xmp()
    if annotations.xmp:
        xmp.read(annotations.xmp)
    tags = annotations.exif.keys() - {Tag.ARTIST, Tag.COPYRIGHT}
    return bool(tags or annotations.iptc or xmp.properties.keys() - {"dc:creator", "dc:rights"})


def anchor(annotations: Annotations) -> Anchor | None:
    """The maker's note, if it must stay at its offset."""
    if annotations.maker_note_offset is None:
        return None
    return annotations.maker_note_offset, annotations.exif[Tag.EXIF_DIRECTORY][1][Tag.MAKER_NOTE][1]


def tiff_fields(annotations: Annotations) -> Fields:
    """The tags for a TIFF's first directory.

    IPTC goes in its own tag, as Photoshop's resources would make readers take Lab for D50.
    """
    fields = dict(annotations.exif)
    if annotations.xmp:
        fields[Tag.XMP] = (Type.BYTE, annotations.xmp)
    if annotations.iptc:  # some programs copy it as 32-bit numbers, and would cut the rest
        fields[Tag.IPTC] = (Type.UNDEFINED, annotations.iptc + bytes(-len(annotations.iptc) % 4))
    return fields


def exif_block(output: Output) -> bytes:
    fields = _exif_fields(output)
    return _packed(fields, anchor(output.annotations)) if fields else b""


def png_chunks(output: Output) -> bytes:
    annotations, chunks = output.annotations, []
    texts = {b"Author": "; ".join(annotations.authors), b"Copyright": annotations.copyright}
    for keyword, text in texts.items():
        if not text.isascii():
            chunks.append((b"iTXt", keyword + bytes(5) + text.encode()))
        elif text:
            chunks.append((b"tEXt", keyword + b"\0" + text.encode()))
    if exif := exif_block(output):
        chunks.append((b"eXIf", exif))
    if annotations.xmp:
        chunks.append((b"iTXt", b"XML:com.adobe.xmp" + bytes(5) + annotations.xmp))
    if annotations.iptc:  # PNG has no place for it, but ImageMagick's is widely read
        data = iptc.as_resource(annotations.iptc)
        lines = b"\n".join(_parts(data.hex().encode(), _DIGITS_A_LINE))
        chunks.append((b"tEXt", b"Raw profile type iptc\0\niptc\n%8d\n%s\n" % (len(data), lines)))
    return b"".join(png.pack_chunk(kind, data) for kind, data in chunks)


def jpeg_exif(output: Output) -> bytes:
    return _jpeg_exif(output)[0]


def jpeg_segments(annotations: Annotations) -> bytes:
    """The segments of XMP and IPTC, which may both run over several."""
    segments = [(jpeg.EXIF, body) for body in _xmp_bodies(annotations.xmp)]
    if annotations.iptc:
        room = _SEGMENT_BYTES - len(jpeg.PHOTOSHOP_PREFIX)
        parts = _parts(iptc.as_resource(annotations.iptc), room)
        segments += [(jpeg.PHOTOSHOP, jpeg.PHOTOSHOP_PREFIX + part) for part in parts]
    return b"".join(jpeg.pack_segment(marker, body) for marker, body in segments)


def _exif_fields(output: Output) -> Fields:
    """A copy of the tags, with the output's size."""
    page = output.pages[0]
    fields = {
        tag: (kind, dict(value) if isinstance(value, dict) else value)
        for tag, (kind, value) in output.annotations.exif.items()
    }
    if Tag.EXIF_DIRECTORY in fields:
        for tag, side in ((Tag.EXIF_WIDTH, page.width), (Tag.EXIF_HEIGHT, page.height)):
            fields[Tag.EXIF_DIRECTORY][1][tag] = (Type.LONG, side.to_bytes(4, "little"))
    return fields


def _packed(fields: Fields, fixed: Anchor | None) -> bytes:
    return bytes(pack_header([fields], big=False, anchor=fixed)[0])


def _jpeg_exif(output: Output) -> tuple[bytes, list[int]]:
    """EXIF that fits one segment, and the tags that had to go for that, the largest first."""
    fields, fixed = _exif_fields(output), anchor(output.annotations)
    if not fields:
        return b"", []
    resolution = output.pages[0].metadata.get("resolution")
    density = metadata_fields({"resolution": resolution}) if resolution and resolution.unit else {}
    directories = [fields, *(value for _, value in fields.values() if isinstance(value, dict))]
    by_size = [
        (len(value) + (fixed[0] if fixed and value is fixed[1] else 0), tag, directory)
        for directory in directories
        for tag, (_, value) in directory.items()
        if isinstance(value, bytes)
    ]
    by_size.sort(key=lambda each: each[:2])
    left_out = []
    while len(exif := _packed(fields | density, fixed)) > _SEGMENT_BYTES - len(jpeg.EXIF_PREFIX):
        _, tag, directory = by_size.pop()
        del directory[tag]
        left_out.append(tag)
        fixed = None if tag == Tag.MAKER_NOTE else fixed
    return exif, left_out


def _xmp_bodies(packet: bytes) -> list[bytes]:
    """What does not fit one segment becomes "extended XMP", starting with the largest property."""
    if len(packet) <= _XMP_BYTES:
        return [jpeg.XMP_PREFIX + packet] if packet else []
    from hashlib import md5

    from mact_cli.images.formats.xmp import Xmp

    xmp, link = Xmp(), "xmpNote:HasExtendedXMP"
    xmp.read(packet)
    # Each of these sizes includes a packet's frame, which leaves room for the link.
    sizes = {name: len(xmp.packet([name], wrapped=False)) for name in xmp.properties}
    staying, moved, room = [], [], _XMP_BYTES - 512
    for name in sorted(sizes, key=lambda name: (not name.startswith("dc:"), sizes[name])):
        if sizes[name] <= room:
            staying.append(name)
            room -= sizes[name]
        else:
            moved.append(name)
    more = xmp.packet(moved, wrapped=False)
    digest = md5(more, usedforsecurity=False).hexdigest().upper()
    xmp.add(link, [("", digest)])
    head = jpeg.MORE_XMP_PREFIX + digest.encode() + len(more).to_bytes(4)
    return [jpeg.XMP_PREFIX + xmp.packet([link, *staying])] + [
        head + (index * _MORE_XMP_BYTES).to_bytes(4) + part
        for index, part in enumerate(_parts(more, _MORE_XMP_BYTES))
    ]


def _parts(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]
