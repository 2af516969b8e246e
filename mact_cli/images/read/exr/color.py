"""What an OpenEXR file's attributes say about colour, in the Color Interop Forum's order."""

from collections.abc import Sequence

from mact_cli.color.rgb import XYZ_POINTS
from mact_cli.images.description import ColorTags
from mact_cli.images.formats.exr import PRIMARIES
from mact_cli.images.read.colorimetry import SRGB_POINTS
from mact_cli.images.read.exr.parts import ExrPart

_DATA, _UNKNOWN = "data", "unknown"
# An ID is CURVE_PRIMARIES_STATE.
_CURVES = {
    "lin": ColorTags(gamma=1),
    "srgb": ColorTags(),
    "srgbe": ColorTags(),
    **{f"g{tenths}": ColorTags(gamma=1 / (tenths / 10)) for tenths in (18, 22, 24, 26)},
    "pq": ColorTags(cicp=(9, 16, 0, 1)),
    "hlg": ColorTags(cicp=(9, 18, 0, 1)),
}
# Two curves are not quite what their names say: Adobe's power, and cinema's, which has headroom.
_OWN_CURVES = {
    ("g22", "adobergb"): ColorTags(gamma=256 / 563),
    ("g26", "xyzd65"): ColorTags(cicp=(10, 17, 0, 1)),
}


def holds_data(part: ExrPart) -> bool:
    """Whether the part says that its numbers are not colours, as with normals."""
    return _own_id(part)[0] == _DATA


def is_xyz(tags: ColorTags) -> bool:
    return tags.chromaticities == XYZ_POINTS


def color_tags(parts: Sequence[ExrPart]) -> dict[ExrPart, ColorTags]:
    """Writers often tag only the first part, so a part with no tag takes the first one."""
    stated = (_own_id(part) for part in parts)
    shared = next((each for each in stated if each[0] not in ("", _DATA)), ("", ""))
    with_points = next((part for part in parts if part.value("chromaticities")), None)
    tags = {}
    for part in parts:
        name, attribute = _own_id(part) if _own_id(part)[0] else shared
        if name not in ("", _UNKNOWN):
            tags[part] = _tags_of_id(name, attribute)
        else:
            tags[part] = _tags_of_points(part if part.value("chromaticities") else with_points)
    return tags


def _own_id(part: ExrPart) -> tuple[str, str]:
    """The ID of the part's space, or "", and the attribute that gave it."""
    if part.value("acesImageContainerFlag") == b"\1\0\0\0":
        return "lin_ap0_scene", "acesImageContainerFlag"
    return part.text("colorInteropID"), "colorInteropID"


def _tags_of_id(name: str, attribute: str) -> ColorTags:
    if name == _DATA:
        return ColorTags(unknown="its colorInteropID says that it holds data, and not colours")
    curve, _, rest = name.removeprefix("ocio:").partition("_")
    primaries, _, state = rest.partition("_")
    if (curve, primaries, state) == ("acescct", "ap1", "scene"):
        return ColorTags(rgb_name="acescct", stated_by=f"its {attribute}")
    # Chromaticities are no stand-in for an unknown name, which may well be a camera's log curve.
    if curve not in _CURVES or primaries not in PRIMARIES or state not in ("scene", "display"):
        return ColorTags(unknown=f"its colorInteropID is {name[:40]!r}, which is not supported")
    tags = _OWN_CURVES.get((curve, primaries), _CURVES[curve])
    return tags._replace(chromaticities=PRIMARIES[primaries], stated_by=f"its {attribute}")


def _tags_of_points(part: ExrPart | None) -> ColorTags:
    if part is None:
        return ColorTags(gamma=1, chromaticities=SRGB_POINTS, stated_by="OpenEXR's default")
    stored = part.numbers("chromaticities", "<8f")
    points = tuple(round(value, 6) for value in (*stored[6:], *stored[:6]))
    if all(abs(a - b) < 1e-3 for a, b in zip(points, XYZ_POINTS, strict=True)):
        points = XYZ_POINTS
    return ColorTags(gamma=1, chromaticities=points, stated_by="its chromaticities")
