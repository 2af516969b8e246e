"""Opens a WebP, by libwebp through Pillow."""

import io
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np
from PIL.WebPImagePlugin import WebPImageFile

from mact_cli.images.description import ColorTags, Pixels, ReadOptions
from mact_cli.images.failures import decoding, truncated
from mact_cli.images.formats import record
from mact_cli.images.formats.byte_source import reader_of
from mact_cli.images.formats.webp import RECORD_CHUNK, walk_chunks
from mact_cli.images.read.animation import Animation
from mact_cli.images.read.choosing import check_frames, check_size
from mact_cli.images.read.colorimetry import exif_color_tags
from mact_cli.images.read.exif import exif_orientation
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, apply_record
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.rasters import Shape, whole_raster

_LEADING_CHUNKS = 16  # the record is sought among so many; a still image has fewer
_FLAGS_PLACE, _HAS_ALPHA, _IS_ANIMATED = 20, 0x10, 0x02  # in the VP8X chunk
_FRAME_HEADER_BYTES, _IS_CLEARED = 16, 0x01
_ERRORS = (OSError, EOFError, SyntaxError)  # how Pillow passes on libwebp's errors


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
    check_frames(picture.n_frames, height, width, options)
    profile, exif = picture.info.get("icc_profile"), picture.info.get("exif", b"")
    stored = StoredPage(
        "rgb",
        8,
        ("alpha",) if picture.mode == "RGBA" else (),
        certain=True,
        from_decoder=_is_lossy(input_file),
        tags=ColorTags(icc=profile) if profile else exif_color_tags(exif, "rgb"),
        orientation=exif_orientation(exif),
    )
    shape = Shape(height, width, 3 + len(stored.extras), np.dtype(np.uint8))
    found, notices = find_record(input_file), list[str]()
    storage = record.Storage(shape.samples, "uint8", "rgb")
    embedded = record.matching(found, storage, stored.tags, input_file.size, notices)
    stored = apply_record(stored, embedded)
    rasters, working = [whole_raster(shape, lambda: next(_play(input_file)))], 0
    if picture.is_animated:
        animation = Animation(partial(_play, input_file), picture.n_frames, shape)
        rasters, working = animation.rasters(), animation.working_bytes
    pages = [Page(input_file, raster, stored, options) for raster in rasters]
    return Image(input_file, "webp", pages, embedded.record if embedded else None, notices, working)


def _picture(input_file: InputFile) -> WebPImageFile:
    """Avoids `PIL.Image.open`, which loads five plugins and has a size limit of its own."""
    data = input_file.read(0, input_file.size)
    if _leaves_gaps(data):
        # Pillow drops alpha unless the file declares it, and the gaps would then be black.
        flags = bytes([data[_FLAGS_PLACE] | _HAS_ALPHA])
        data = data[:_FLAGS_PLACE] + flags + data[_FLAGS_PLACE + 1 :]
    with decoding(*_ERRORS):
        return WebPImageFile(io.BytesIO(data))


def _is_lossy(input_file: InputFile) -> bool:
    """Whether any frame may be. A lossless one starts with its own chunk."""
    return any(
        kind == b"VP8 "
        or (
            kind == b"ANMF"
            and length > _FRAME_HEADER_BYTES + 4
            and input_file.read(start + _FRAME_HEADER_BYTES, 4) != b"VP8L"
        )
        for kind, start, length in walk_chunks(input_file.read, input_file.size)
    )


def _leaves_gaps(data: bytes) -> bool:
    """Whether it is an animation whose transparent canvas can show, even under opaque frames."""
    if data[12:16] != b"VP8X" or len(data) < 30 or not data[_FLAGS_PLACE] & _IS_ANIMATED:
        return False
    canvas, is_covered = data[24:30], False
    for kind, start, length in walk_chunks(reader_of(data), len(data)):
        if kind == b"ANMF" and length >= _FRAME_HEADER_BYTES:
            if not is_covered and data[start + 6 : start + 12] != canvas:
                return True
            is_covered = not data[start + 15] & _IS_CLEARED
    return False


def _play(input_file: InputFile) -> Iterator[Pixels]:
    """Each frame as it is shown. libwebp draws it over those before it."""
    picture = _picture(input_file)
    for index in range(picture.n_frames):
        with decoding(*_ERRORS):
            picture.seek(index)
            picture.load()
        yield np.asarray(picture)
