"""Reads and writes image files, a region at a time.

This package knows how files store numbers, and what they say about them. It converts no colours.
Start at `read/open.py` or `write/save.py`. These words have one meaning throughout:

page     one picture of a file, as a viewer shows it
region   a rectangle of a page
sample   one stored number; a *code* is a sample that is an integer
band     a channel, counted in the order in which the file stores them
extra    a channel besides the colours, such as alpha
stripe   a run of whole rows that mact handles together
segment  a part of a page that is decoded in one piece, such as a TIFF's strip or tile
         (in a JPEG, as in its standard: a marker with its data)
record   the JSON that mact keeps in each file that it writes

*Annotations* are a file's EXIF, XMP and IPTC, with its author and copyright.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mact_cli.images.interface import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """Loads the interface on first use, so that a JPEG's head start need not wait for NumPy."""
        return getattr(import_module("mact_cli.images.interface"), name)
