"""JPEG, WebP and BMP, which Pillow describes and which are decoded whole."""

import io
import struct
from functools import partial
from typing import Any

import numpy as np
from PIL import Image as Pillow
from PIL import ImageFile

from mact_cli.images.description import ColorTags, Pixels, ReadOptions
from mact_cli.images.failures import Refusal, damaged, no_warnings, silence_logger, truncated
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.resolution import carry_resolution
from mact_cli.images.formats.tiff.directory import exif_orientation
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, check_size
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.raw_samples import Shape, whole_raster

# By Pillow's mode: the mode to decode to, and its colour model.
_MODES = {
    "1": ("L", "grey"),
    "L": ("L", "grey"),
    "P": ("RGB", "rgb"),
    "RGB": ("RGB", "rgb"),
    "RGBA": ("RGBA", "rgb"),
    "CMYK": ("CMYK", "cmyk"),
}
_ADOBE_RGB = ColorTags(
    gamma=256 / 563, chromaticities=(0.3127, 0.3290, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
)
_EXIF_DIRECTORY, _INTEROPERABILITY_DIRECTORY, _COLOR_SPACE = 0x8769, 0xA005, 0xA001
_BEST_JPEG_RATIO = 512  # pixels a byte: each block of 64 takes at least a bit
_END_OF_JPEG = b"\xff\xd9"


def open_with_pillow(file_format: str, input_file: InputFile, options: ReadOptions) -> Image:
    _check_declared_length(file_format, input_file, options)
    with open(input_file.path, "rb") as file, no_warnings():
        picture = _picture(file_format, file)
        data_start = file.tell()
        tags = _color_tags(picture, input_file)
    width, height = picture.size
    check_size(height, width, options, whole=True)
    if file_format == "jpeg" and height * width > max(_BEST_JPEG_RATIO * input_file.size, 1 << 24):
        raise damaged(f"it holds too little data for {width} × {height} pixels")
    if picture.mode not in _MODES:
        raise Refusal(f"it holds {picture.mode} pixels, which mact cannot read; save it as RGB")
    mode, model = _MODES[picture.mode]
    orientation = Orientation.from_tag(exif_orientation(picture.info.get("exif", b"")))
    stored = StoredPage(
        model,
        8,
        ("alpha",) if mode == "RGBA" else (),
        certain=True,
        tags=tags,
        orientation=orientation,
        carried=_resolution(picture, orientation),
    )
    if file_format == "jpeg" and mode != "CMYK":
        decode = partial(_decode_jpeg, input_file, data_start, mode)
    else:
        decode = partial(_decode, file_format, input_file, data_start, mode)
    raster = whole_raster(Shape(height, width, len(mode), np.dtype(np.uint8)), decode)
    is_animated = getattr(picture, "is_animated", False)
    notices = ["it is animated; only its first image is read"] if is_animated else []
    return Image(
        input_file, file_format, [Page(input_file, raster, stored, options)], None, notices
    )


def _picture(file_format: str, file: Any) -> ImageFile.ImageFile:
    """Not `Image.open`, which loads five plugins and has a size limit of its own."""
    if file_format == "jpeg":
        from PIL.JpegImagePlugin import JpegImageFile

        return JpegImageFile(file)
    if file_format == "webp":
        from PIL.WebPImagePlugin import WebPImageFile

        return WebPImageFile(file)
    from PIL.BmpImagePlugin import BmpImageFile

    return BmpImageFile(file)


def _check_declared_length(file_format: str, input_file: InputFile, options: ReadOptions) -> None:
    head = input_file.head()
    if file_format == "webp":
        if head[12:16] == b"VP8X":
            # libwebp allocates the canvas as soon as it opens the file.
            width, height = (int.from_bytes(head[at : at + 3], "little") + 1 for at in (24, 27))
            check_size(height, width, options, whole=True)
        if int.from_bytes(head[4:8], "little") + 8 > input_file.size:
            raise truncated("the image")
    elif file_format == "bmp" and int.from_bytes(head[14:18], "little") >= 40:
        start, _, width, height, _, bits, coding, length = struct.unpack(
            "<IIiiHHII", input_file.read(10, 28)
        )
        check_size(abs(height), width, options, whole=True)
        if coding in (0, 3):
            length = (width * bits + 31) // 32 * 4 * abs(height)
        if start + length > input_file.size:
            raise truncated("the pixel data")


def _whole_file(file_format: str, input_file: InputFile, data_start: int) -> bytes:
    data = input_file.read(0, input_file.size)
    # libjpeg would paint the missing part grey.
    if file_format == "jpeg" and data.rfind(_END_OF_JPEG, data_start) < 0:
        raise truncated("the pixel data")
    return data


def _decode_jpeg(input_file: InputFile, data_start: int, mode: str) -> Pixels:
    """The same libjpeg as Pillow's, without its two further copies of the image."""
    import imagecodecs

    silence_logger("imagecodecs")
    data = _whole_file("jpeg", input_file, data_start)
    return imagecodecs.jpeg8_decode(data, outcolorspace="RGB" if mode == "RGB" else "GRAYSCALE")


def _decode(file_format: str, input_file: InputFile, data_start: int, mode: str) -> Pixels:
    data = _whole_file(file_format, input_file, data_start)
    with no_warnings():
        picture = _picture(file_format, io.BytesIO(data))
    return np.asarray(picture if picture.mode == mode else picture.convert(mode))


def _color_tags(picture: ImageFile.ImageFile, input_file: InputFile) -> ColorTags:
    if profile := picture.info.get("icc_profile"):
        return ColorTags(icc=profile)
    if picture.format == "BMP":
        return _bmp_tags(input_file)
    if any(data.startswith(b"ICC_PROFILE\0") for _, data in getattr(picture, "applist", ())):
        return ColorTags(broken="parts of its ICC profile are missing")
    if picture.mode == "RGB" and _says_adobe_rgb(picture.info.get("exif")):
        return _ADOBE_RGB
    return ColorTags()


def _says_adobe_rgb(data: bytes | None) -> bool:
    """Cameras set to Adobe RGB embed no profile. They write DCF's index "R03"."""
    if not data:
        return False
    exif = Pillow.Exif()
    try:
        exif.load(data)
        is_uncalibrated = exif.get_ifd(_EXIF_DIRECTORY).get(_COLOR_SPACE) == 0xFFFF
        return is_uncalibrated and exif.get_ifd(_INTEROPERABILITY_DIRECTORY).get(1) == "R03"
    except Exception:  # broken EXIF is common, and spoils no pixels
        return False


def _bmp_tags(input_file: InputFile) -> ColorTags:
    """Pillow overlooks the profile of a version 5 header."""
    header_start = 14
    if int.from_bytes(input_file.read(header_start, 4), "little") < 124:
        return ColorTags()
    header = input_file.read(header_start, 124)
    if header[56:60] == b"KNIL":
        return ColorTags(broken="its profile is a link to another file")
    if header[56:60] != b"DEBM":
        return ColorTags()
    offset, length = struct.unpack("<II", header[112:120])
    return ColorTags(icc=input_file.read(header_start + offset, length) or None)


def _resolution(picture: ImageFile.ImageFile, orientation: Orientation) -> dict[str, Any]:
    info = picture.info
    unit = {1: "inch", 2: "cm"}.get(info.get("jfif_unit", 0))
    x, y = info["jfif_density"] if unit else info.get("dpi", (0, 0))
    return carry_resolution(float(x), float(y), unit or "inch", orientation)
