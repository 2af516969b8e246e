"""Regions from a mask or label image, in which each value but 0 marks one region."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

import numpy as np

from mact_cli.errors import MactError
from mact_cli.images import Image, Page, PageInfo, Pixels, ReadOptions, Region, open_image, regions
from mact_cli.region_stats.layouts import RegionLayout, label_runs, runs_from
from mact_cli.request import Request

LONGEST_LOOKUP = 1 << 22  # the most entries in a table of labels; past it, they are bisected
_PNG_DEPTH_AT = 24  # the offset of the bit depth and colour type in a PNG


class _MaskInColor(MactError):
    """It can still be used if it has a palette."""


class Labels(RegionLayout):
    """The regions of one page of a mask."""

    def __init__(self, title: str, info: PageInfo, read: Callable[[Region], Pixels]) -> None:
        self.title, self.size, self.read_beside, self._read = title, _size(info), (info,), read
        values = self._values = self._distinct_values(info)
        self.names = list(map(str, values[values != 0].tolist()))
        self._regions = np.where(values == 0, -1, (values != 0).cumsum() - 1)
        self._lookup = None
        if (span := int(values[-1]) - int(values[0])) < LONGEST_LOOKUP:
            self._lookup = np.empty(span + 1, np.int32)
            self._lookup[values - values[0]] = self._regions

    def _label_runs(self, piece: Region) -> tuple[Pixels, Pixels]:
        labels = self._read(piece)
        starts, values = label_runs(np.nan_to_num(labels) if labels.dtype.kind == "f" else labels)
        if values.dtype.kind == "f" and (odd := (values % 1 != 0) | (abs(values) > 2**53)).any():
            raise MactError(
                f"{self.title}: it holds {values[odd][0]:g}, and a mask's values are whole "
                "numbers; threshold or round it"
            )
        return starts, values if values.dtype == np.uint64 else values.astype(np.int64)

    def _distinct_values(self, info: PageInfo) -> Pixels:
        """Merges the pieces' values from time to time, so that memory stays small."""
        found, waiting = [], 0
        for piece in regions([info]):
            found.append(np.unique(self._label_runs(piece)[1]))
            waiting += len(found[-1])
            if waiting > len(found[0]) + (1 << 18):
                found, waiting = [np.unique(np.concatenate(found))], 0
        return np.unique(np.concatenate(found))

    def runs(self, piece: Region) -> Pixels:
        starts, values = self._label_runs(piece)
        if self._lookup is None:
            found = self._regions[np.searchsorted(self._values, values)]
        else:
            found = self._lookup[values - self._values[0]]
        return runs_from(starts, found, piece.height * piece.width)


def _size(info: PageInfo) -> str:
    return f"{info.width}×{info.height}"


class Mask:
    """It has one page, which serves for all of an image's pages, or a page for each."""

    def __init__(self, title: str, pages: list[Callable[[], Labels]], notice: str = "") -> None:
        self.title, self._pages, self.notice = title, pages, notice
        self._last: tuple[int, Labels] | None = None

    @property
    def is_a_stack(self) -> bool:
        return len(self._pages) > 1

    def part(self, pages: tuple[int, int | None] | None) -> "Mask":
        """For --pages. A mask that has just so many pages was drawn for those."""
        first, after = pages or (0, None)
        is_whole = (
            self.is_a_stack and len(self._pages) > first and after != first + len(self._pages)
        )
        return (
            Mask(self.title, self._pages[first:after], self.notice) if pages and is_whole else self
        )

    def layout(self, page: int, pages: int, info: PageInfo) -> Labels:
        if len(self._pages) not in (1, pages):
            raise MactError(
                f"it has {pages} page{'s' * (pages > 1)} and {self.title} has {len(self._pages)}; "
                "give a mask of one page, or with one for each"
            )
        page = page if self.is_a_stack else 0
        if self._last is None or self._last[0] != page:
            self._last = page, self._pages[page]()
        labels = self._last[1]
        if labels.size != _size(info):
            raise MactError(
                f"it is {_size(info)} and {self.title} is {labels.size}; "
                "give a mask of the image's size"
            )
        return labels


