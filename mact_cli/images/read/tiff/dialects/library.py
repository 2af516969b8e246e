"""Opens a file in tifffile, with guards.

tifffile trusts what it reads, so a damaged file could make it loop or use a great deal of memory.
"""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from mact_cli.images.failures import damaged, no_warnings, silence_logger
from mact_cli.images.formats.tiff.directory import Directory, directories
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.dialects.contents import Place, WrongDescription

if TYPE_CHECKING:
    import tifffile

# tifffile's dialects. All but the wanted one are switched off, as some would open other files or
# invent pages.
_KINDS = (
    *("avs", "bif", "eer", "fluoview", "imagej", "lsm", "mdgel", "mmstack", "ndpi", "ndtiff"),
    *("nih", "ome", "philips", "qpi", "scanimage", "scn", "shaped", "sis", "stk", "svs", "uniform"),
)


class DirectorySummary(NamedTuple):
    """The few facts about each directory that the dialects need."""

    offset: int
    height: int
    width: int
    samples: int
    is_reduced: bool


def summary_of(directory: Directory) -> DirectorySummary:
    return DirectorySummary(
        directory.offset,
        *directory.page_size,
        directory.integer(Tag.SAMPLES, 1),
        directory.is_reduced,
    )


def read_summaries(input_file: InputFile) -> list[DirectorySummary]:
    return [summary_of(directory) for directory in directories(input_file.read, input_file.size)]


class _Excerpt(io.RawIOBase):
    """A view of the file whose chain of directories starts at `first` and ends at `last`.

    It patches those two pointers as they are read, so the chain cannot loop.
    """

    def __init__(self, input_file: InputFile, first: int, last: int) -> None:
        self._input_file = input_file
        self._position = 0
        # How many more bytes may be read. Directories that overlap or share their values could make
        # tifffile read far more than the file holds.
        self.allowance = 8 * input_file.size + (1 << 20)
        head = input_file.head()
        order: Any = "little" if head[:2] == b"II" else "big"
        count, entry, pointer = (8, 20, 8) if b"+" in head[2:4] else (2, 12, 4)
        tags = int.from_bytes(input_file.read(last, count), order)
        self._patches = {
            # The header's pointer is at offset 4 or 8: its size.
            pointer: first.to_bytes(pointer, order),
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
    input_file: InputFile,
    summaries: Sequence[DirectorySummary],
    kind: str,
    ome_xml: str | None = None,
) -> Iterator["tifffile.TiffFile"]:
    """Opens these directories in one dialect. An error in the block is a `WrongDescription`."""
    import tifffile

    silence_logger("tifffile")
    excerpt: Any = _Excerpt(input_file, summaries[0].offset, summaries[-1].offset)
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
            raise WrongDescription from error
    if excerpt.allowance < 0:
        raise damaged("its directories overlap")


def places_of(series: "tifffile.TiffPageSeries") -> list[Place | None]:
    """Each plane of a series, or None for one that is in another file."""
    return [None if page is None else (page.offset, 0) for page in series]
