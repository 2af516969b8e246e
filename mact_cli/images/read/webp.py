"""Opens a WebP, by libwebp through Pillow."""

import io
from functools import partial
from itertools import islice

import numpy as np
from PIL.WebPImagePlugin import WebPImageFile

from mact_cli.images.description import ColorTags, Pixels, ReadOptions
from mact_cli.images.failures import no_warnings, truncated
from mact_cli.images.formats import record
from mact_cli.images.formats.webp import RECORD_CHUNK, walk_chunks
from mact_cli.images.read.colorimetry import exif_color_tags
from mact_cli.images.read.exif import exif_orientation
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, apply_record, check_size
from mact_cli.images.read.pages import ANIMATED, Image, Page
from mact_cli.images.read.raw_samples import Shape, whole_raster

_LEADING_CHUNKS = 16  # the record is sought among so many; a still image has fewer


def find_record(input_file: InputFile) -> record.FoundRecord | None:
    for kind, start, length in islice(
        walk_chunks(input_file.read, input_file.size), _LEADING_CHUNKS
    ):
        if kind == RECORD_CHUNK:
            return record.FoundRecord(input_file.read(start, length), start, length)
    return None


def open_webp(input_file: InputFile, options: ReadOptions) -> Image:
    head = input_file.head()
    if head[12:16] == b"VP8X":
        # libwebp allocates the canvas as soon as it opens the file.
        width, height = (int.from_bytes(head[at : at + 3], "little") + 1 for at in (24, 27))
        check_size(height, width, options, whole=True)
    if int.from_bytes(head[4:8], "little") + 8 > input_file.size:
        raise truncated("the image")
    picture = _picture(input_file)
    width, height = picture.size
    check_size(height, width, options, whole=True)
    profile, exif = picture.info.get("icc_profile"), picture.info.get("exif", b"")
    stored = StoredPage(
        "rgb",
        8,
        ("alpha",) if picture.mode == "RGBA" else (),
        certain=True,
        tags=ColorTags(icc=profile) if profile else exif_color_tags(exif, "rgb"),
        orientation=exif_orientation(exif),
    )
    shape = Shape(height, width, 3 + len(stored.extras), np.dtype(np.uint8))
    found, notices = find_record(input_file), [ANIMATED] if picture.is_animated else []
    storage = record.Storage(shape.samples, "uint8", "rgb")
    embedded = record.matching(found, storage, stored.tags, input_file.size, notices)
    stored = apply_record(stored, embedded) if embedded else stored
    page = Page(input_file, whole_raster(shape, partial(_decode, input_file)), stored, options)
    return Image(input_file, "webp", [page], embedded.record if embedded else None, notices)


def _picture(input_file: InputFile) -> WebPImageFile:
    """Avoids `PIL.Image.open`, which loads five plugins and has a size limit of its own."""
    data = input_file.read(0, input_file.size)
    with no_warnings():
        return WebPImageFile(io.BytesIO(data))


def _decode(input_file: InputFile) -> Pixels:
    return np.asarray(_picture(input_file))
