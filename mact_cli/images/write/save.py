"""Picks the writer for an output's name."""

import os
from collections.abc import Callable
from typing import Literal

from mact_cli.images.description import OrderedMap, Output, Pixels, Record, Region
from mact_cli.images.failures import PathLike, failure, writing
from mact_cli.images.write.encoder import Encoder
from mact_cli.images.write.output_file import check_room
from mact_cli.images.write.quantising import stored_dtype, stored_scales

OutputFormat = Literal["tiff", "png", "npy"]

_FORMATS: dict[str, OutputFormat] = {".tif": "tiff", ".tiff": "tiff", ".png": "png", ".npy": "npy"}


def output_format(path: PathLike) -> OutputFormat:
    name = os.fspath(path).lower()
    for suffix, file_format in _FORMATS.items():
        if name.endswith(suffix):
            return file_format
    raise failure(path, "mact cannot write this kind of file; end the name in .tif, .png or .npy")


def quantisation_steps(path: PathLike, output: Output) -> tuple[float, float, float]:
    """The size of one code in each channel, in true units; 0 for floats."""
    file_format = output_format(path)
    if stored_dtype(file_format, output).kind == "f":
        return 0.0, 0.0, 0.0
    first, second, third = stored_scales(file_format, output)
    return first.step, second.step, third.step


def write_image(
    path: PathLike,
    output: Output,
    produce: Callable[[int, Region], Pixels],
    finish: Callable[[int], Record],
    run: OrderedMap = map,
) -> None:
    """Writes the image whole or not at all.

    `produce(page, region)` is called through `run`, and its result may be overwritten. `finish`
    is given the number of pixels that integer codes could not hold: first 0, to size the record,
    and at the end the true count.
    """
    file_format = output_format(path)
    if output.reader and file_format != "tiff":
        raise failure(path, f"--for {output.reader} writes a TIFF; end the name in .tif")
    encoder = Encoder(path, file_format, output, produce, finish, run)
    is_compressed = file_format == "png" or (file_format == "tiff" and output.compression != "none")
    with writing(path):
        check_room(path, encoder.pixel_bytes, is_compressed)
        if file_format == "tiff":
            from mact_cli.images.write.tiff import write_tiff

            write_tiff(encoder)
        elif file_format == "png":
            from mact_cli.images.write.png import write_png

            write_png(encoder)
        else:
            from mact_cli.images.write.npy import write_npy

            write_npy(encoder)
