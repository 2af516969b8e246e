"""GDAL's colour interpretation of each band."""

import re

from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.tiff.layout import Layout

_MARKS = ("red", "green", "blue", "alpha")


def gdal_marks(directory: Directory, layout: Layout) -> tuple[str, ...]:
    """A mark for each band, or () if GDAL gave none.

    GDAL lists only the bands whose colour differs from what the Photometric tag implies.
    """
    text = directory.text(Tag.GDAL_METADATA).lower()
    if b"colorinterp" not in text:
        return ()
    is_rgb = layout.photometric in (Photometric.RGB, Photometric.YCBCR)
    marks = dict(enumerate(_MARKS[:3])) if is_rgb else {}
    for attributes, value in re.findall(rb"<item\s([^<>]*)>([^<]*)<", text):
        band = re.search(rb"""\bsample\s*=\s*["'](\d{1,9})["']""", attributes)
        if band and re.search(rb"""\brole\s*=\s*["']colorinterp["']""", attributes):
            mark = value.decode("latin-1").strip()
            marks[int(band[1])] = mark if mark in _MARKS else ""
    return tuple(marks.get(band, "") for band in range(layout.samples))
