"""Decodes a TIFF in memory with libtiff, and returns its warnings with the pixels.

Those include libjpeg's, which tell of lost data. imagecodecs's own JPEG decoder and Pillow's throw
them away.
"""

import logging
import threading
from functools import cache
from typing import Any

import imagecodecs

from mact_cli.images.description import Pixels
from mact_cli.images.failures import decoding

_thread = threading.local()


def decode_by_libtiff(tiff: Any, as_rgb: bool = False) -> tuple[Pixels, list[str]]:
    _listen()
    warnings = _thread.warnings = []
    try:
        with decoding(IndexError):  # which is for a directory that cannot be read
            return imagecodecs.tiff_decode(tiff, asrgb=as_rgb, verbose=True), warnings
    finally:
        _thread.warnings = None


@cache
def _listen() -> None:
    """Diverts what imagecodecs logs during our calls. Its other callers still get their logs.

    A filter or a handler would hear nothing in a program that has turned warnings off, and damage
    would then pass unseen.
    """
    logger: Any = logging.getLogger("imagecodecs")
    log = logger.warning

    def warning(message: object, *arguments: object, **options: object) -> None:
        if (warnings := getattr(_thread, "warnings", None)) is None:
            log(message, *arguments, **options)
        else:
            warnings.append(str(message))

    logger.warning = warning
