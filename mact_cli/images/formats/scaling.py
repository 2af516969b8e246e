"""The codes of Lab in a TIFF."""

from mact_cli.color.samples import CodeScale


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
