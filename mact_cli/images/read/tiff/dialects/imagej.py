"""ImageJ's stacks and hyperstacks."""

import math
from typing import Any

import numpy as np

from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.dialects.contents import (
    Contents,
    Place,
    Series,
    WrongDescription,
    images_of,
    mark_of,
    plane_axes,
    wrong_description_notice,
)
from mact_cli.images.read.tiff.dialects.library import in_tifffile, read_summaries
from mact_cli.images.read.tiff.dialects.one_directory import check_plane_count, precedes_its_planes
from mact_cli.images.read.tiff.layout import Layout


def read_imagej(input_file: InputFile, first: Directory, layout: Layout) -> Contents:
    summaries = read_summaries(input_file)
    with in_tifffile(input_file, summaries, "imagej") as tiff:
        fields = tiff.imagej_metadata or {}
        try:
            (series,) = (each for each in tiff.series if each.kind == "imagej")
            sizes = plane_axes(series.axes, series.shape)
        except (ValueError, TypeError, AssertionError, ArithmeticError, WrongDescription):
            sizes = None  # the axes are unusable, but the count of planes may still be right
    places: list[Place] = [(each.offset, 0) for each in summaries if not each.is_reduced]
    count, first_planes = int(fields.get("images", len(places))), 1
    if len(places) == 1 and count > 1 and precedes_its_planes(first, layout):
        check_plane_count(input_file, layout, count)
        places, first_planes = [(first.offset, index) for index in range(count)], count
    described = math.prod(sizes.values()) if sizes is not None else 0
    if not described or count != len(places) or count % described:
        is_lost = len(places) > 1 and fields.get("channels", 1) != 1
        notices = (wrong_description_notice("ImageJ"),) if is_lost else ()
        return Contents(axes=fields, first_planes=first_planes, notices=notices)
    # tifffile's axes cover only the stated channels, slices and frames. Any more planes repeat
    # them.
    sizes = {"rest": count // described, **(sizes or {})}
    images, _ = images_of(places, sizes, layout.samples == 1)
    series_here = Series(images, _marks(fields.get("LUTs")))
    return Contents([series_here], axes=fields, first_planes=first_planes)


def _marks(tables: Any) -> tuple[str, ...]:
    """A mark for each channel, from ImageJ's look-up tables, which rise from black to a colour."""
    marks = []
    for table in tables if isinstance(tables, list) else []:
        if np.shape(table) != (3, 256):
            return ()
        rises = not table[:, 0].any() and (table[:, 1:] >= table[:, :-1]).all()
        marks.append(mark_of(table[:, -1].tolist()) if rises else "")
    return tuple(marks)
