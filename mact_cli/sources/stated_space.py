"""The RGB space that a file's tags state, with the reason that the report's `read_as` gives."""

from functools import lru_cache
from typing import NamedTuple

from mact_cli.color.cicp import CICP_CURVES, HDR_CURVES, space_from_cicp
from mact_cli.color.icc.reader import profile_model, standard_or
from mact_cli.color.likeness import largest_difference
from mact_cli.color.rgb import (
    NAMED_SPACES,
    SRGB,
    DeviceSpace,
    MatrixSpace,
    space_from_chromaticities,
)
from mact_cli.color.tagging import (
    literal_colorimetry,
    space_from_gamma,
    space_with_profile,
)
from mact_cli.errors import MactError
from mact_cli.images import ColorTags
from mact_cli.options import opt
from mact_cli.sources.profile_error import tidying_error

# The codes of ITU-T H.273 that ordinary files use.
PRIMARIES_TITLES = {1: "BT.709", 9: "BT.2020", 11: "DCI-P3", 12: "Display P3"}
CURVE_TITLES = {8: "linear", 13: "sRGB", 16: "PQ", 18: "HLG"} | dict.fromkeys(
    (1, 6, 14, 15), "BT.709"
)


class StatedSpace(NamedTuple):
    device: DeviceSpace
    reason: str
    notice: str | None = None


def space_from_user(device: DeviceSpace) -> StatedSpace:
    return StatedSpace(device, f"{opt.RGB}{_profile_likeness(device)}")


@lru_cache(maxsize=32)  # each page of a stack asks again
def space_from_tags(tags: ColorTags, model: str) -> StatedSpace:
    """The first of the tags that applies. docs/spaces.md gives the order.

    CICP is video's four codes for colour. It outranks a profile if it says PQ or HLG. In a PNG it
    always does, which that reader arranges by leaving the profile out.
    """
    if tags.unknown:
        raise MactError(tags.unknown)
    if tags.rgb_name:
        return StatedSpace(NAMED_SPACES[tags.rgb_name], tags.stated_by)
    if tags.cicp and (tags.cicp[1] in HDR_CURVES or not tags.icc):
        device, reason = _cicp_space(tags), tags.stated_by or "cICP chunk"
        is_only_codes = device.name.startswith("cicp:")
        return StatedSpace(
            device, reason + (_cicp_in_words(*tags.cicp[:2]) if is_only_codes else "")
        )
    if tags.broken:
        raise MactError(f"the ICC profile is broken ({tags.broken})")
    if tags.icc:
        space, described = space_with_profile(tags.icc), profile_model(tags.icc)
        if described not in ("rgb", model):
            raise MactError(f"it holds {model} values under a {described} ICC profile")
        return StatedSpace(space, "ICC profile" + _profile_likeness(space))
    if tags.srgb:
        return StatedSpace(SRGB, tags.hinted_by or "sRGB chunk")
    if tags.stated_by:
        literal = literal_colorimetry(tags.gamma, tags.chromaticities, None, "tags")
        return StatedSpace(literal, tags.stated_by)
    if tags.hinted_by:
        try:
            return _from_colorimetry(tags, tags.hinted_by, "tags")
        except (
            MactError
        ) as error:  # most programs ignore these tags, so ordinary files have bad ones
            notice = (
                f"{error.message} ({tags.hinted_by}), so it is read as sRGB; if it is not, give "
                f"{opt.RGB}"
            )
            return StatedSpace(SRGB, "assumed: its tags make no sense", notice)
    if tags.gamma or tags.chromaticities:
        chunks = [("gAMA", tags.gamma), ("cHRM", tags.chromaticities)]
        return _from_colorimetry(tags, " and ".join(name for name, value in chunks if value), "png")
    return StatedSpace(SRGB, "assumed: the file does not say")


def _cicp_space(tags: ColorTags) -> MatrixSpace:
    assert tags.cicp is not None
    if tags.chromaticities:  # JPEG XL and OpenEXR may give primaries for which CICP has no code
        name, curve = f"tags:transfer {tags.cicp[1]}, chrm", CICP_CURVES[tags.cicp[1]]
        return space_from_chromaticities(name, curve, tags.chromaticities)
    return space_from_cicp(*tags.cicp)


def _cicp_in_words(primaries: int, transfer: int) -> str:
    if primaries not in PRIMARIES_TITLES or transfer not in CURVE_TITLES:
        return ""
    return f": {PRIMARIES_TITLES[primaries]}'s primaries with the {CURVE_TITLES[transfer]} curve"


def _from_colorimetry(tags: ColorTags, reason: str, prefix: str) -> StatedSpace:
    literal = literal_colorimetry(tags.gamma, tags.chromaticities, tags.transfer, prefix)
    if tags.transfer:
        space = standard_or(literal)
    else:
        space = space_from_gamma(tags.gamma, tags.chromaticities, prefix)
    return StatedSpace(space, reason + _likeness(literal, space))


def _profile_likeness(device: DeviceSpace) -> str:
    is_taken = device.name in NAMED_SPACES and device.matched_profile
    return _taken_for(device, tidying_error(device, device.matched_profile) if is_taken else 0)


def _taken_for(named: DeviceSpace, difference: float) -> str:
    words = f", taken for {named.name}: they differ by up to {max(difference, 1e-4):.2g} ΔE76"
    return words if difference else ""


def _likeness(literal: DeviceSpace, taken: DeviceSpace) -> str:
    """Words for how far the file's own numbers are from the named space taken in their place."""
    if literal == taken or taken.name not in NAMED_SPACES:
        return ""
    assert isinstance(literal, MatrixSpace) and isinstance(taken, MatrixSpace)
    return _taken_for(taken, largest_difference(literal, taken))
