"""Stacks whose planes all follow one directory, as ImageJ, MetaMorph and tifffile may write."""

from mact_cli.images.failures import Refusal, truncated
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.layout import Layout

# Each page costs memory however small it is, so a long stack needs a file to match.
_FREE_PLANES = 1 << 15
_BYTES_FOR_A_PLANE = 256


def leads_its_planes(directory: Directory, layout: Layout) -> bool:
    """A page that libtiff has extracted keeps the description, but its directory comes last."""
    return layout.is_plain and layout.depth == 1 and directory.offset < layout.offsets[0]


def check_room(input_file: InputFile, layout: Layout, planes: int) -> None:
    if int(layout.offsets.min()) + planes * int(layout.lengths.sum()) > input_file.size:
        raise truncated("the stack")
    if planes > _FREE_PLANES + input_file.size // _BYTES_FOR_A_PLANE:
        raise Refusal(f"it claims {planes} pages of a few pixels each; save it with fewer pages")
