"""Calls libjxl's decoder through ctypes.

imagecodecs ships the library, but its own function does not report the colour space, whether alpha
is premultiplied, or the size before decoding. The structures here follow libjxl's headers.
"""

import ctypes
import weakref
from collections.abc import Iterator
from ctypes import byref, c_double, c_float, c_int, c_size_t, c_uint32, c_void_p
from functools import cache
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import Refusal, damaged, truncated

COLOR_ENCODING, FRAME, FULL_IMAGE, BASIC_INFO = 0x100, 0x400, 0x1000, 0x40
# Libjxl's JxlColorProfileTarget: the colour of the encoded picture, or of the decoded pixels.
ORIGINAL, DECODED = 0, 1
_SUCCESS, _ERROR, _NEEDS_INPUT, _NEEDS_BUFFER = 0, 1, 2, 5
_SAMPLE_TYPES = {"float32": 0, "uint8": 2, "uint16": 3}
_CUSTOM_DEPTH = 2
_OLDEST_VERSION = 9000  # 0.9 changed the arguments of the colour functions


def _fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class BasicInfo(ctypes.Structure):
    _fields_ = (
        *_fields(c_uint32, "have_container width height bits exponent_bits"),
        *_fields(c_float, "intensity_target min_nits"),
        ("relative_to_max_display", c_int),
        ("linear_below", c_float),
        *_fields(c_uint32, "uses_original_profile have_preview have_animation orientation"),
        *_fields(c_uint32, "colors extras alpha_bits alpha_exponent_bits alpha_premultiplied"),
        ("rest", c_uint32 * 33),
    )


class ColorEncoding(ctypes.Structure):
    _fields_ = (
        *_fields(c_int, "color_space white"),
        ("white_xy", c_double * 2),
        ("primaries", c_int),
        ("primaries_xy", c_double * 6),
        ("transfer", c_int),
        ("gamma", c_double),
        ("intent", c_int),
    )


class ExtraChannel(NamedTuple):
    kind: int
    bits: int
    exponent_bits: int


class _PixelFormat(ctypes.Structure):
    _fields_ = (*_fields(c_uint32, "samples type byte_order"), ("align", c_size_t))


def _library_paths() -> Iterator[str]:
    # Loading imagecodecs's module also gives the symbols of the libjxl that it links. Its Windows
    # wheel has libjxl built in and exports nothing, so there a separate library is needed.
    if (module := find_spec("imagecodecs._jpegxl")) and module.origin:
        yield module.origin
    from ctypes.util import find_library

    # On Windows the file is jxl.dll if MSVC built it, and libjxl.dll if MinGW did.
    yield from filter(None, map(find_library, ("jxl", "libjxl")))
    yield "jxl"  # the loader also looks in folders that find_library does not


@cache
def _library() -> ctypes.CDLL:
    for path in _library_paths():
        try:
            library = ctypes.CDLL(path)
            if library.JxlDecoderVersion() >= _OLDEST_VERSION:
                library.JxlDecoderCreate.restype = c_void_p
                return library
        except (OSError, AttributeError):
            continue
    raise Refusal(
        "JPEG XL needs the library libjxl, 0.9 or later, which was not found; install it "
        "(on Windows, add the folder of its DLL to PATH), or save the image as PNG or TIFF"
    )


class JxlDecoder:
    """A decoder that `advance` runs up to the next of `events`. It does not turn the pixels."""

    def __init__(self, data: bytes, events: int) -> None:
        self._data = data  # libjxl does not copy it, so it must be kept alive
        self._handle = c_void_p(_library().JxlDecoderCreate(None))
        if not self._handle:
            raise MemoryError
        weakref.finalize(self, _library().JxlDecoderDestroy, self._handle).atexit = False
        self._must("SubscribeEvents", events)
        self._must("SetKeepOrientation", 1)
        self._must("SetInput", data, c_size_t(len(data)))

    def _call(self, name: str, *arguments: object) -> int:
        return int(getattr(_library(), f"JxlDecoder{name}")(self._handle, *arguments))

    def _must(self, name: str, *arguments: object) -> None:
        if self._call(name, *arguments) != _SUCCESS:
            raise damaged("its JPEG XL stream is invalid")

    def advance(self) -> int:
        """The next event, or 0 at the end."""
        event = self._call("ProcessInput")
        if event == _NEEDS_INPUT:
            raise truncated("the image")
        if event == _ERROR:
            raise damaged("its JPEG XL stream is invalid")
        return event

    def basic_info(self) -> BasicInfo:
        info = BasicInfo()
        self._must("GetBasicInfo", byref(info))
        return info

    def extra_channel(self, index: int) -> ExtraChannel:
        info = (c_uint32 * 32)()
        self._must("GetExtraChannelInfo", c_size_t(index), info)
        return ExtraChannel(*info[:3])

    def encoding(self, whose: int) -> ColorEncoding | None:
        """The colour space by its parameters, or None where only an ICC profile describes it."""
        encoding = ColorEncoding()
        return None if self._call("GetColorAsEncodedProfile", whose, byref(encoding)) else encoding

    def profile(self, whose: int) -> bytes:
        size = c_size_t()
        self._must("GetICCProfileSize", whose, byref(size))
        buffer = ctypes.create_string_buffer(size.value)
        self._must("GetColorAsICCProfile", whose, buffer, size)
        return buffer.raw

    def prefer(self, encoding: ColorEncoding) -> None:
        """Asks for pixels in this colour space. Only a lossy file can oblige."""
        self._must("SetPreferredColorProfile", byref(encoding))

    def skip_frames(self, count: int) -> None:
        self._call("SkipFrames", c_size_t(count))

    def fill(self, pixels: Pixels, bits: int, extras: dict[int, Pixels]) -> None:
        """Decodes the next frame into `pixels`, and extra channels into `extras`, by index."""
        if self.advance() != _NEEDS_BUFFER:
            raise damaged("a frame is missing")
        self._must("SetImageOutBuffer", *_buffer(pixels))
        for index, plane in extras.items():
            self._must("SetExtraChannelBuffer", *_buffer(plane), index)
        if pixels.dtype != np.float32:
            self._must("SetImageOutBitDepth", (c_uint32 * 3)(_CUSTOM_DEPTH, bits, 0))
        if self.advance() != FULL_IMAGE:
            raise damaged("a frame is incomplete")


def _buffer(pixels: Pixels) -> tuple[object, ...]:
    layout = _PixelFormat(pixels.shape[2], _SAMPLE_TYPES[pixels.dtype.name])
    return byref(layout), c_void_p(pixels.ctypes.data), c_size_t(pixels.nbytes)
