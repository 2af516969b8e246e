"""Reads a look, which is a .cube file or an ICC device link, by its content."""

from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.cube import read_cube
from mact_cli.color.icc.profile import Profile, refusing_faults
from mact_cli.color.icc.tables import CHANNELS, Affine, Element, read_link
from mact_cli.errors import MactError


class LookTable(NamedTuple):
    elements: list[Element]  # between values on 0…1
    takes: str = "rgb"  # or cmyk
    gives: str = "rgb"
    is_link: bool = False

    @property
    def domain(self) -> Colors:
        """The least and the greatest input in each channel. The rest is clipped to them."""
        if self.is_link:
            return np.outer([0, 1], np.ones(4))
        ends: Colors = np.outer([0, 1], np.ones(3))
        lines = list(takewhile(lambda each: isinstance(each, Affine), self.elements))
        for line in reversed(lines):
            assert isinstance(line, Affine)
            ends = (ends - line.offset) / line.matrix.diagonal()
        return ends


def is_profile(content: bytes) -> bool:
    """The first byte is the highest of a profile's length, and so is not that of any text."""
    return content[36:40] == b"acsp" and content[0] < 9


@lru_cache(maxsize=2)
def look_table(content: bytes) -> LookTable:
    """Raises MactError with the cause and the remedy; the caller knows the file."""
    if not is_profile(content):
        return LookTable(read_cube(content))
    try:
        with refusing_faults():
            return _link_table(Profile(content))
    except MactError as error:
        raise MactError(f"{error.message}; give a link between RGB or CMYK values") from None


def _link_table(profile: Profile) -> LookTable:
    ends = profile.model, profile.connection
    takes, gives = (end.decode("latin-1").strip() for end in ends)
    if profile.kind != b"link":
        raise MactError("the ICC profile is no device link")
    if not set(ends) <= CHANNELS.keys():
        raise MactError(f"the device link goes from {takes!r} to {gives!r}")
    if b"D2B0" in profile.tags and b"A2B0" not in profile.tags:
        raise MactError("the device link has only a table of floats, which mact does not read")
    return LookTable(read_link(profile), takes.lower(), gives.lower(), True)
