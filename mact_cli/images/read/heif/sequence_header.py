"""What an AV1 or HEVC stream says of its own samples."""

from typing import NamedTuple

from mact_cli.images.description import Cicp

CENTRED = (0.5, 0.5)


class SequenceHeader(NamedTuple):
    """Each pair of numbers is for down and across."""

    height: int
    width: int
    bits: int
    shares: tuple[int, int] | None  # the pixels that share a sample of chroma; None for grey
    siting: tuple[float, float]  # from the first of those pixels to that sample
    cicp: Cicp
