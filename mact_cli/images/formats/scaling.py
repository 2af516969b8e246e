"""How integer codes stand for true values."""

from typing import NamedTuple


class CodeScale(NamedTuple):
    """A channel's true value is (code − zero) × step."""

    step: float = 1.0
    zero: float = 0
    signed: bool = False  # the code is in two's complement


def lab_scales(bits: int, icc_encoding: bool = False) -> tuple[CodeScale, CodeScale, CodeScale]:
    """The scales of L, a and b in TIFF's CIELab, or in its ICCLab, whose a and b are unsigned."""
    unit = 2 ** (bits - 8)
    if icc_encoding:
        return (
            CodeScale(100 / (255 * unit)),
            CodeScale(1 / unit, 128 * unit),
            CodeScale(1 / unit, 128 * unit),
        )
    return (
        CodeScale(100 / (2**bits - 1)),
        CodeScale(1 / unit, 0, True),
        CodeScale(1 / unit, 0, True),
    )
