"""The type and the integer codes in which a file stores its values."""

import math
from typing import Any

import numpy as np

from mact_cli.color.samples import CodeScale
from mact_cli.images.description import DEVICE_SPACES, ChannelRange, Output, OutputFormat
from mact_cli.images.formats.scaling import lab_scales
from mact_cli.images.write.limits import limits_of


def stored_dtype(file_format: OutputFormat, output: Output) -> np.dtype[Any]:
    """The type for the depth that was asked for, or for the format's deepest if it lacks that."""
    depths = limits_of(file_format, output.compression).depths
    depth = output.depth if output.depth in depths else depths[0]
    if (file_format, depth) == ("exr", "16"):
        return np.dtype("float16")
    return np.dtype("float32" if depth == "float" else f"uint{depth}")


def is_cielab(file_format: str, output: Output) -> bool:
    return file_format == "tiff" and output.space == "lab" and not is_in_planes(output)


def is_in_planes(output: Output) -> bool:
    """Whether each channel is a grey directory of its own, which gives it a name.

    Microscopy's programs show RGB as a picture only if its samples are together.
    """
    is_picture = output.space == "rgb" and (
        output.compression == "jpeg"
        or all(page.extras in ((), ("alpha",)) for page in output.pages)
    )
    return output.program == "imagej" or (output.is_ome and not is_picture)


def stored_scales(file_format: OutputFormat, output: Output) -> tuple[CodeScale, ...]:
    dtype = stored_dtype(file_format, output)
    if dtype.kind == "f":
        return (CodeScale(),) * len(output.channels)
    bits = 8 * dtype.itemsize
    if is_cielab(file_format, output):
        return lab_scales(bits)
    if output.space in DEVICE_SPACES:
        return (CodeScale(1 / (output.full_scale or 2**bits - 1)),) * len(output.channels)
    return tuple(_spread(channel, 2**bits - 1) for channel in output.channels)


def _spread(channel: ChannelRange, top: int) -> CodeScale:
    """Spreads a channel's range over the codes 0 to `top`."""
    if channel.low == 0:
        return CodeScale(channel.high / top)
    # The step is a little larger than it need be, so that zero can fall exactly on a code and greys
    # stay neutral.
    step = (channel.high - channel.low) / (top - 1)
    return CodeScale(step, math.ceil(-channel.low / step))
