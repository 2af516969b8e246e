"""Stacks whose planes all follow one directory, as ImageJ, MetaMorph and tifffile may write."""

from mact_cli.images.failures import Refusal, truncated
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.layout import Layout

# Each page costs memory, however small it is. So beyond this many planes, the file must be large
# enough to justify them.
_FREE_PLANES = 1 << 15
_BYTES_FOR_A_PLANE = 256


def precedes_its_planes(directory: Directory, layout: Layout) -> bool:
    """Whether uncompressed pixels follow the directory, as in a stack with only one directory.

    A single page that libtiff extracted still has the stack's description, but its directory comes
    after its pixels.
    """
    return layout.is_plain and layout.depth == 1 and directory.offset < layout.offsets[0]


def check_plane_count(input_file: InputFile, layout: Layout, planes: int) -> None:
    """Refuses a count of planes that the file cannot hold, or that would exhaust memory."""
    if int(layout.offsets.min()) + planes * int(layout.lengths.sum()) > input_file.size:
        raise truncated("the stack")
    if planes > _FREE_PLANES + input_file.size // _BYTES_FOR_A_PLANE:
        raise Refusal(f"it claims {planes} pages of a few pixels each; save it with fewer pages")
