"""The schemes that may run a conversion, the quickest first."""

from typing import NamedTuple

from mact_cli.color.curves import PowerCurve
from mact_cli.color.rgb import MatrixSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import Conversion, degrees_of
from mact_cli.engine.ends import after_decoding, decodes_in_doubles
from mact_cli.engine.fits.rational import Rational
from mact_cli.engine.fits.shipped import at_degree, standing_for
from mact_cli.engine.looks import look_in
from mact_cli.engine.lowering.machine import VECTOR_DOUBLES, VECTOR_FLOATS
from mact_cli.engine.lowering.scheme import EXACT_SCHEME, Scheme


class CoreKind(NamedTuple):
    """What a choice of schemes needs to know of a core. `backends/isa.py` explains the fields."""

    fuses: bool
    permutes: bool


def candidate_schemes(conversion: Conversion, core: CoreKind | None) -> list[Scheme]:
    """With no core, NumPy runs the exact formulas: its own functions are quicker than any fit."""
    chosen = _chosen_fits(conversion)
    if core is None or conversion.method.exact:
        return [EXACT_SCHEME._replace(chosen=chosen)]
    # Doubles use the bound that assumes no fusing. It holds with fusing too, and is hardly larger.
    doubles = Scheme(VECTOR_DOUBLES, chosen=chosen)
    if conversion.out_dtype == "float64" or decodes_in_doubles(conversion):
        return [doubles]
    if _float32_would_jump(after_decoding(conversion)):
        return [doubles]
    floats = Scheme(VECTOR_FLOATS, core.fuses, chosen=chosen)
    in_pieces = [floats._replace(piecewise=True)] * core.permutes
    if chosen:  # the user's degree sets the error, so there is nothing to fall back to
        return in_pieces or [floats]
    return [*in_pieces, floats, floats._replace(grade=1), doubles]


def _chosen_fits(conversion: Conversion) -> tuple[tuple[str, Rational], ...]:
    """The fits that --degree or a saved file asks for, by the name of their function."""
    method = conversion.method
    if not method.degree:
        return ()
    return tuple(
        (function, standing_for(function, method.saved.fit))
        if method.saved and method.saved.function == function
        else (function, at_degree(function, method.degree[part], method.paper))
        for function, part in degrees_of(SPACES[conversion.target.space]).functions.items()
    )


def _float32_would_jump(conversion: Conversion) -> bool:
    """Whether rounding to float32 could carry a value across a jump in the formulas.

    Some tone curves jump where their two parts meet, and saturation and hue jump at black.
    """
    from_spec, target = conversion.from_spec, conversion.target
    if SPACES[from_spec.space].colorimetric or (from_spec == target and not conversion.edits):
        return False
    if look_in(conversion.edits):
        return SPACES[target.space].reshapes_rgb
    narrows = conversion.dtype == "float64" or from_spec.has_plain_inks
    if conversion.connection.keeps_black:  # a trace of ink could be rounded to none
        return narrows
    if from_spec.is_a_press:
        return SPACES[target.space].reshapes_rgb
    if SPACES[target.space].steepness:
        return narrows or from_spec.space != "rgb" or bool(conversion.edits)
    decodes = SPACES[target.space].colorimetric or from_spec.device != target.device
    decodes |= bool(conversion.edits)
    curves = (
        from_spec.device.curves if decodes and isinstance(from_spec.device, MatrixSpace) else ()
    )
    return narrows and any(isinstance(curve, PowerCurve) and curve.jumps for curve in curves)
