"""DotRange: the codes of no ink and of full ink (TIFF 6.0, section 16)."""

from mact_cli.images.failures import damaged
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.read.sample_decoding import DotRange
from mact_cli.images.read.tiff.layout import Layout

_DOT_RANGE = 336
_INKS = 4


def read_dot_range(directory: Directory, layout: Layout) -> DotRange | None:
    """None where the inks take the whole range of their codes."""
    codes = directory.numbers(_DOT_RANGE)
    if not any(codes) or layout.packing.kind != "u":
        return None
    codes = codes * _INKS if len(codes) == 2 else codes[: 2 * _INKS]
    maximum = 2**layout.packing.bits - 1
    # Some writers give 0 and 255 whatever the depth.
    if codes in ([0, maximum] * _INKS, [0, 255] * _INKS):
        return None
    empty, full = codes[::2], codes[1::2]
    if len(codes) != 2 * _INKS or any(a == b for a, b in zip(empty, full, strict=True)):
        raise damaged("its DotRange is malformed")
    return DotRange(empty, full, maximum)
