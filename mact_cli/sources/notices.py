"""Notices that any use of a source may give: of options that did nothing, and of missing data."""

from collections.abc import Sequence

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.tone_mapping import TONE_MAPS
from mact_cli.engine.conversion import RELATIVE, Conversion
from mact_cli.engine.edits import ToneMap
from mact_cli.engine.looks import after_look
from mact_cli.images import DEVICE_SPACES
from mact_cli.options import opt
from mact_cli.request import Request


def unused_option_notices(request: Request, conversions: Sequence[Conversion]) -> list[str]:
    """These are not errors, since the options may be meant for other files of the batch."""
    inputs, targets = (
        {each.from_spec for each in conversions},
        {each.target for each in conversions},
    )
    looked = {after_look(each.from_spec, each.edits) for each in conversions}
    on_input = f"has no effect on {' or '.join(sorted({spec.space for spec in inputs}))} input"
    is_to_device = all(spec.space in DEVICE_SPACES for spec in targets)
    changes_colors = any(
        each.connection.scales or each.connection.intent != RELATIVE.intent for each in conversions
    )
    is_mapped = any(isinstance(edit, ToneMap) for each in conversions for edit in each.edits)
    reasons = {
        opt.INPUT_MAX: not any(spec.space in DEVICE_SPACES for spec in inputs) and on_input,
        opt.FROM_WHITE: not any(SPACES[spec.space].takes_white for spec in inputs) and on_input,
        opt.WHITE: not any(SPACES[spec.space].colorimetric for spec in targets)
        and not (request.where or "match" in request.given)
        and f"has no effect on {conversions[0].target.space} output",
        opt.INTENT: not (changes_colors or request.intent == RELATIVE.intent)
        and "changed nothing between these two profiles",
        opt.BPC: not changes_colors and "changed nothing between these two profiles",
        opt.KEEP_BLACK: not any(each.connection.keeps_black for each in conversions) and on_input,
        opt.REFERENCE_WHITE: not (is_mapped or any(spec.is_absolute for spec in looked | targets))
        and "has no effect but on PQ, HLG, ictcp and tone mapping",
        opt.TONE_MAP: not (is_mapped or request.tone_map in (None, "auto", "clip"))
        and f"changed nothing, since its peak is no brighter than white; {opt.PEAK} gives another",
        opt.PEAK: not (
            is_mapped or request.tone_map in TONE_MAPS or any(spec.hdr() for spec in targets)
        )
        and f"has no effect, since nothing was tone mapped; see {opt.TONE_MAP}",
    }
    if all(SPACES[spec.space].colorimetric for spec in inputs):
        reasons[opt.RGB] = on_input + f"; {opt.TO_RGB} names the output's space" * is_to_device
    elif request.rgb and all(spec.device != request.rgb for spec in inputs):
        reasons[opt.RGB] = "has no effect on CMYK with its own profile; give a CMYK one"
    elif request.look and request.look_rgb:
        reasons[opt.RGB] = f"has no effect with {opt.LOOK_RGB}, since a look takes stored values"
    if request.look and request.look.is_link and not request.look_rgb:
        reasons[opt.LOOK] = (
            f"is a device link, whose result was taken to be in the input's own space; "
            f"{opt.LOOK_RGB} names the space that it is in"
        )
    return [f"{row} {why}" for row, why in reasons.items() if why and row.name in request.given]


def missing_notice(count: int, total: int, stand_in: str = "NaN") -> str:
    return f"{count:,} of {total:,} pixels are missing data, and became {stand_in}"
