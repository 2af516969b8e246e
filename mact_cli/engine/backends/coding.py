"""How the samples in a conversion's arrays encode its values: their order, scale and range."""

from typing import NamedTuple

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import OPENCV_LAB, Conversion

EXTRAS = 4  # the codes of extra channels come after those of four colours


class Coding(NamedTuple):
    opaque: float = 1.0  # extra channels, such as alpha, are divided by this
    # Integer output is value × scale + zero, rounded and clipped, with the bits of `flips` changed.
    scales: tuple[float, ...] = (1.0,) * 5
    zeros: tuple[float, ...] = (0.0,) * 5
    flips: tuple[int, ...] = (0,) * 5
    alpha: int = 0  # its place among the extra channels
    reads_bgr: bool = False
    writes_bgr: bool = False
    source_colors: int = 3  # the channels before the extra ones
    target_colors: int = 3


def coding_of(conversion: Conversion) -> Coding:
    target = SPACES[conversion.target.space]
    coding = Coding(
        conversion.extras_scale,
        alpha=conversion.alpha,
        reads_bgr=conversion.reads_bgr,
        writes_bgr=conversion.writes_bgr,
        source_colors=len(SPACES[conversion.from_spec.space].channels),
        target_colors=len(target.channels),
    )
    if not conversion.out_dtype.startswith("uint"):
        return coding
    top = int(np.iinfo(conversion.out_dtype).max)
    lines = [(float(top), 0.0, 0)] * (EXTRAS + 1)
    if conversion.opencv and target.name == "lab":
        lines[:3] = [(scale, zero, 0) for scale, zero in OPENCV_LAB]
    for channel, (step, zero, signed) in enumerate(conversion.codes):
        sign_bit = (top + 1) // 2 * signed
        lines[channel] = float(f"{1 / step:.15g}"), zero + sign_bit, sign_bit
    if not target.transforms and not target.colorimetric:  # in RGB they follow --output-max
        lines[EXTRAS] = lines[0]
    scales, zeros, flips = zip(*lines, strict=True)
    return coding._replace(scales=scales, zeros=zeros, flips=flips)


def code_range(conversion: Conversion) -> list[tuple[float, float]]:
    """The least and the greatest value that integer output holds, in each colour."""
    coding, top = coding_of(conversion), np.iinfo(conversion.out_dtype).max
    lines = zip(coding.scales[: coding.target_colors], coding.zeros, strict=False)
    return [(-zero / scale, (top - zero) / scale) for scale, zero in lines]
