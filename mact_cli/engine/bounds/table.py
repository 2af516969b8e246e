"""The shipped bounds of conversions between named spaces. `generate.py` writes them.

A line of named.tsv holds a conversion's label, the fingerprint of what was proved, and the bound of
each scheme that some processor chooses for it.
"""

import os
from dataclasses import replace
from functools import cache

from mact_cli.color.rgb import NAMED_SPACES, SRGB
from mact_cli.color.samples import AS_STORED
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65, WHITES
from mact_cli.engine.conversion import RELATIVE, ColorSpec, Conversion
from mact_cli.engine.ends import after_decoding
from mact_cli.engine.looks import look_in

PATH = os.path.join(os.path.dirname(__file__), "named.tsv")
# Integer RGB clips the colours outside its gamut, so they are common there. A line whose label has
# one of these suffixes covers linear light in that range. The first is for the noise of codes.
OUTSIDE_GAMUT = {" near": (-(2.0**-10), 1.02), " wide": (-1.0, 2.0)}


def essentials(conversion: Conversion) -> Conversion:
    """Drops what cannot change a bound, such as the order of channels, so that many conversions
    share one proof. Output shorter than float32 becomes float32; see `with_output`. The decoding
    is proved apart, and leaves only its error."""
    input_error = conversion.input_error
    if conversion.decoding != AS_STORED:
        from mact_cli.engine.bounds.decoding_error import decoding_error

        input_error, conversion = decoding_error(conversion), after_decoding(conversion)
    from_spec, target = conversion.from_spec, conversion.target
    dtype, full_scale = conversion.dtype, conversion.full_scale
    has_inks = from_spec.has_plain_inks and from_spec != target and not look_in(conversion.edits)
    if has_inks or (conversion.opencv and from_spec.space == "lab"):
        from_spec = from_spec._replace(space="rgb") if has_inks else from_spec
        dtype, full_scale = "float64", 1.0  # they are decoded first, in float64
    # Between RGB, HSI and HSV of one device, it does not matter which device that is.
    stored = not (SPACES[from_spec.space].colorimetric or SPACES[target.space].colorimetric)
    stored = stored and from_spec.device == target.device and target.space != "cmyk"
    if stored and not conversion.edits and not SPACES[target.space].measured_in:
        from_spec, target = from_spec._replace(device=SRGB), target._replace(device=SRGB)
    out_dtype = "float64" if conversion.out_dtype == "float64" else "float32"
    plain = (_plain(from_spec), _plain(target), conversion.method, dtype, full_scale, out_dtype)
    return Conversion(
        *plain,
        connection=conversion.connection,
        edits=conversion.edits,
        earlier_error=conversion.earlier_error,
        input_error=input_error,
    )


def _plain(spec: ColorSpec) -> ColorSpec:
    space = SPACES[spec.space]
    device = SRGB if space.colorimetric else spec.device
    return ColorSpec(spec.space, spec.white if space.takes_white else D65, device)


def with_output(essential: Conversion, conversion: Conversion) -> Conversion:
    """Puts back the roundings of the output that need a proof: those of short floats, and of
    SCT's codes, whose error is measured in Lab. `stated_bound` adds that of other codes. It also
    puts back a background and OpenEXR's stages, which have no say in the choice of a scheme."""
    if conversion.background or conversion.stored_light.premultiplies:
        opaque = conversion.extras_scale
        essential = replace(essential, background=conversion.background, opaque=opaque)
    essential = replace(essential, stored_light=conversion.stored_light)
    if conversion.out_dtype in ("float16", "bfloat16"):
        return replace(essential, out_dtype=conversion.out_dtype)
    is_measured_elsewhere = SPACES[conversion.target.space].measured_in
    return replace(essential, codes=conversion.codes if is_measured_elsewhere else ())


def label(conversion: Conversion) -> str | None:
    """The conversion's name in the table. None if it uses a profile, an unnamed white, a saved fit,
    a rendering option, an edit or a background."""
    ends = [_spec_label(spec) for spec in (conversion.from_spec, conversion.target)]
    method = conversion.method
    if None in ends or method.saved or conversion.connection != RELATIVE:
        return None
    if (
        conversion.edits
        or conversion.background
        or conversion.earlier_error
        or any(conversion.stored_light)
    ):
        return None
    words = [
        ends[0],
        conversion.dtype,
        f"{conversion.full_scale:.17g}",
        ends[1],
        conversion.out_dtype,
    ]
    words += [f"{step:.9g}" for step in conversion.code_steps if step]
    words += [method.name] * bool(method.degree) + ["paper"] * method.paper
    words += [f"within {conversion.input_error:g}"] * bool(conversion.input_error)
    return " ".join(map(str, words))


def _spec_label(spec: ColorSpec) -> str | None:
    if SPACES[spec.space].colorimetric:
        names = [name for name, white in WHITES.items() if white == spec.white]
    else:
        names = [name for name, device in NAMED_SPACES.items() if device == spec.device]
    return f"{spec.space}:{names[0]}" if names else None


@cache
def _text() -> bytes:
    with open(PATH, "rb") as file:
        return file.read()


def parse_bounds(cell: str) -> dict[str, float]:
    return {name: float(bound) for name, bound in (pair.split("=") for pair in cell.split())}


def shipped_bounds(conversion: Conversion, suffix: str = "") -> dict[str, float]:
    """By the scheme's name. Searching the text is quicker than parsing all of it."""
    name = label(conversion)
    start = _text().find(f"\n{name}{suffix}\t".encode()) if name else -1
    if start < 0:
        return {}
    line = _text()[start + 1 : _text().index(b"\n", start + 1)]
    return parse_bounds(line.decode().split("\t")[2])
