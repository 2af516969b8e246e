"""Decodes a JPEG strip by libtiff's C functions, through ctypes. Nothing here imports NumPy.

imagecodecs ships the library, but its own function goes by way of RGBA. That takes twice the time,
and over twice the memory. The signatures here follow tiffio.h.
"""

import ctypes
import io
from ctypes import (
    CFUNCTYPE,
    byref,
    c_char,
    c_char_p,
    c_int,
    c_ssize_t,
    c_uint32,
    c_uint64,
    c_void_p,
)
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec
from typing import Any

from mact_cli.images.failures import damaged
from mact_cli.images.read.jpeg.streams import Strip

_COLOR_MODE, _RGB = 65538, 1  # with this, libjpeg converts YCbCr
_Read = CFUNCTYPE(c_ssize_t, c_void_p, c_void_p, c_ssize_t)
_Seek = CFUNCTYPE(c_uint64, c_void_p, c_uint64, c_int)
_Close = CFUNCTYPE(c_int, c_void_p)
_Size = CFUNCTYPE(c_uint64, c_void_p)
_Handler = CFUNCTYPE(c_int, c_void_p, c_void_p, c_char_p, c_char_p, c_void_p)
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "TIFFOpenOptionsAlloc": (c_void_p,),
    "TIFFOpenOptionsFree": (None, c_void_p),
    "TIFFOpenOptionsSetErrorHandlerExtR": (None, c_void_p, _Handler, c_void_p),
    "TIFFOpenOptionsSetWarningHandlerExtR": (None, c_void_p, _Handler, c_void_p),
    "TIFFClientOpenExt": (
        *(c_void_p, c_char_p, c_char_p, c_void_p),
        *(_Read, _Read, _Seek, _Close, _Size, c_void_p, c_void_p, c_void_p),
    ),
    "TIFFSetField": (c_int, c_void_p, c_uint32),
    "TIFFReadFromUserBuffer": (c_int, c_void_p, c_uint32, c_char_p, c_ssize_t, c_void_p, c_ssize_t),
    "TIFFCleanup": (None, c_void_p),
}


@cache
def library() -> ctypes.CDLL | None:
    """None where imagecodecs has libtiff built in and exports nothing, as on Windows."""
    package = find_spec("imagecodecs")
    module = package and PathFinder.find_spec("_tiff", package.submodule_search_locations)
    if not (module and module.origin):
        return None
    try:
        found = ctypes.CDLL(module.origin)
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(found, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError):
        return None
    return found


class StripDecoder:
    """Opening calls back into Python many times, and decoding only to give a message."""

    def __init__(self, strip: Strip) -> None:
        tiff, head = library(), io.BytesIO(strip.head)
        assert tiff
        self._tiff, self._stream = tiff, strip.stream
        self._warnings: list[str] = []
        self._errors: list[str] = []

        def read(_: int, to: int, count: int) -> int:
            data = head.read(count)
            ctypes.memmove(to, data, len(data))
            return len(data)

        handlers, reader = (_listener(self._warnings), _listener(self._errors)), _Read(read)
        seek = _Seek(lambda _, offset, whence: head.seek(offset, whence))
        access = (reader, reader, seek, _Close(lambda _: 0), _Size(lambda _: sum(map(len, strip))))
        self._callbacks = handlers, access  # they must live as long as the handle
        if not (options := tiff.TIFFOpenOptionsAlloc()):
            raise MemoryError
        tiff.TIFFOpenOptionsSetWarningHandlerExtR(options, handlers[0], None)
        tiff.TIFFOpenOptionsSetErrorHandlerExtR(options, handlers[1], None)
        self._handle = tiff.TIFFClientOpenExt(b"strip", b"r", None, *access, None, None, options)
        tiff.TIFFOpenOptionsFree(options)
        if not self._handle:
            raise damaged("libtiff cannot open it")
        tiff.TIFFSetField(self._handle, _COLOR_MODE, c_int(_RGB))

    def decode(self, out: memoryview) -> list[str]:
        """Call it once. It fills `out` with the samples, and returns the warnings."""
        handle, stream, self._handle = self._handle, self._stream, None
        assert handle
        try:
            target = byref(c_char.from_buffer(out)), out.nbytes
            is_done = self._tiff.TIFFReadFromUserBuffer(handle, 0, stream, len(stream), *target)
        finally:
            self._tiff.TIFFCleanup(handle)
        if self._errors or not is_done:
            raise damaged(self._errors[0] if self._errors else "libtiff cannot decode it")
        return self._warnings


def _listener(messages: list[str]) -> Any:
    def hear(_tiff: int, _user: int, _module: bytes, pattern: bytes, arguments: int) -> int:
        text = ctypes.create_string_buffer(200)
        size = ctypes.c_size_t(len(text))
        ctypes.pythonapi.PyOS_vsnprintf(text, size, pattern, c_void_p(arguments))
        messages.append(text.value.decode("latin-1"))
        return 1  # so that libtiff does not print it too

    return _Handler(hear)
