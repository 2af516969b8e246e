"""One row for each file format: how it is known, who reads and writes it, and what it holds."""

import re
from typing import NamedTuple

from mact_cli.images.description import Depth


class FormatLimits(NamedTuple):
    title: str  # in messages
    depths: tuple[Depth, ...]  # the deepest first
    longest_side: int = 2**32 - 1
    holds_pages: bool = False


class Format(NamedTuple):
    title: str
    signature: bytes  # a pattern for its first bytes
    suffixes: tuple[str, ...]  # mact's own output names use the first
    reader: str  # a module of `read`, with `open_NAME`, and `find_record` if it `holds_record`
    limits: FormatLimits | None = None  # if `write` has a module of its name, with `write_NAME`
    holds_record: bool = False
    is_streamed: bool = False
    chooses_part: bool = False  # its reader itself applies --level and --pages
    has_layers: bool = False
    is_video: bool = False
    extra: str = ""  # the one that brings its decoder


# The length of a BMP's second header. OS/2's may stop after any field.
_BMP_LENGTHS = re.escape(bytes([*range(12, 65, 4), 42, 46, 108, 124]))

# fmt: off
# The first bytes of each kind of video file, by FFmpeg's name for it. None is a playlist.
DEMUXERS = {
    "mov": rb"....(ftyp(?!crx |M4[ABP] )|moov|mdat)|\0\0..(wide|free|skip)",
    "matroska": rb"\x1aE\xdf\xa3", "avi": rb"RIFF....AVI ", "flv": rb"FLV\x01", "ivf": rb"DKIF",
    "mxf": rb"\x06\x0e\+4\x02\x05\x01\x01\x0d\x01\x02", "mpeg": rb"\0\0\x01\xba",
    "mpegts": rb"(....)?G[@\x1f][\0\x11\xff][\x10-\x3f]", "obu": rb"\x12\0\x0a",
    "h264": rb"\0\0\0\x01[\x06\x09\x27\x47\x67]", "hevc": rb"\0\0\0\x01[@F]\x01",
}
FORMATS = {
    "tiff": Format("TIFF", rb"II[*+]\0|MM\0[*+]", (".tif", ".tiff", ".btf"), "tiff.reader",
        FormatLimits("a TIFF", ("float", "16", "8"), holds_pages=True),
        holds_record=True, is_streamed=True, chooses_part=True),
    "png": Format("PNG", rb"\x89PNG\r\n\x1a\n", (".png",), "png.reader",
        FormatLimits("a PNG", ("16", "8"), 2**31 - 1), holds_record=True),
    "jpeg": Format("JPEG", rb"\xff\xd8\xff", (".jpg", ".jpeg", ".jpe"), "jpeg.reader",
        FormatLimits("a JPEG", ("8",), 65500), holds_record=True),  # libjpeg's limit
    "webp": Format("WebP", rb"RIFF....WEBP", (".webp",), "webp",
        FormatLimits("a WebP", ("8",), 16383), holds_record=True),
    "bmp": Format("BMP", rb"BM.{12}[%b]\0\0\0" % _BMP_LENGTHS, (".bmp",), "bmp.reader"),
    "avif": Format("AVIF", rb"....ftyp(.{4})*avi[fs]", (".avif", ".avifs"), "heif.reader"),
    "heic": Format("HEIC", rb"....ftyp(he[iv][cxms]|mif[123]|msf1)",
        (".heic", ".heics", ".heif", ".hif"), "heif.reader", extra="formats"),
    "jxl": Format("JPEG XL", rb"\xff\x0a|\0\0\0\x0cJXL ", (".jxl",), "jxl.reader"),
    "exr": Format("OpenEXR", rb"v/1\x01", (".exr",), "exr.reader",
        FormatLimits("an OpenEXR file", ("float", "16"), 2**30 - 1, holds_pages=True),
        holds_record=True, is_streamed=True, chooses_part=True, has_layers=True, extra="formats"),
    "npy": Format(".npy", rb"\x93NUMPY", (".npy",), "npy",
        FormatLimits("a .npy file", ("float",), 2**63, holds_pages=True), is_streamed=True),
    "y4m": Format("y4m", rb"YUV4MPEG2 ", (".y4m",), "video.reader",
        is_streamed=True, chooses_part=True, is_video=True),
    "video": Format("video", b"|".join(DEMUXERS.values()),
        (".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi", ".mxf", ".m2ts"), "video.reader",
        is_streamed=True, chooses_part=True, is_video=True, extra="video"),
}
# fmt: on
