"""Tells a whole TIFF whose last pointer leads nowhere from one that has lost pages."""

from mact_cli.images.failures import truncated
from mact_cli.images.formats.tiff.directory import Directory, directories
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.layout import listed_segments

_PADDING_BYTES = 16
_PAGE_NUMBER = 297
_BRANCHES = (Tag.SUB_DIRECTORIES, 34665, 34853)  # and EXIF's and GPS's directories


def check_ending(input_file: InputFile) -> list[str]:
    """Returns any notice. A file that was cut exactly between two pages looks just the same."""
    if not any(each.leads_nowhere for each in directories(input_file.read, input_file.size)):
        return []
    chain = list(directories(input_file.read, input_file.size))
    reach = max(map(_reach, chain))
    ends_with_known_bytes = reach + _PADDING_BYTES >= input_file.size
    ends_with_a_branch = any(
        offset + _PADDING_BYTES >= reach for tag in _BRANCHES for offset in chain[-1].numbers(tag)
    )
    promised = max(chain[0].numbers(_PAGE_NUMBER)[1:], default=0)
    if promised > len(chain) or not (ends_with_known_bytes or ends_with_a_branch):
        raise truncated(f"page {len(chain) + 1}")
    return [
        "its last directory has no valid end; every page that it holds was read, "
        "but if it should have more, copy it again"
    ]


def _reach(directory: Directory) -> int:
    """Where the last byte of a directory, its values and its pixels ends."""
    offsets, lengths = listed_segments(directory)
    pixels = (offsets + lengths).max(initial=0) if len(offsets) == len(lengths) else 0
    return max(directory.end, int(pixels))
