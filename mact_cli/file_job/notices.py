"""Notices about a converted file: clipping, and a visible error."""

from collections.abc import Sequence

import numpy as np

from mact_cli.color.curves import SRGB_CURVE
from mact_cli.color.rgb import NAMED_SPACES, MatrixSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.backends.extremes import DECODED, UNCLIPPED
from mact_cli.engine.conversion import RELATIVE, Conversion
from mact_cli.engine.edits import ToneMap
from mact_cli.engine.looks import after_look
from mact_cli.engine.plan import Plan
from mact_cli.engine.watch import RangeWatch
from mact_cli.images import DEVICE_SPACES, Output, is_lossy
from mact_cli.images.description import OutputFormat
from mact_cli.options import opt

# How far outside a gamut linear light can be after a trip to another space and back, because of the
# default's fits, or of a 16-bit file's rounding. Clipping so little is not worth a notice.
FIT_NOISE, CODE_NOISE = 1.5e-5, 1.5e-4
VISIBLE_PROMISES = 1000  # Lab's promise is 0.001 ΔE76, and about 1 is visible


def clipping_reason(watches: Sequence[RangeWatch], output: Output, format: OutputFormat) -> str:
    """What follows "N pixels" in the notice: why they were clipped, and how to keep them.

    It is empty if only rounding errors took them outside, as on the way back from Lab.
    """
    if format == "exr":
        limit = "passed 65504, the largest half float,"
        return f"{limit} and were clipped; {opt.DEPTH('float')} keeps them"
    watch = max(watches, key=lambda each: (not _is_noise(each), each.clipped))
    if _is_noise(watch):
        return ""
    plan, in_conversion = watch.plan, watch.extremes[UNCLIPPED, 0].any()
    target, use_floats = plan.conversion.target, f"{opt.DEPTH('float')} keeps them"
    lossy = is_lossy(format, output.compression)
    if output.program:
        use_floats = f"leaving out {opt.FOR} keeps them"
    elif format != "tiff":
        use_floats = f"a .tif with {use_floats}"
    elif lossy:
        use_floats = f"{opt.COMPRESS('zstd')} with {use_floats}"
    if plan.method.lut:
        limit, remedy = "the table or the file's range", f"leave out {opt.LUT}"
    elif target.space in DEVICE_SPACES:
        limit, remedy = f"the {target.device.name} gamut", use_floats
        is_mapped = any(isinstance(edit, ToneMap) for edit in plan.conversion.edits)
        looked = after_look(plan.conversion.from_spec, plan.conversion.edits)
        if (looked.is_absolute or _passes_white(watch)) and not (target.is_absolute or is_mapped):
            limit += ", or were brighter than its white,"
            remedy += f", and {opt.TONE_MAP('reference-white')} brings bright ones down"
        if (lossy or format != "tiff") and (own := _lossless_rgb_space(plan.conversion)):
            remedy = f"{opt.TO_RGB(own)} keeps them"
    elif in_conversion:
        limit, remedy = (
            f"what {target.space} holds (negative RGB)",
            f"{opt.SPACE('lab')} keeps them",
        )
    else:
        limit, remedy = "the range of the file's codes", use_floats
    if output.depth != "float" and any(
        page.stored_float and not page.marks_missing for page in output.pages
    ):
        limit = f"{limit.removesuffix(',')}, or were NaN,"
    return f"lay outside {limit} and were clipped; {remedy}"


def _passes_white(watch: RangeWatch) -> bool:
    """Whether the input is RGB with light far above white, as in a render."""
    conversion = watch.conversion
    is_light = conversion.from_spec.space == "rgb" and conversion.dtype.startswith("float")
    return is_light and bool(watch.extremes[DECODED, 1].max() > 1.5 * conversion.full_scale)


def _is_noise(watch: RangeWatch) -> bool:
    """A curve that is steep at black makes many codes of a rounding error in the light."""
    conversion, device = watch.conversion, watch.conversion.target.device
    is_to_rgb = not SPACES[conversion.target.space].colorimetric and isinstance(device, MatrixSpace)
    if not (is_to_rgb and watch.clipped_by) or conversion.from_spec == conversion.target:
        return not watch.clipped
    assert isinstance(device, MatrixSpace)
    noise = CODE_NOISE if conversion.from_codes else FIT_NOISE
    usual = noise / SRGB_CURVE.toe_slope
    rises = (np.ptp(curve.inverse()(np.array([0, noise]))) for curve in device.curves)
    below = max(usual, *map(float, rises))
    is_above = conversion.target.space == "rgb" and watch.result_extremes[1].max() > 1 + usual
    return watch.clipped_by <= (usual if is_above else below)


def _lossless_rgb_space(conversion: Conversion) -> str | None:
    """The name of the input's own RGB space, if writing in that would clip nothing."""
    from_spec = conversion.from_spec
    is_rgb_to_rgb = from_spec.space == conversion.target.space == "rgb"
    is_unscaled = (
        conversion.connection == RELATIVE and not conversion.edits and not from_spec.is_absolute
    )
    has_full_range = (conversion.dtype, conversion.full_scale) in (
        ("uint8", 255),
        ("uint16", 65535),
    )
    if is_rgb_to_rgb and is_unscaled and has_full_range and from_spec.device.name in NAMED_SPACES:
        return from_spec.device.name
    return None


def coarseness(plan: Plan) -> str | None:
    """A notice if the error could be seen: above 1 ΔE76, or as much in another measure."""
    space, method = SPACES[plan.conversion.target.space], plan.method
    if plan.bound is None or plan.bound <= VISIBLE_PROMISES * space.promise or not space.degrees:
        return None
    if method.lut:
        better = "a larger table, or none, is closer"
    elif method.degree:
        # --degree 4 is easily typed for 4,4. Below 3,3 that would be too coarse as well.
        doubled = method.degree * 2
        degree = doubled if doubled in space.degrees.paper[4:] else space.degrees.paper[-1]
        better = f"try {opt.DEGREE(degree)}, or leave out {opt.DEGREE} for the default"
    elif plan.conversion.codes:
        better = f"{opt.DEPTH('16')} or float is closer"
    else:
        better = "the profile's tone curve jumps, or is very steep"
    return f"the error can reach {plan.bound:.3g} {space.measure}, which shows; {better}"
