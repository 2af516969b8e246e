"""Names the features of a sound TIFF that mact lacks, before they can be mistaken for damage."""

from mact_cli.images.failures import Refusal, damaged, unsupported
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.bit_packing import Packing
from mact_cli.images.read.tiff import compressions
from mact_cli.images.read.tiff.compressions import OLD_JPEG, UNCOMPRESSED

_OLD_JPEG_PROCESS, _LOSSLESS_PROCESS = 512, 14
_ELECTRON_EVENTS = (65000, 65001, 65002)
_READ_COMPRESSIONS = {
    UNCOMPRESSED,
    compressions.LERC,
    compressions.PNG,
    *compressions.BYTE_CODECS,
    *compressions.FAX,
    *compressions.JPEG,
    *compressions.JPEG_2000,
    *compressions.JPEG_XL,
    *compressions.JPEG_XR,
    *compressions.WEBP,
    *_ELECTRON_EVENTS,
}
_UNREAD_COMPRESSIONS = {
    **dict.fromkeys((9, 10, 34661), "JBIG"),
    **dict.fromkeys((99, 262, 32767, 32769, 32770, 32772, 34713, 65535), "a camera's raw data"),
    32766: "NeXT's 2-bit run lengths",
    32771: "word-aligned CCITT run lengths",
    32809: "ThunderScan",
    **dict.fromkeys((32895, 32896, 32897, 32898), "TIFF/IT"),
    32908: "PixarFilm",
    32909: "PixarLog",
    32947: "Kodak DCS",
    **dict.fromkeys((34676, 34677), "SGILog"),
    34692: "LuraDocument",
    34715: "JBIG2",
    **dict.fromkeys((34718, 34719, 34720), "Microsoft Document Imaging"),
    48124: "Jetraw",
}
_UNREAD_MODELS = {
    10: "ITU Lab",
    32803: "raw sensor data under a colour filter array",
    32844: "LogL",
    32845: "LogLuv",
}
_KINDS = {1: "u", 2: "i", 3: "f"}
_UNDEFINED_FORMAT, _COMPLEX_FORMATS = 4, {5, 6}


def check_supported(directory: Directory) -> None:
    """Call it first: such pages need not follow the rules by which others are checked."""
    if not any(tag in directory for tag in (Tag.WIDTH, Tag.STRIP_OFFSETS, Tag.TILE_OFFSETS)):
        raise unsupported(
            "a directory of metadata with no pixels, as camera raw files do", "export it as TIFF"
        )
    if directory.page_size == (0, 0):  # as tifffile saves an empty array
        raise unsupported("a page of 0 × 0 pixels", "save a picture in it")
    if model := _UNREAD_MODELS.get(directory.integer(Tag.PHOTOMETRIC, 0)):
        raise unsupported(model, "export it as RGB")
    compression, remedy = directory.integer(Tag.COMPRESSION, UNCOMPRESSED), "save it with LZW"
    if compression not in _READ_COMPRESSIONS:
        name = _UNREAD_COMPRESSIONS.get(compression)
        raise unsupported(f"TIFF compression {compression}" + f" ({name})" * bool(name), remedy)
    if compression == OLD_JPEG and directory.integer(_OLD_JPEG_PROCESS, 1) == _LOSSLESS_PROCESS:
        raise unsupported("lossless old-style JPEG", remedy)
    if directory.integer(Tag.TILE_DEPTH, 1) > 1:
        raise unsupported("three-dimensional tiles", "save it as a stack of pages")


def read_packing(directory: Directory, depths: list[int]) -> Packing:
    """`depths` has the bits of each channel. Unequal ones, as in 5-6-5, are decoded to 8."""
    stated = directory.integers(Tag.SAMPLE_FORMAT)
    formats = {1 if code == _UNDEFINED_FORMAT else code for code in stated} or {1}
    if len(formats) > 1 or not formats <= _KINDS.keys():
        raise _unread_format(formats)
    kind, bits = _KINDS[formats.pop()], depths[0]
    if min(depths) < 1:
        raise damaged("its samples have no bits")
    if len(set(depths)) > 1:
        if depths != [5, 6, 5] or kind != "u":
            listed = ", ".join(map(str, depths[:8]))
            raise unsupported(f"channels of different depths ({listed})", "save it with one depth")
        bits = 8
    if bits not in ((16, 24, 32, 64) if kind == "f" else (*range(1, 33), 64)):
        numbers = "floats" if kind == "f" else "integers"
        raise unsupported(f"{bits}-bit {numbers}", "save it with 16 or 32 bits")
    return Packing(kind, bits, directory.byte_order, directory.integer(Tag.FILL_ORDER, 1) == 2)


def _unread_format(formats: set[int]) -> Refusal:
    if formats & _COMPLEX_FORMATS:
        return unsupported("complex samples", "save their real part or their magnitude")
    feature = "samples of mixed types" if len(formats) > 1 else f"sample format {min(formats)}"
    return unsupported(feature, "save it with only integers or only floats")
