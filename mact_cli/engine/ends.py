"""The stages at a route's ends: those that decode stored samples, and those for the output."""

from dataclasses import replace
from math import inf

from mact_cli.color import backgrounds, samples, stored_light
from mact_cli.color.samples import AS_STORED
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.stage import Stage


def divides_by_alpha(conversion: Conversion) -> bool:
    """Premultiplied light needs no dividing to go over a background."""
    background = conversion.background
    return conversion.decoding.premultiplied and not (background and background.is_light)


def decoding_stages(conversion: Conversion) -> list[Stage]:
    decoding, opaque, stages = conversion.decoding, conversion.extras_scale, []
    # Values that will be divided by alpha are first brought to alpha's scale.
    gain = opaque if divides_by_alpha(conversion) else 1.0
    low, high = (0.0, gain) if decoding.clips else (-inf, inf)
    for plane, (step, zero, signed) in enumerate(decoding.scales):
        data = {"half": decoding.wrap / 2, "wrap": decoding.wrap * signed, "zero": zero}
        data |= {"step": step * gain, "low": low, "high": high}
        stages.append(Stage(samples.true_value, data, plane, decodes=True))
    if decoding.ycbcr:
        stages.append(Stage(samples.rgb_from_ycbcr, decoding.ycbcr.data(gain)))
    if divides_by_alpha(conversion):
        has_inks = len(SPACES[conversion.from_spec.space].channels) == 4
        formula = samples.straight_inks if has_inks else samples.straight
        stages.append(Stage(formula, {"opaque": opaque}, reads_alpha=True))
    return stages


def after_decoding(conversion: Conversion) -> Conversion:
    """The rest of the conversion, which starts from floats."""
    decoding, full_scale = conversion.decoding, conversion.full_scale
    if decoding == AS_STORED:
        return conversion
    if decoding.ycbcr or decoding.scales:
        full_scale = 1.0
    elif divides_by_alpha(conversion):
        full_scale /= conversion.extras_scale
    return replace(
        conversion,
        dtype="float64",
        full_scale=full_scale,
        decoding=AS_STORED,
        opaque=conversion.extras_scale,
    )


def background_stages(decoded: Conversion, is_light: bool) -> list[Stage]:
    """That for the input's light, or that for the target's values. Either may be none."""
    background = decoded.background
    if background is None or background.is_light != is_light:
        return []
    values = (value * (decoded.full_scale if is_light else 1) for value in background.values)
    data = dict(zip(("first", "second", "third", "fourth"), values, strict=False))
    data |= {"opaque": decoded.extras_scale, "slack": 0.5 / 255}  # what lacks alpha has 8 bits
    mixing = backgrounds.over if len(background.values) == 3 else backgrounds.inks_over
    return [Stage(backgrounds.light_over if is_light else mixing, data, reads_alpha=True)]


def closing_stages(decoded: Conversion) -> list[Stage]:
    """Those that follow the target's values."""
    stages, light = background_stages(decoded, is_light=False), decoded.stored_light
    if light.premultiplies:
        data = {"opaque": decoded.extras_scale, "glows": float(light.glows)}
        stages.append(Stage(stored_light.premultiplied, data, reads_alpha=True))
    return stages + [Stage(stored_light.within_half, {})] * light.clips_to_half


def decodes_in_doubles(conversion: Conversion) -> bool:
    """Whether float32 would round more than once on the way. Y'CbCr's roundings are proved."""
    if conversion.stored_light.premultiplies and conversion.dtype == "float64":
        return True  # the proof takes alpha to be exact
    decoding = conversion.decoding
    parts = bool(decoding.scales) + bool(decoding.ycbcr) + divides_by_alpha(conversion)
    exact_types = ("uint8", "uint16") + ("float32",) * divides_by_alpha(conversion)
    return parts > 1 or (parts == 1 and conversion.dtype not in exact_types)
