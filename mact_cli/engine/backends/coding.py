"""How the samples in a conversion's arrays encode its values: their order, scale and range."""

from typing import NamedTuple

import numpy as np

from mact_cli.color.rgb import MatrixSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import OPENCV_LAB, Conversion
from mact_cli.engine.route import SRGB_TOE_SLOPE, light_noise


class Coding(NamedTuple):
    full_scale: float = 1.0  # extra channels, such as alpha, are divided by this
    lowest: float = 0.0  # a value past these counts as clipped by integer output
    highest: float = 1.0
    scales: tuple[float, ...] = (1.0, 1.0, 1.0)  # integer output is value × scale + zero, rounded
    zeros: tuple[float, ...] = (0.0, 0.0, 0.0)
    reads_bgr: bool = False
    writes_bgr: bool = False
    source_colors: int = 3  # the channels before the extra ones
    target_colors: int = 3


def coding_of(conversion: Conversion) -> Coding:
    from_spec, target = conversion.from_spec, conversion.target
    coding = Coding(
        conversion.full_scale,
        reads_bgr=conversion.reads_bgr,
        writes_bgr=conversion.writes_bgr,
        source_colors=len(SPACES[from_spec.space].channels),
        target_colors=len(SPACES[target.space].channels),
    )
    if not conversion.out_dtype.startswith("uint"):
        return coding
    if target.space == "lab":
        scales, zeros = zip(*OPENCV_LAB, strict=True)
        return coding._replace(lowest=-128.5, highest=127.5, scales=scales, zeros=zeros)
    # A value that is outside 0…1 by only half a code, or by rounding error, is not clipped.
    top, noise = float(np.iinfo(conversion.out_dtype).max), light_noise(conversion)
    below = above = max(0.5 / top, SRGB_TOE_SLOPE * noise)
    if isinstance(target.device, MatrixSpace) and from_spec != target:
        curves = set(target.device.curves)
        below = max(below, *(float(curve.inverse()(np.array(noise))) for curve in curves))
    return coding._replace(lowest=-below, highest=1 + above, scales=(top, top, top))
