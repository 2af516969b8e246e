"""Opens an AVIF. Its boxes are read here, and libavif decodes it through imagecodecs."""

import threading
from functools import partial

import numpy as np

from mact_cli.images.description import Pixels, ReadOptions, Region
from mact_cli.images.failures import damaged
from mact_cli.images.read.boxes import BitReader
from mact_cli.images.read.heif.av1 import sequence_header
from mact_cli.images.read.heif.container import Container, Track
from mact_cli.images.read.heif.properties import color_tags, crop_of, orientation_of, stated_cicp
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, check_size
from mact_cli.images.read.pages import GAIN_MAP, ONLY_PRIMARY, Image, Page
from mact_cli.images.read.raw_samples import Shape, whole_raster

_HEADER_BYTES = 4096
_COPIES = 3  # the decoder's working memory, in frames: its planes and reference frames


class _AvifFrames:
    """Decodes all frames at once, as imagecodecs overruns its buffer when asked for just one."""

    def __init__(self, input_file: InputFile, count: int, crop: Region) -> None:
        self._file, self._count, self._crop = input_file, count, crop
        self._decoded: Pixels | None = None
        self._lock = threading.Lock()

    def frame(self, index: int) -> Pixels:
        if self._count == 1:
            pixels = self._decode()
        else:
            with self._lock:
                if self._decoded is None:
                    self._decoded = self._decode()
            pixels = self._decoded[index]
        top, left, height, width = self._crop
        return np.atleast_3d(pixels)[top : top + height, left : left + width]

    def _decode(self) -> Pixels:
        import imagecodecs

        return imagecodecs.avif_decode(self._file.read(0, self._file.size), numthreads=1)


def open_avif(input_file: InputFile, options: ReadOptions) -> Image:
    container = Container(input_file)
    notices = [GAIN_MAP] if container.has_gain_map() else []
    track = container.track if container.brand != b"avif" else None  # libavif chooses the same way
    if track is None:
        primary, *others = container.pages()
        track = Track(container.items[primary], 1, container.has_alpha(primary))
        if others or container.track:
            notices.append(ONLY_PRIMARY)
    picture, coded = track.picture, container.coded(track.picture)
    check_size(*container.largest_size(picture), options, whole=True)
    if not 0 < track.frames <= input_file.size:
        raise damaged(f"it claims {track.frames} frames")
    height, width = picture.size()
    check_size(track.frames * height, width, options, whole=True)
    settings = BitReader(coded.property(b"av1C"))
    _, is_deep, is_twelve, is_grey, _ = map(settings.number, (17, 1, 1, 1, 12))
    header = sequence_header(container.start_of(coded, _HEADER_BYTES) or settings.rest())
    if header:
        check_size(header.height, header.width, options, whole=True)
    bits = 12 if is_twelve else 10 if is_deep else 8
    stored = StoredPage(
        "grey" if is_grey else "rgb",
        bits,
        ("alpha",) if track.has_alpha else (),
        certain=True,
        tags=color_tags(stated_cicp(picture, coded) or (header and header.cicp), picture, coded),
        orientation=orientation_of(picture),
    )
    samples = (1 if is_grey else 3) + track.has_alpha
    whole = Shape(height, width, samples, np.dtype("u1" if bits == 8 else "u2"))
    crop = crop_of(picture)
    frames = _AvifFrames(input_file, track.frames, crop)
    shape = whole._replace(height=crop.height, width=crop.width)
    pages = [
        Page(input_file, whole_raster(shape, partial(frames.frame, index)), stored, options)
        for index in range(track.frames)
    ]
    working = (track.frames - 1 + _COPIES) * height * width * whole.pixel_bytes
    return Image(input_file, "avif", pages, None, notices, working)
