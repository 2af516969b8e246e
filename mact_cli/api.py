"""The library's functions on arrays and files. Each loads only the job that it runs."""

from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike, NDArray

from mact_cli.engine.methods import MethodOptions
from mact_cli.jobs.options import (
    ConvertRequest,
    InputOptions,
    OutputOptions,
    PathLike,
    TargetOptions,
)

if TYPE_CHECKING:
    from mact_cli.jobs.file_job import Report
    from mact_cli.jobs.files import Picture


def convert(
    pixels: ArrayLike,
    space: str = "lab",
    *,
    source: str = "rgb",
    degree: int | tuple[int, ...] | None = None,
    coefficients: PathLike | None = None,
    max_error: float | None = None,
    exact: bool = False,
    lut: str | None = None,
    rgb: PathLike | None = None,
    to_rgb: PathLike | None = None,
    white: str | None = None,
    from_white: str | None = None,
    input_max: float | None = None,
    threads: int | None = None,
    out: NDArray[Any] | None = None,
) -> Any:
    """Convert colours of shape (..., 3) to `space`, as float32 in true units.

    RGB comes as uint8, uint16 or floats on 0…1; the other spaces as floats in true units, named
    by `source`. The keywords mirror the options of `mact convert`. Channels past the third pass
    through, scaled to 0…1. For "rgb", an `out` of uint8 or uint16 gets rounded, clipped codes.
    A Dask array gives a lazy Dask array.

    >>> import numpy as np
    >>> convert(np.array([255, 0, 0], np.uint8)).round(2)
    array([53.24, 80.09, 67.2 ], dtype=float32)
    """
    from mact_cli.jobs.arrays import convert_array

    given = InputOptions.parse(source, from_white, rgb, input_max)
    methods = MethodOptions(degree, coefficients, max_error, exact, lut)
    target = TargetOptions.parse(space, methods, white, to_rgb)
    return convert_array(pixels, given, target, threads, out)


def delta_e(
    first: ArrayLike,
    second: ArrayLike,
    metric: str | int = "2000",
    *,
    exact: bool = False,
    threads: int | None = None,
) -> Any:
    """The difference between Lab colours of shape (..., 3): "76", "94", "2000" or "cmc".

    `first` is the reference, and the shapes broadcast. The result is float32, or float64 if
    `exact`. Dask arrays give a lazy Dask array.

    >>> round(float(delta_e([50, 2.6772, -79.7751], [50, 0, -82.7485])), 3)
    2.042
    """
    from mact_cli.jobs.arrays import array_differences

    return array_differences(first, second, metric, exact, threads)


def convert_file(
    input: PathLike,
    output: PathLike | None = None,
    space: str = "lab",
    *,
    source: str | None = None,
    degree: int | tuple[int, ...] | None = None,
    coefficients: PathLike | None = None,
    max_error: float | None = None,
    exact: bool = False,
    lut: str | None = None,
    rgb: PathLike | None = None,
    to_rgb: PathLike | None = None,
    white: str | None = None,
    from_white: str | None = None,
    input_max: float | None = None,
    depth: str | int | None = None,
    for_: str | None = None,
    compress: str | None = None,
    threads: int | None = None,
    max_pixels: int | None = None,
    force: bool = False,
    skip_existing: bool = False,
) -> "Report":
    """Convert one file, as `mact convert` does. The report's attributes are the JSON's keys."""
    from mact_cli.jobs.files import convert_one_file

    request = ConvertRequest(
        InputOptions.parse(source, from_white, rgb, input_max, max_pixels),
        TargetOptions.parse(
            space, MethodOptions(degree, coefficients, max_error, exact, lut), white, to_rgb
        ),
        OutputOptions.parse(depth, for_, compress, force, skip_existing),
    ).for_its_reader()
    return convert_one_file(input, output, request, threads)


def read(
    path: PathLike,
    *,
    page: int | None = None,
    source: str | None = None,
    input_max: float | None = None,
    max_pixels: int | None = None,
) -> "Picture":
    """Read an image in true units: RGB on 0…1, as stored; another space with its scaling undone.

    `page` picks one page of a stack, counted from 0.
    """
    from mact_cli.jobs.files import read_picture

    options = InputOptions.parse(source, input_max=input_max, max_pixels=max_pixels)
    return read_picture(path, page, options)
