"""What the decoders of video have in common."""

import io
import os
from collections.abc import Generator
from typing import Any, NamedTuple, Protocol

from mact_cli.images.description import Peak, Pixels
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.read.input_file import InputFile
from mact_cli.options import opt

UNSTATED = 2  # in each of H.273's codes


class FrameFacts(NamedTuple):
    """What a file says about a frame. Nothing here is assumed."""

    height: int
    width: int
    bits: int
    shares: tuple[int, int] | None  # the pixels that share a sample of chroma; None for grey
    is_rgb: bool = False
    has_alpha: bool = False
    siting: str | None = None  # of the chroma, by FFmpeg's name for it
    is_full: bool | None = None
    matrix: int = UNSTATED
    primaries: int = UNSTATED
    transfer: int = UNSTATED
    icc: bytes | None = None
    peak: Peak | None = None
    orientation: Orientation = Orientation()
    margins: tuple[int, ...] = (0, 0, 0, 0)  # that are not shown: left, right, top and bottom


class Frame(NamedTuple):
    number: int
    time: float | None  # in seconds from the clip's first frame
    planes: list[Pixels]  # luma, Cb and Cr, or green, blue and red, or grey; and then any alpha
    facts: FrameFacts
    is_interlaced: bool


class Clip(Protocol):
    """Frames are numbered from 0, in the order in which they are shown."""

    notices: list[str]
    likely_count: int  # of its frames, for a progress bar; 0 if nothing tells

    @property
    def is_quick_to_count(self) -> bool: ...

    def frames(self, first: int, after: int | None) -> Generator[Frame, None, None]:
        """Where the clip is damaged or cut short, it raises a refusal that names the frame."""

    def count(self, most: int | None) -> int:
        """How many frames it has, without looking beyond the `most`."""


def cut_short(number: int) -> Refusal:
    return Refusal(f"the file is cut short at frame {number}; copy or download it again")


def undecodable(number: int, cause: str) -> Refusal:
    before = f", or read what comes before with {opt.PAGES(f':{number}')}" if number else ""
    return Refusal(f"frame {number} cannot be decoded ({cause}); restore the file{before}")


class Cursor(io.RawIOBase):
    """An open input as a stream with a position of its own, so that two passes can overlap."""

    def __init__(self, input_file: InputFile) -> None:
        self._file, self._place = input_file, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._place = max(0, offset + (0, self._place, self._file.size)[whence])
        return self._place

    def readinto(self, buffer: Any) -> int:
        part = memoryview(buffer)[: max(0, self._file.size - self._place)]
        self._file.fill(part, self._place)
        self._place += len(part)
        return len(part)
