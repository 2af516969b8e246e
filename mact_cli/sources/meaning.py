"""Decides what a page's values mean, from the user's options, the file's tags and its record."""

from typing import NamedTuple

from mact_cli.color.icc.reader import profile_model, space_from_profile
from mact_cli.color.rgb import NAMED_SPACES, SRGB, DeviceSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65, WHITES, white_from_xy, white_name
from mact_cli.engine.conversion import ColorSpec
from mact_cli.errors import MactError
from mact_cli.images import DEVICE_SPACES, ColorTags, PageInfo, Record
from mact_cli.options import opt
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.sources.stated_space import space_from_tags, space_from_user


class Meaning(NamedTuple):
    """What a page's values mean. As text, it is the report's `read_as`."""

    spec: ColorSpec
    rgb: str | None  # the RGB space's name
    reason: str  # what said so, such as "ICC profile" or "--rgb"
    notice: str | None = None

    def __str__(self) -> str:
        space = self.spec.space
        if space in DEVICE_SPACES:
            kind = f"CMYK {self.rgb or ''}".strip() if space == "cmyk" else self.rgb
        elif SPACES[space].colorimetric:
            kind = f"{space} {white_name(self.spec.white)}"
        else:
            kind = f"{space} of {self.rgb}"
        return f"{kind} ({self.reason})"


def meaning_of(info: PageInfo, record: Record | None, request: Request) -> Meaning:
    meaning, look = _stored_meaning(info, record, request), request.look
    if look is None:
        return meaning
    if meaning.spec.has_plain_inks:  # a device link takes them as they are
        meaning = Meaning(meaning.spec, None, "no profile")
    result = f", to {look.result.name}" if look.result else ""
    return meaning._replace(reason=f"{meaning.reason}; then through the look{result}")


def _stored_meaning(info: PageInfo, record: Record | None, request: Request) -> Meaning:
    if info.model == "cmyk":
        return _ink_meaning(info.tags, request.rgb)
    if info.model in ("rgb", "grey"):
        device, reason, notice = (
            space_from_user(request.rgb) if request.rgb else space_from_tags(info.tags, info.model)
        )
        return Meaning(ColorSpec("rgb", device=device), device.name, reason, notice)
    if not SPACES[info.model].colorimetric:
        device, reason = (request.rgb, f"{opt.RGB}") if request.rgb else _recorded_space(record)
        return Meaning(ColorSpec(info.model, device=device), device.name, reason)
    rgb = record.rgb if record else None
    spec = ColorSpec(info.model, device=NAMED_SPACES.get(rgb or "", SRGB))
    if not SPACES[info.model].takes_white:
        return Meaning(spec, rgb, "by definition")
    if request.from_white or not info.white:
        reason = f"{opt.FROM_WHITE}" if request.from_white else "assumed"
        return Meaning(spec._replace(white=request.from_white or D65), rgb, reason)
    white = WHITES[info.white] if isinstance(info.white, str) else white_from_xy(*info.white)
    return Meaning(spec._replace(white=white), rgb, info.white_reason)


def _recorded_space(record: Record | None) -> tuple[DeviceSpace, str]:
    """The RGB space that a file in HSI, HSV or SCT was made from, and what said so."""
    if record and record.rgb_profile:
        return space_from_profile(record.rgb_profile), "mact's record"
    if record and record.rgb in NAMED_SPACES:
        return NAMED_SPACES[record.rgb], "mact's record"
    return SRGB, "assumed"


def _ink_meaning(tags: ColorTags, given: DeviceSpace | None) -> Meaning:
    """A CMYK profile from --rgb wins, and then the file's own.

    With neither, the plain formula R = (1 − C)(1 − K) gives RGB, in the space of --rgb or in sRGB.
    """
    if given and is_cmyk_profile(given):
        return Meaning(ColorSpec("cmyk", device=given), given.name, f"{opt.RGB}")
    try:
        if tags.broken:
            raise MactError(f"the ICC profile is broken ({tags.broken})")
        if tags.icc and profile_model(tags.icc) != "rgb":
            device = space_from_profile(tags.icc)
            if profile_model(tags.icc) != "cmyk":
                raise MactError("it holds CMYK values under a grey ICC profile")
            return Meaning(ColorSpec("cmyk", device=device), device.name, "ICC profile")
    except MactError:
        if given is None:
            raise
    notice = (
        "CMYK with no CMYK profile went by the plain formula, which is far from any press; "
        f"give the press's profile with {opt.RGB.by_alias('FILE.icc')}"
    )
    device = given or SRGB
    return Meaning(ColorSpec("cmyk", device=device), device.name, "plain formula", notice)
