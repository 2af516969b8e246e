"""Takes out of EXIF, XMP and IPTC what is false of a converted image.

The output is upright, has its own size, storage and profile, and holds no second image. It is
*reframed* if its pixels are not where the source stored them: it is turned, a region or a level.
"""

import re

from mact_cli.images.formats.iptc import Dataset
from mact_cli.images.formats.tiff.metadata import Fields
from mact_cli.images.formats.tiff.tags import Tag, Type
from mact_cli.images.formats.xmp import Xmp
from mact_cli.images.read.annotations.exif_tags import ExifTags

# The first directory mostly describes the storage, so its tags are kept only if they are listed.
_DESCRIPTIVE_TAGS = {
    *(Tag.DESCRIPTION, Tag.MAKE, Tag.MODEL, Tag.SOFTWARE, Tag.ARTIST, Tag.COPYRIGHT),
    *(11, 269, 285, 306, 316),  # ProcessingSoftware, DocumentName, PageName, DateTime, HostComputer
    *(18246, 18249, *range(0x9C9B, 0x9CA0)),  # Windows's rating, title, comment and so on
    *(33434, 33437, 34850, 34855, *range(0x9003, 0x9005), *range(0x9201, 0x920B)),  # the exposure
    *(*range(0xA430, 0xA436), 50708, 50735, 50736),  # the owner, the camera and the lens
}
_EXIF_TAGS = (range(0x829A, 0x829E), range(0x8822, 0x8836), range(0x9000, 0x10000))
_FALSE_EXIF_TAGS = {
    *(Tag.EXIF_WIDTH, Tag.EXIF_HEIGHT, Tag.GPS_DIRECTORY),
    *(0x9101, 0x9102),  # ComponentsConfiguration, CompressedBitsPerPixel
    *(0xA005, 0xA500),  # the directory that marks sRGB or Adobe RGB, and Gamma
    *(0xEA1C, 0xEA1D),  # Windows's padding, and its note of how far it moved the maker's
}
# SubjectArea, the focal plane's resolution, SubjectLocation and CFAPattern.
_FRAMED_EXIF_TAGS = {0x9214, 0xA20E, 0xA20F, 0xA210, 0xA214, 0xA302}
_GPS_TAGS = range(0x100)
_UNCALIBRATED = b"\xff\xff"  # as ColorSpace, it leaves the colours to the profile
# A TIFF's description is often a program's account of the pages, and not a caption.
_NOT_A_CAPTION = re.compile(rb"\s*([{<]|Aperio|[\w.]+ ?=)")
_COPIED_FROM_A_TIFF = (b'{"mact":', b"ImageJ=")

# These makers count offsets from the start of their note, and fix its byte order themselves.
_MOVABLE_NOTES = (
    *(b"Apple iOS\0", b"FUJIFILM", b"Nikon\0\2"),
    *(b"OLYMPUS\0", b"OM SYSTEM\0", b"PENTAX \0"),
)
_NOTE_OFFSETS = range(16, 1 << 16)  # where an output can keep any other note in its place
_JPEG_START = re.compile(rb"\xff\xd8\xff[\xc0\xc4\xdb\xe0\xe1]")

_FALSE_PROPERTIES = re.compile(
    r"tiff:(?!Make|Model|Artist|Copyright|ImageDescription|Software|DateTime)"
    r"|exif(EX)?:(Pixel[XY]Dimension|ColorSpace|Gamma|Interoperability|ComponentsConfiguration"
    r"|CompressedBitsPerPixel|MakerNote|NativeDigest)"
    r"|photoshop:(ColorMode|ICCProfile|LegacyIPTCDigest|EmbeddedXMPDigest)"
    r"|dc:[fF]ormat|xmp:(Thumbnails|PageInfo)|xmpMM:InstanceID|xmpNote:"
    r"|[^:]*:(MotionPhoto|MicroVideo)"
)
# Those of HDR's colour volume, and of gain maps, depth maps and what else a phone packs in.
_FALSE_NAMESPACES = re.compile(
    r"hdr-gain-map|hdr-metadata|HDRGainMap|HDRToneMap|ns\.apple\.com/(pixeldatainfo|depthData)"
    r"|ns\.google\.com/photos/(dd/|1\.0/(container|depthmap|image|audio|focus))"
)
# The last is where an astronomer's picture lies in the sky.
_FRAMED_PROPERTIES = re.compile(
    r"exif:(Subject(Area|Location)|FocalPlane|CFAPattern)|[^:]*:(ImageRegion$|Spatial\.)"
)
# Those of faces, panoramas, and Camera Raw's crops and masks.
_FRAMED_NAMESPACES = re.compile(
    r"metadataworkinggroup\.com/schemas/regions|ns\.microsoft\.com/photo/1\.2/"
    r"|ns\.google\.com/photos/1\.0/panorama|camera-raw-settings"
)

