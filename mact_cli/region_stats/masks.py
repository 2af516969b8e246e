"""A mask or label image, from a file or an array, and which of its pages serves which."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

import numpy as np

from mact_cli.errors import MactError
from mact_cli.images import Image, PageInfo, Pixels, ReadOptions, open_image
from mact_cli.region_stats.labels import Labels, MaskPage, labels_of
from mact_cli.region_stats.mask_files import mask_page, piece_of
from mact_cli.request import Request


class Mask:
    """It has one page, which serves for all of an image's pages, or a page for each."""

    def __init__(
        self, title: str, pages: list[Callable[[], MaskPage]], in_color: "Mask | None" = None
    ) -> None:
        self.title, self._pages, self._in_color = title, pages, in_color
        self.notices: list[str] = []
        self._last: tuple[int, Labels] | None = None

    @property
    def is_a_stack(self) -> bool:
        return len(self._pages) > 1

    def suited_to(self, info: PageInfo) -> "Mask":
        """An array's last axis of 3 or 4 holds colours, unless the image is just so wide."""
        if self._in_color is None:
            return self
        return self if self._pages[0]().info[:2] == info[:2] else self._in_color

    def part(self, pages: tuple[int, int | None] | None) -> "Mask":
        """For --pages. A mask that has just so many pages was drawn for those."""
        first, after = pages or (0, None)
        is_whole = (
            self.is_a_stack and len(self._pages) > first and after != first + len(self._pages)
        )
        return Mask(self.title, self._pages[first:after]) if pages and is_whole else self

    def layout(self, page: int, pages: int, info: PageInfo) -> Labels:
        if len(self._pages) not in (1, pages):
            raise MactError(
                f"it has {pages} page{'s' * (pages > 1)} and {self.title} has {len(self._pages)}; "
                "give a mask of one page, or with one for each"
            )
        page = page if self.is_a_stack else 0
        if self._last is None or self._last[0] != page:
            self._last = page, labels_of(self._pages[page]())
            self.notices += filter(None, [self._last[1].notice])
        labels = self._last[1]
        if labels.info[:2] == info[:2]:
            return labels
        if not _is_smaller_copy(labels.info, info):
            raise MactError(
                f"it is {info.width}×{info.height} and {self.title} is {labels.info.width}×"
                f"{labels.info.height}; give a mask of the image's size, or a smaller one of its "
                "proportions"
            )
        return labels.enlarged(info)


def _is_smaller_copy(small: PageInfo, large: PageInfo) -> bool:
    """Whether one scale gives both of its sides, if they are rounded down, to nearest, or up."""
    (height, width), (full_height, full_width) = small[:2], large[:2]
    if height > full_height or width > full_width:
        return False
    return any(
        (height + low) / full_height <= (width + low + 1) / full_width
        and (width + low) / full_width <= (height + low + 1) / full_height
        for low in (0, -0.5, -1)
    )


def mask_from_array(given: Any) -> Mask:
    labels = _as_array(given)
    is_color = labels.ndim in (3, 4) and labels.shape[-1] in (3, 4)
    if labels.dtype.kind not in "buif" or not labels.size or not (is_color or 0 < labels.ndim < 4):
        raise MactError(
            "mask= takes a path, or an array of whole numbers or booleans with the image's shape, "
            "and either no axis for channels or a last one for RGB"
        )
    if labels.ndim == 4:
        return _array_mask(labels)
    return _array_mask(labels[..., None], _array_mask(labels) if is_color else None)


def _as_array(given: Any) -> Pixels:
    try:
        labels = np.asarray(np.ma.filled(given, 0))
        # NumPy makes floats of a list of Python's integers if only some are above 2^63.
        if isinstance(given, list | tuple) and labels.dtype.kind == "f":
            exact = np.array(given, object)
            if all(isinstance(each, int | np.integer) and each >= 0 for each in exact.flat):
                return exact.astype(np.uint64)
    except (TypeError, ValueError):
        return np.empty(0)
    return labels


def _array_mask(samples: Pixels, in_color: Mask | None = None) -> Mask:
    pages = samples[(None,) * (4 - samples.ndim)]
    return Mask("the mask", [partial(_array_page, page) for page in pages], in_color)


def _array_page(samples: Pixels) -> MaskPage:
    height, width, channels = samples.shape
    if channels == 4:
        samples = np.where(samples[..., 3:] > 0, samples[..., :3], 0)
    info = PageInfo(height, width, "grey", "uint8", 1, "8")
    return MaskPage("the mask", info, partial(piece_of, samples))


@contextmanager
def open_mask(path: str, request: Request) -> Iterator[Mask]:
    with ExitStack() as stack:
        reading = ReadOptions(max_pixels=request.max_pixels)
        image = stack.enter_context(_open(path, reading))
        if request.level:
            # If the mask has no such level, it was probably drawn at that level's size.
            with suppress(MactError):
                image = stack.enter_context(_open(path, reading._replace(level=request.level)))
        pages = range(len(image.pages))
        yield Mask(f"the mask {path}", [partial(_file_page, path, image, each) for each in pages])


def _open(path: str, reading: ReadOptions) -> Image:
    try:
        return open_image(path, reading)
    except MactError:  # signed and 64-bit integers are refused without an --input-max
        return open_image(path, reading._replace(input_max=1))


def _file_page(path: str, image: Image, number: int) -> MaskPage:
    if number:
        image.pages[number - 1].release()
    return mask_page(path, image, number)
