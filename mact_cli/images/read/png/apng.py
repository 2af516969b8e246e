"""Animated PNG. Each frame is decoded as a PNG of its own, and drawn as a browser draws it.

imagecodecs's own APNG decoder holds all frames at once, and its older releases blend them wrongly.
Pillow's has only 8 bits.
"""

import struct
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mact_cli.images.description import Pixels, Region, Size
from mact_cli.images.failures import damaged
from mact_cli.images.formats.png import SIGNATURE, pack_chunk
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.png.chunks import Chunk, first_in_place
from mact_cli.images.read.png.pixels import decode_png
from mact_cli.images.read.rasters import Shape

# What becomes of a frame's area before the next is drawn. Under 1 it is cleared.
_KEEP, _RESTORE = 0, 2
_CONTROL = struct.Struct(">5I4x2B")


class ApngFrame(NamedTuple):
    area: Region
    disposal: int
    blends: bool  # whether it is laid over the canvas, or else replaces its area
    data: list[Chunk]


def read_frames(input_file: InputFile, found: Sequence[Chunk], size: Size) -> list[ApngFrame]:
    """The frames. The still picture is one of them only if a frame's header comes before it."""
    frames: list[ApngFrame] = []
    numbered = [chunk for chunk in found if chunk.kind in (b"fcTL", b"fdAT")]
    for number, chunk in enumerate(numbered):
        if chunk.length < 4 or input_file.read(chunk.offset + 8, 4) != number.to_bytes(4):
            raise damaged("its frames are out of order")
    for chunk in found:
        if chunk.kind == b"fcTL":
            frames.append(_frame(_content(input_file, chunk), size))
        elif frames and chunk.kind in (b"IDAT", b"fdAT"):
            frames[-1].data.append(chunk)
    stated = int.from_bytes(_content(input_file, first_in_place(found)[b"acTL"])[:4])
    # Without any frame it is a still picture from which an editor has removed the animation.
    if frames and (len(frames) != stated or not all(frame.data for frame in frames)):
        raise damaged(f"it does not hold its {stated} frames")
    return frames


def leaves_gaps(frames: Sequence[ApngFrame], size: Size) -> bool:
    """Whether the transparent canvas can show, even if every frame is opaque."""
    is_covered = False
    for frame in frames:
        if not is_covered and frame.area[2:] != size:
            return True
        if frame.disposal != _RESTORE:
            is_covered = frame.disposal == _KEEP
    return False


def play(
    input_file: InputFile, first: dict[bytes, Chunk], frames: Sequence[ApngFrame], shape: Shape
) -> Iterator[Pixels]:
    """Each frame as it is shown. `first` has the first chunk of each kind."""
    settings = _content(input_file, first[b"IHDR"])[8:]
    shared = b"".join(
        first[kind].packed(input_file) for kind in (b"PLTE", b"tRNS") if kind in first
    )
    canvas = np.zeros(shape[:3], shape.dtype)
    for frame in frames:
        top, left, height, width = frame.area
        header = pack_chunk(b"IHDR", struct.pack(">II", width, height) + settings)
        data = b"".join(
            _content(input_file, chunk)[4 * (chunk.kind == b"fdAT") :] for chunk in frame.data
        )
        picture = [SIGNATURE, header, shared, pack_chunk(b"IDAT", data), pack_chunk(b"IEND", b"")]
        pixels = decode_png(b"".join(picture), shape._replace(height=height, width=width))
        window = np.s_[top : top + height, left : left + width]
        shown = canvas.copy()
        has_alpha = shape.samples % 2 == 0
        shown[window] = _over(pixels, canvas[window]) if frame.blends and has_alpha else pixels
        yield shown
        if frame.disposal != _RESTORE:
            canvas[window] = shown[window] if frame.disposal == _KEEP else 0


def _over(upper: Pixels, lower: Pixels) -> Pixels:
    """Blends stored values, whose colours are not multiplied by their alpha."""
    opaque = np.iinfo(upper.dtype).max
    result = np.where(upper[..., -1:] == 0, lower, upper)
    mixed = (upper[..., -1] > 0) & (upper[..., -1] < opaque)
    above, below = upper[mixed].astype(float), lower[mixed].astype(float)
    through = below[:, -1:] * (1 - above[:, -1:] / opaque)
    alpha = above[:, -1:] + through
    colors = (above[:, :-1] * above[:, -1:] + below[:, :-1] * through) / alpha
    result[mixed] = np.rint(np.hstack([colors, alpha]))
    return result


def _frame(control: bytes, size: Size) -> ApngFrame:
    if len(control) != _CONTROL.size:
        raise damaged("a frame's header is malformed")
    _, width, height, left, top, disposal, blending = _CONTROL.unpack(control)
    if not (top < top + height <= size[0] and left < left + width <= size[1]):
        raise damaged("a frame lies outside the picture")
    if disposal > _RESTORE or blending > 1:
        raise damaged("a frame's header is malformed")
    return ApngFrame(Region(top, left, height, width), disposal, bool(blending), [])


def _content(input_file: InputFile, chunk: Chunk) -> bytes:
    content = chunk.read(input_file)
    if content is None:
        raise damaged(f"its {chunk.kind.decode()} chunk is corrupt")
    return content