# The file's format, a caption as a bitmap, the kind of image, its orientation, and its preview.
_FALSE_DATASETS = {(1, 20), (1, 22), (2, 125), (2, 130), (2, 131), (2, 200), (2, 201), (2, 202)}


def says_turned(exif: ExifTags) -> bool:
    _, value = exif.fields(exif.first, [Tag.ORIENTATION]).get(Tag.ORIENTATION, (0, b""))
    return 2 <= int.from_bytes(value, "little") <= 8


def true_exif(exif: ExifTags, is_tiff: bool, is_reframed: bool) -> Fields:
    """The first directory's tags, with the directories of EXIF and GPS as values of theirs."""
    fields = exif.fields(exif.first, _DESCRIPTIVE_TAGS)
    _, description = fields.get(Tag.DESCRIPTION, (0, b""))
    if description.startswith(_COPIED_FROM_A_TIFF) or (
        is_tiff and _NOT_A_CAPTION.match(description)
    ):
        del fields[Tag.DESCRIPTION]
    if fields.get(Tag.SOFTWARE) == (Type.ASCII, b"mact\0"):
        del fields[Tag.SOFTWARE]
    directory = exif.child(Tag.EXIF_DIRECTORY)
    present = directory.types() if directory else {}
    wanted = {tag for tag in present if any(tag in span for span in _EXIF_TAGS)} - _FALSE_EXIF_TAGS
    if camera := exif.fields(directory, wanted - _FRAMED_EXIF_TAGS if is_reframed else wanted):
        camera[Tag.COLOR_SPACE] = (Type.SHORT, _UNCALIBRATED)
        fields[Tag.EXIF_DIRECTORY] = (Type.LONG8, camera)
    if place := exif.fields(exif.child(Tag.GPS_DIRECTORY), _GPS_TAGS):
        fields[Tag.GPS_DIRECTORY] = (Type.LONG8, place)
    return fields


def settle_maker_note(exif: ExifTags, fields: Fields) -> tuple[int | None, list[str]]:
    """The offset at which the note must stay, if any, and a notice if it had to be removed.

    Most makers point into their note from the start of the EXIF, in ways that they do not publish.
    """
    camera: Fields = fields[Tag.EXIF_DIRECTORY][1] if Tag.EXIF_DIRECTORY in fields else {}
    directory = exif.child(Tag.EXIF_DIRECTORY)
    if directory is None or Tag.MAKER_NOTE not in camera:
        return None, []
    note, offset = camera[Tag.MAKER_NOTE][1], directory.place(Tag.MAKER_NOTE)[0]
    if _JPEG_START.search(note):
        cause = "holds a preview of the original"
    elif note.startswith(_MOVABLE_NOTES) or len(note) < 18:  # too short for a directory
        return None, []
    elif exif.is_little_endian and offset in _NOTE_OFFSETS:
        return offset, []
    else:
        cause = "would be unreadable in another file"
    del camera[Tag.MAKER_NOTE]
    return None, [f"its camera maker's private note {cause}, and is left out"]


def remove_false_properties(xmp: Xmp, is_reframed: bool) -> None:
    for name in list(xmp.properties):
        namespace = xmp.namespace(name)
        is_false = _FALSE_PROPERTIES.match(name) or _FALSE_NAMESPACES.search(namespace)
        is_framed = _FRAMED_PROPERTIES.match(name) or _FRAMED_NAMESPACES.search(namespace)
        if is_false or (is_reframed and is_framed):
            del xmp.properties[name]


def true_iptc(datasets: list[Dataset]) -> bytes:
    """Records 1 and 2 describe the picture. The later ones describe its storage, or hold it."""
    kept = (each for each in datasets if each.number[0] <= 2 and each.number not in _FALSE_DATASETS)
    return b"".join(each.packed for each in kept)
