"""What a table profile offers in one direction, for one intent."""

from functools import lru_cache

from mact_cli.color.icc import INTENTS
from mact_cli.color.icc.profile import Profile, refusing_faults
from mact_cli.color.icc.tables import Element, read_table
from mact_cli.color.rgb import DeviceSpace, MatrixSpace, TableSpace
from mact_cli.errors import MactError
from mact_cli.options import opt


def table_tag(intent: str, to_device: bool) -> bytes:
    """The absolute intent scales the relative one's tables."""
    number = INTENTS.index("relative" if intent == "absolute" else intent)
    return b"%s%d" % (b"B2A" if to_device else b"A2B", number)


@lru_cache(maxsize=8)
def way_of(device: TableSpace, intent: str, to_device: bool) -> list[Element] | MatrixSpace | None:
    """None if the intent has a table of floats, which only Little CMS reads. Otherwise the first
    that the profile has of the intent's table, the perceptual table, and the matrix."""
    profile = Profile(device.profile)
    if b"%s%d" % (b"B2D" if to_device else b"D2B", INTENTS.index(intent)) in profile.tags:
        return None
    for name in (table_tag(intent, to_device), table_tag("perceptual", to_device)):
        if name in profile.tags:
            with refusing_faults(device.title):
                return read_table(profile, name)
    if device.fallback:
        return device.fallback
    others = [each for each in INTENTS[1:3] if table_tag(each, to_device) in profile.tags]
    values = "inks" if device.channels == 4 else "RGB"
    direction = f"from colours to its {values}" if to_device else f"from its {values} to colours"
    raise MactError(
        f"the ICC profile {device.title} has no table {direction}"
        + (f" for this intent; use {opt.INTENT(others[0])}" if others else "; give another profile")
    )


def has_way_in(device: DeviceSpace) -> bool:
    """Whether colours can be taken to the device, by the relative intent."""
    try:
        if isinstance(device, TableSpace):
            way_of(device, "relative", True)
    except MactError:
        return False
    return True
