"""Converts or reads one file for the library."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import white_name
from mact_cli.engine.threads import thread_count
from mact_cli.errors import MactError
from mact_cli.images import open_image, regions
from mact_cli.jobs.batch import Batch
from mact_cli.jobs.discovery import FilePair, default_output
from mact_cli.jobs.file_job import Report
from mact_cli.jobs.missing import mark_missing
from mact_cli.jobs.options import (
    ConvertRequest,
    InputOptions,
    PathLike,
)
from mact_cli.jobs.sources import SourcePage


@dataclass(frozen=True, kw_only=True, eq=False)
class Picture:
    """What `read` returns."""

    pixels: NDArray[np.float32]  # true units, upright; (h, w, c), or (pages, h, w, c)
    space: str  # "rgb" (greys too), "cmyk", or the name of another space
    white: str | None
    rgb: str | None  # the RGB space of the values, or the one that they came from


def _path(path: Any) -> str:
    try:
        return os.fsdecode(path)
    except TypeError:
        raise MactError(f"{type(path).__name__} is not a path; give a file's name") from None


def convert_one_file(
    input: PathLike, output: PathLike | None, request: ConvertRequest, threads: int | None
) -> Report:
    """The work of `mact.convert_file`."""
    path = _path(input)
    destination = default_output(path, request.target.space) if output is None else _path(output)
    return Batch([FilePair(path, destination)], request, thread_count(threads)).convert(0)


def read_picture(path: PathLike, page: int | None, options: InputOptions) -> Picture:
    """The work of `mact.read`."""
    name = _path(path)
    with open_image(name, options.reading) as image:
        is_index = isinstance(page, int | np.integer)
        if page is not None and not (is_index and 0 <= page < len(image.pages)):
            raise MactError(f"{name}: it has no page {page!r}; give 0…{len(image.pages) - 1}")
        chosen = image.pages if page is None else [image.pages[page]]
        pages = [SourcePage(name, image, each, options) for each in chosen]
        if len({_shape(each) for each in pages}) > 1:
            raise MactError(f"{name}: its pages differ in shape; read one at a time with page=")
        if len({each.meaning.spec for each in pages}) > 1:
            raise MactError(f"{name}: its pages differ in space; read one at a time with page=")
        pixels = np.empty((len(pages), *_shape(pages[0])), np.float32)
        for each, whole in zip(pages, pixels, strict=True):
            for region in regions([each.info]):
                top, left, height, width = region
                part = whole[top : top + height, left : left + width]
                values, missing = each.read_with_missing(region)
                part[...] = values.reshape(part.shape)
                part /= each.info.maximum
                if missing is not None:
                    mark_missing(part, missing.reshape(height, width), each.info)
            each.page.release()
    meaning = pages[0].meaning
    space = meaning.spec.space
    has_white = space != "cmyk" and SPACES[space].colorimetric
    return Picture(
        pixels=pixels if len(pages) > 1 else pixels[0],
        space=space,
        white=white_name(meaning.spec.white) if has_white else None,
        rgb=meaning.rgb,
    )


def _shape(page: SourcePage) -> tuple[int, int, int]:
    colors = 4 if page.info.model == "cmyk" else 3
    return page.info.height, page.info.width, colors + len(page.info.extras)
