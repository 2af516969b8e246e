"""Opens a file in tifffile, which trusts what it reads, so that it can do no harm."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from mact_cli.images.failures import damaged, no_warnings, silence_logger
from mact_cli.images.formats.tiff.directory import Directory, directories
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.dialects.contents import Misfit, Place

if TYPE_CHECKING:
    import tifffile

# All but one are switched off. Some would open other files, or invent pages.
_KINDS = (
    *("avs", "bif", "eer", "fluoview", "imagej", "lsm", "mdgel", "mmstack", "ndpi", "ndtiff"),
    *("nih", "ome", "philips", "qpi", "scanimage", "scn", "shaped", "sis", "stk", "svs", "uniform"),
)


class Outline(NamedTuple):
    """The little that is kept of each directory while the dialect is read."""

    offset: int
    height: int
    width: int
    samples: int
    is_reduced: bool


def outline_of(directory: Directory) -> Outline:
    return Outline(
        directory.offset,
        directory.integer(Tag.HEIGHT, 0),
        directory.integer(Tag.WIDTH, 0),
        directory.integer(Tag.SAMPLES, 1),
        bool(directory.integer(Tag.NEW_SUBFILE_TYPE, 0) & 1)
        or directory.integer(Tag.SUBFILE_TYPE, 1) == 2,
    )


def read_outlines(input_file: InputFile) -> list[Outline]:
    return [outline_of(directory) for directory in directories(input_file.read, input_file.size)]


class _Excerpt(io.RawIOBase):
    """The file as if its directories ran from `first` to `last`, so that they cannot loop."""

    def __init__(self, input_file: InputFile, first: int, last: int) -> None:
        self._input_file = input_file
        self._position = 0
        # Directories may overlap or share their values, and so cost far more than the file.
        self.allowance = 8 * input_file.size + (1 << 20)
        head = input_file.head()
        order: Any = "little" if head[:2] == b"II" else "big"
        count, entry, pointer = (8, 20, 8) if b"+" in head[2:4] else (2, 12, 4)
        tags = int.from_bytes(input_file.read(last, count), order)
        self._patches = {
            pointer: first.to_bytes(pointer, order),  # the header's pointer lies at its own size
            last + count + tags * entry: bytes(pointer),
        }
        self._size = max(input_file.size, max(self._patches) + pointer)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        self._position = max(0, offset + (0, self._position, self._size)[whence])
        return self._position

    def read(self, size: int = -1, /) -> bytes:
        start = min(self._position, self._size)
        stop = self._size if size < 0 else min(start + size, self._size)
        self.allowance -= stop - start + 1
        if self.allowance < 0:
            raise ValueError
        held = min(stop, self._input_file.size) - start
        data = bytearray(self._input_file.read(start, held) if held > 0 else b"")
        data += bytes(stop - start - len(data))
        for place, patch in self._patches.items():
            low, high = max(start, place), min(stop, place + len(patch))
            if low < high:
                data[low - start : high - start] = patch[low - place : high - place]
        self._position = stop
        return bytes(data)

    def readinto(self, buffer: Any, /) -> int:
        view = memoryview(buffer).cast("B")
        data = self.read(len(view))
        view[: len(data)] = data
        return len(data)


@contextmanager
def in_tifffile(
    input_file: InputFile, outlines: Sequence[Outline], kind: str, ome_xml: str | None = None
) -> Iterator["tifffile.TiffFile"]:
    """Those directories, read in one dialect. Whatever tifffile stumbles over is a misfit."""
    import tifffile

    silence_logger("tifffile")
    excerpt: Any = _Excerpt(input_file, outlines[0].offset, outlines[-1].offset)
    flags: dict[str, Any] = {f"is_{each}": each == kind for each in _KINDS}
    try:
        with (
            no_warnings(),
            tifffile.TiffFile(excerpt, name="image.tif", omexml=ome_xml, **flags) as tiff,
        ):
            yield tiff
    except (OSError, MemoryError):
        raise
    except Exception as error:
        if excerpt.allowance >= 0:
            raise Misfit from error
    if excerpt.allowance < 0:
        raise damaged("its directories overlap")


def places_of(series: "tifffile.TiffPageSeries") -> list[Place | None]:
    return [None if page is None else (page.offset, 0) for page in series]