def mask_from_array(given: Any) -> Mask:
    try:
        labels = np.asarray(np.ma.filled(given, 0))
    except (TypeError, ValueError):
        labels = np.empty(0)
    if labels.dtype.kind not in "buif" or not 1 <= labels.ndim <= 3 or not labels.size:
        raise MactError(
            "mask= takes a path, or an array of whole numbers or booleans with the image's shape "
            "and no axis for channels"
        )
    pages = labels[(None,) * (3 - labels.ndim)]
    return Mask("the mask", [partial(_array_labels, "the mask", page) for page in pages])


def _array_labels(title: str, labels: Pixels) -> Labels:
    def read(piece: Region) -> Pixels:
        return labels[piece.top :, piece.left :][: piece.height, : piece.width]

    return Labels(title, PageInfo(len(labels), labels.shape[1], "grey", "uint8", 1, "8"), read)


@contextmanager
def open_mask(path: str, request: Request) -> Iterator[Mask]:
    with ExitStack() as stack:
        reading = ReadOptions(max_pixels=request.max_pixels)
        image = stack.enter_context(_open(path, reading))
        if request.level:
            # If the mask has no such level, it was probably drawn at that level's size.
            with suppress(MactError):
                image = stack.enter_context(_open(path, reading._replace(level=request.level)))
        lossy = f"{path}: JPEG adds stray values, each of which becomes a region; save it as a PNG"
        pages: list[Callable[[], Labels]] = [
            partial(_file_labels, path, image, number) for number in range(len(image.pages))
        ]
        yield Mask(f"the mask {path}", pages, lossy if image.format == "jpeg" else "")


def _open(path: str, reading: ReadOptions) -> Image:
    try:
        return open_image(path, reading)
    except MactError:  # signed and 64-bit integers are refused without an --input-max
        return open_image(path, reading._replace(input_max=1))


def _file_labels(path: str, image: Image, number: int) -> Labels:
    page = image.pages[number]
    if number:
        image.pages[number - 1].release()
    read = partial(_read_labels, path, page, _png_gain(path) if image.format == "png" else 1)
    try:
        return Labels(path, page.info, read)
    except _MaskInColor:
        if (indices := _palette_indices(path, number)) is None:
            raise
        return _array_labels(path, indices)


def _read_labels(path: str, page: Page, gain: int, piece: Region) -> Pixels:
    pixels, info = page.read(piece), page.info
    labels = pixels[..., 0]
    if "alpha" in info.extras:
        labels = np.where(pixels[..., info.colors + info.extras.index("alpha")] > 0, labels, 0)
    if info.model != "grey" and (pixels[..., 1 : info.colors] != pixels[..., :1]).any():
        raise _MaskInColor(
            f"{path}: it is in colour, and a mask has one value a pixel; "
            "save it in grey or with a palette"
        )
    return labels // gain if gain > 1 else labels


def _png_gain(path: str) -> int:
    """The factor by which the decoder multiplies greys of 1, 2 and 4 bits, to fill 8."""
    with open(path, "rb") as file:
        file.seek(_PNG_DEPTH_AT, os.SEEK_SET)
        depth, color_type = file.read(2)
    return 255 // ((1 << depth) - 1) if color_type == 0 and depth < 8 else 1


def _palette_indices(path: str, page: int) -> Pixels | None:
    """A label image's palette only makes it visible: the labels are the indices."""
    from PIL import Image as Pillow
    from PIL import ImageOps

    with suppress(OSError, ValueError, EOFError, Pillow.DecompressionBombError):  # noqa: SIM117
        with Pillow.open(path) as picture:
            picture.seek(page)
            if picture.mode == "P":
                return np.asarray(ImageOps.exif_transpose(picture))
    return None
