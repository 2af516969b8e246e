"""Opens a file or an array as pages that can be measured in the same way."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.plan import make_plan
from mact_cli.engine.rendering import Rendering
from mact_cli.errors import MactError
from mact_cli.images import PageInfo, Pixels, Region, open_image
from mact_cli.jobs.array_checks import as_array, find_channels, is_on_gpu, is_picture
from mact_cli.jobs.array_options import ArrayOptions
from mact_cli.jobs.band_choice import in_band_order
from mact_cli.jobs.float_scale import check_float_scale
from mact_cli.jobs.options import InputOptions, choice
from mact_cli.jobs.pieces import readable
from mact_cli.jobs.sources import source_notices, source_pages

ToSpace = Callable[[Pixels], Pixels]  # converts stored pixels


class InputPage(NamedTuple):
    info: PageInfo
    spec: ColorSpec
    read_with_missing: Callable[[Region], tuple[Pixels, Pixels | None]]
    conversion: Callable[[ColorSpec], Conversion]
    release: Callable[[], None]

    def read(self, piece: Region) -> tuple[Pixels, Pixels | None]:
        """The pixels, one in each row, and which of them are missing or transparent.

        The second is None if the page can have no such pixels.
        """
        pixels, skipped = self.read_with_missing(piece)
        if "alpha" in self.info.extras:
            clear = ~(pixels[:, self.info.colors + self.info.extras.index("alpha")] > 0)
            skipped = clear if skipped is None else skipped | clear
        return pixels, skipped

    def under(self, rendering: Rendering) -> "InputPage":
        """The same page, read with another intent."""

        def conversion(target: ColorSpec) -> Conversion:
            return replace(self.conversion(target), connection=rendering.between(self.spec, target))

        return self._replace(conversion=conversion)

    def converter(self, target: ColorSpec | None) -> ToSpace:
        """The function gives a new float32 array, in which any extra channels follow the colour.

        With no target it only scales the stored values to 0…1.
        """
        if target is None:
            return lambda pixels: (pixels / self.info.maximum).astype(np.float32)
        run = make_plan(self.conversion(target)).run

        def convert(pixels: Pixels) -> Pixels:
            values = np.empty((len(pixels), 3 + len(self.info.extras)), np.float32)
            run(pixels, values)
            return values

        return convert


class ArrayInput(NamedTuple):
    """An array or a picture, and the keywords that say how it is laid out."""

    pixels: Any
    channel_axis: int | None = None
    order: str = "rgb"


def is_path(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


@contextmanager
def open_pages(
    given: str | ArrayInput, options: InputOptions, notices: list[str]
) -> Iterator[list[InputPage]]:
    if isinstance(given, ArrayInput):
        yield _array_pages(given, options)
        return
    with open_image(given, options.reading) as image:
        pages = source_pages(given, image, options)
        yield [
            InputPage(
                each.info,
                each.meaning.spec,
                each.read_with_missing,
                each.conversion,
                each.page.release,
            )
            for each in pages
        ]
        notices += [f"{given}: {notice}" for notice in source_notices(image, pages)]


def _array_pages(given: ArrayInput, options: InputOptions) -> list[InputPage]:
    if options.level:
        raise MactError("an array has no levels; leave out --level")
    colors, axis = given.pixels, given.channel_axis
    # The array means what it would to mact.convert, with the keywords that stats lacks left None.
    keywords: dict[str, Any] = dict.fromkeys(set(ArrayOptions._fields) - {"picture_white"})
    keywords |= {"space": "lab", "order": "rgb", "source": options.source or "rgb"}
    keywords |= {"rgb": options.rgb, "input_max": options.input_max}
    keywords["reference_white"] = options.rendering.reference_white
    meaning = ArrayOptions(**keywords)
    if is_picture(colors):
        (colors, meaning), axis = meaning.with_picture(colors), -1
    else:
        colors = as_array(colors)
    if is_on_gpu(colors):
        raise MactError("stats runs on the CPU; give the CuPy array's .get()")
    colors = np.moveaxis(colors, find_channels(colors, axis), -1)
    if colors.ndim > 4 or not colors.size:
        raise MactError(
            f"an array of shape {colors.shape} is not an image; give (height, width, channels), "
            "or (pages, height, width, channels)"
        )
    if options.from_white:
        meaning = meaning._replace(picture_white=options.from_white)
    to_lab = meaning.conversion(colors.dtype, None)
    source, bands = to_lab.source, options.bands
    extras = colors.shape[-1] - (4 if source.space == "cmyk" else 3)
    if extras < 0:
        raise MactError(f"an array of shape {colors.shape} is not CMYK; give it four channels")
    # As in a .npy file, one channel after the colours is alpha.
    has_alpha = extras == 1 and not (bands and 4 in bands)
    if choice(given.order, ("rgb", "bgr"), "--order") == "bgr":
        if bands or source.space != "rgb":
            raise MactError('order="bgr" is for RGB with no bands=; leave out order')
        bands = (3, 2, 1)
    height, width = (1, 1, *colors.shape)[-3:-1]
    info = PageInfo(height, width, source.space, to_lab.dtype, to_lab.maximum, "float")
    info = info._replace(extras=("alpha",) if has_alpha else ("other",) * extras)

    rendering = options.rendering._replace(reference_white=meaning.reference_white)

    def conversion(target: ColorSpec) -> Conversion:
        return replace(to_lab, target=target, connection=rendering.between(source, target))

    def read(page: Any, piece: Region) -> tuple[Pixels, Pixels | None]:
        top, left, rows, columns = piece
        part = page[top : top + rows, left : left + columns]
        part = in_band_order(part, -1, bands) if bands else part
        hidden = np.ma.getmask(part)
        pixels = np.ascontiguousarray(readable(np.asarray(np.ma.filled(part, 0)), info.dtype))
        if meaning.leaves_scale_open(colors.dtype):
            check_float_scale(pixels, -1, source.space)
        missing = None if hidden is np.ma.nomask else np.any(hidden, axis=-1).ravel()
        return pixels.reshape(rows * columns, -1), missing

    return [
        InputPage(info, source, partial(read, page), conversion, lambda: None)
        for page in colors[(None,) * (4 - colors.ndim)]
    ]
