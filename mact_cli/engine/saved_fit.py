"""A fit saved by `mact fit`, checked for use in a conversion. Its stated errors are not trusted."""

import os
from typing import Any

import numpy as np

from mact_cli.color.spaces.space import Degree, Space
from mact_cli.engine.conversion import SavedFit, degrees_of
from mact_cli.engine.degrees import degree_method
from mact_cli.engine.fits.functions import FITTED_FUNCTIONS
from mact_cli.engine.fits.rational import Rational
from mact_cli.engine.fits.shipped import degree_key
from mact_cli.errors import MactError
from mact_cli.minimax.function.named import NAMED
from mact_cli.minimax.saved import load_fit
from mact_cli.options import opt

# The paper's arctangents stop one 8-bit code short of [0, 1]. The bound covers that last step.
SHORTFALL = {"atan_f": 1 / 255, "atan_g": 1 / 255}
TYPED_DIGITS = 2e-6  # how far an interval's end may be off when it was typed with few digits


def read_saved_fit(path: str | os.PathLike[str], space: Space) -> SavedFit:
    name, functions = os.fspath(path), degrees_of(space).functions
    saved = load_fit(path)
    function = next((each for each in functions if _is_function(saved.function, each)), None)
    if function is None:
        wanted = " or ".join(FITTED_FUNCTIONS[each].fit_name for each in functions)
        raise MactError(
            f"{name}: it fits {saved.function[:60]}, which {space.name} does not use; "
            f"save a fit of {wanted}"
        )
    fitted = FITTED_FUNCTIONS[function]
    (low, high), slack = fitted.interval, SHORTFALL.get(function, 0) + TYPED_DIGITS
    if saved.interval[0] > low + slack or saved.interval[1] < high - slack:
        raise MactError(
            f"{name}: it holds on [{saved.interval[0]:g}, {saved.interval[1]:g}], but "
            f"{space.name} needs [{low:g}, {high:g}]; fit it again on that interval"
        )
    fit = Rational(saved.numerator, saved.denominator, center=saved.center, scale=saved.scale)
    x = np.linspace(low, high, 4001)
    with np.errstate(all="ignore"):
        is_near = (np.abs(fit.formula(x) - fitted.exact(x)) <= 1).all()
    if not is_near:
        raise MactError(
            f"{name}: evaluated in float32 it is nowhere near {fitted.fit_name}; "
            f"fit it again, at a lower degree or with {opt.TYPE('float32')}"
        )
    return SavedFit(function, fit)


def _is_function(text: str, function: str) -> bool:
    """Whether the fit's text is that function's name, or an expression with the same values."""
    fitted = FITTED_FUNCTIONS[function]
    if text.lower() == fitted.fit_name:
        return True
    from mact_cli.minimax.function.expression import parse
    from mact_cli.minimax.function.high_precision import Evaluator

    try:
        evaluate = Evaluator(
            parse(NAMED[text.lower()].expression if text.lower() in NAMED else text)
        )
    except MactError:
        return False
    points = np.linspace(*fitted.interval, 9)[1:-1]
    values = [np.nan if (value := evaluate(float(x))) is None else float(value) for x in points]
    return bool(np.allclose(values, fitted.exact(points), rtol=1e-6, atol=0))


def with_saved_fit(space: Space, given: Any, saved: SavedFit, name: str) -> Degree:
    """The degree to report. SCT fits several functions, and `given` is for the other ones."""
    part = degrees_of(space).functions[saved.function]
    degree = list(degree_method(space, given).degree or ())
    own = saved.fit.degree if part == slice(None) else saved.fit.degree[:1]
    if given is not None and tuple(degree[part]) != own:
        raise MactError(f"{name}: its degree is {degree_key(own)}; leave out {opt.DEGREE}")
    if part == slice(None):
        return own
    # SCT's two arctangents share one degree. The one that is not in the file takes a shipped fit,
    # and those go from degree 1 to 8.
    degree[part] = [min(max(own[0], 1), 8)]
    return tuple(degree)
