"""The side files that are TIFFs: a .msk with a mask, and an .ovr with smaller levels."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

import numpy as np

from mact_cli.images.description import Pixels, ReadOptions, Region, Size
from mact_cli.images.failures import Refusal, damaged
from mact_cli.images.formats.tiff.directory import Directory, directories
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.rasters import FilteredRaster, Raster
from mact_cli.images.read.signatures import detect_format
from mact_cli.images.read.tiff.layout import Layout, read_layout
from mact_cli.images.read.tiff.masks import Masks
from mact_cli.images.read.tiff.segments import Segments


@contextmanager
def about_side(path: str) -> Iterator[None]:
    """Says that a fault is the side file's, and not the image's."""
    start = f"its side file {os.path.basename(path)}"
    try:
        yield
    except Refusal as error:
        raise Refusal(f"{start}: {error}, or move it away") from None
    except OSError as error:
        raise Refusal(
            f"{start} cannot be read ({error.strerror}); check its permissions, or move it away"
        ) from None


class SideTiff:
    """An open .msk or .ovr. Call its methods under `about_side`."""

    def __init__(self, path: str, options: ReadOptions, files: ExitStack) -> None:
        self.path, self._options = path, options
        self._file = files.enter_context(closing(InputFile(path)))
        if detect_format(self._file.head()) != "tiff":
            raise damaged("it is not a TIFF")
        self.chain = list(directories(self._file.read, self._file.size))

    def of_size(self, size: Size) -> Directory | None:
        return next((each for each in self.chain if each.page_size == size), None)

    def layout(self, directory: Directory) -> Layout:
        return read_layout(directory, self._file.size, self._options)

    def raster(self, layout: Layout) -> Raster:
        return SideRaster(Segments(self._file, self._options).raster(layout), self.path)

    def masks(self) -> Masks:
        return Masks(self._file, self.chain, self._options)


class SideRaster(FilteredRaster):
    """Names the side file if its pixels turn out to be damaged."""

    def __init__(self, inner: Raster, path: str) -> None:
        super().__init__(inner)
        self._path = path

    def read(self, region: Region) -> Pixels:
        with about_side(self._path):
            return self._inner.read(region)


class Shrunk(FilteredRaster):
    """A mask at a level's size, by nearest neighbour. It reads a row at a time, to hold little."""

    def __init__(self, inner: Raster, size: Size) -> None:
        super().__init__(inner)
        self.shape = inner.shape._replace(height=size[0], width=size[1])

    def read(self, region: Region) -> Pixels:
        full = self._inner.shape
        rows = _nearest(region.top, region.height, full.height, self.shape.height)
        columns = _nearest(region.left, region.width, full.width, self.shape.width)
        left, width = int(columns[0]), int(columns[-1] - columns[0]) + 1
        lines = (self._inner.read(Region(row, left, 1, width)) for row in rows.tolist())
        return np.stack([line[0, columns - left] for line in lines])


def _nearest(start: int, count: int, full: int, reduced: int) -> Pixels:
    centres = (np.arange(start, start + count) + 0.5) * (full / reduced)
    return np.minimum(centres.astype(np.int64), full - 1)
