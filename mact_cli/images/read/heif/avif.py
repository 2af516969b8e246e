"""Opens an AVIF. Its boxes are read here, and libavif decodes it through imagecodecs."""

import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from mact_cli.images.description import Pixels, ReadOptions, Region
from mact_cli.images.failures import damaged, decoding
from mact_cli.images.read.boxes import BitReader
from mact_cli.images.read.heif.av1 import sequence_header
from mact_cli.images.read.heif.container import Container, Track
from mact_cli.images.read.heif.properties import color_tags, crop_of, orientation_of, stated_cicp
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, check_frames, check_size
from mact_cli.images.read.pages import GAIN_MAP, ONLY_STILL, Image, Page
from mact_cli.images.read.raw_samples import Shape, whole_raster

_HEADER_BYTES = 4096
_COPIES = 3  # the decoder's working memory, in frames: its planes and reference frames


class _AvifFrames:
    """Decodes all frames at once, as imagecodecs overruns its buffer when asked for just one."""

    def __init__(self, content: Callable[[], bytes], count: int, crop: Region) -> None:
        self._content, self._count, self._crop = content, count, crop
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

        data = self._content()
        with decoding():
            pixels = imagecodecs.avif_decode(data, numthreads=1)
        if self._count > 1 and len(pixels) != self._count:
            raise damaged(f"it does not hold its {self._count} frames")
        return pixels


def open_avif(input_file: InputFile, options: ReadOptions) -> Image:
    container = Container(input_file)
    notices = [GAIN_MAP] if container.has_gain_map() else []
    if container.track and container.brand != b"avif":  # libavif chooses the same way
        tracks = [(container.track, partial(input_file.read, 0, input_file.size))]
    else:
        notices += [ONLY_STILL] * bool(container.track)
        tracks = [
            (
                Track(container.items[number], 1, container.has_alpha(number)),
                partial(container.with_primary, number),
            )
            for number in container.pages()
        ]
    opened = [_pages(input_file, container, track, content, options) for track, content in tracks]
    pages = [page for some, _ in opened for page in some]
    return Image(input_file, "avif", pages, None, notices, max(working for _, working in opened))


def _pages(
    input_file: InputFile,
    container: Container,
    track: Track,
    content: Callable[[], bytes],
    options: ReadOptions,
) -> tuple[list[Page], int]:
    """The pages of an animation or of one picture, and the bytes that decoding them takes."""
    picture, coded = track.picture, container.coded(track.picture)
    check_size(*container.largest_size(picture), options, whole=True)
    if not 0 < track.frames <= input_file.size:
        raise damaged(f"it claims {track.frames} frames")
    height, width = picture.size()
    check_frames(track.frames, height, width, options)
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
        from_decoder=True,
        tags=color_tags(stated_cicp(picture, coded) or (header and header.cicp), picture, coded),
        orientation=orientation_of(picture),
    )
    samples = (1 if is_grey else 3) + track.has_alpha
    whole = Shape(height, width, samples, np.dtype("u1" if bits == 8 else "u2"))
    crop = crop_of(picture)
    frames = _AvifFrames(content, track.frames, crop)
    shape = whole._replace(height=crop.height, width=crop.width)
    pages = [
        Page(input_file, whole_raster(shape, partial(frames.frame, index)), stored, options)
        for index in range(track.frames)
    ]
    working = (track.frames - 1 + _COPIES) * height * width * whole.pixel_bytes
    return pages, working
