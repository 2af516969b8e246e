"""Best polynomial and rational approximations. The solver loads only when `fit` is called."""

from collections.abc import Iterable, Sequence
from typing import TypedDict, Unpack, overload

from mact_cli.minimax.result import Fit, PiecewiseFit
from mact_cli.options import checked

__all__ = ["Fit", "PiecewiseFit", "fit"]


class _FitKeywords(TypedDict, total=False):
    degree: int | Sequence[int] | None
    max_error: float | None
    interval: Sequence[float | str] | None
    relative: bool
    weight: str | None
    odd: bool
    even: bool
    pin: float | str | Iterable[float | str]
    type: str
    prove: bool
    per_octave: bool
    full_range: bool


@overload
def fit(function: str, *, pieces: None = None, **keywords: Unpack[_FitKeywords]) -> Fit: ...
@overload
def fit(function: str, *, pieces: int, **keywords: Unpack[_FitKeywords]) -> PiecewiseFit: ...
def fit(
    function: str,
    *,
    degree: int | Sequence[int] | None = None,
    max_error: float | None = None,
    interval: Sequence[float | str] | None = None,
    relative: bool = False,
    weight: str | None = None,
    odd: bool = False,
    even: bool = False,
    pin: float | str | Iterable[float | str] = (),
    type: str = "float64",
    prove: bool = False,
    pieces: int | None = None,
    per_octave: bool = False,
    full_range: bool = False,
) -> Fit | PiecewiseFit:
    """Find the polynomial or rational whose worst error on `interval` is least.

    `function` is a name such as "cbrt", or an expression in x. Give either `degree` (n for a
    polynomial, (n, m) for a rational) or `max_error`, for the cheapest fit that reaches it.
    The error is absolute unless it is `relative` or multiplied by the expression `weight`.
    `odd` and `even` keep only those powers, the fit is exact at each `pin`, and the
    coefficients are chosen to be good once rounded to `type`, "float64" or "float32".

    `prove` adds rigorous upper limits of the errors. `pieces` splits the interval, or with
    `per_octave` each octave of it, into that many equal parts. `full_range` adds range reduction
    to an exponential, a logarithm or a power, so that the result takes any x.

    >>> cube_root = fit("cbrt", degree=(3, 3))
    >>> f"{cube_root.max_error:.3e}", round(cube_root(0.125), 3)
    ('1.503e-04', 0.5)
    """
    given = checked("mact.fit", locals())
    from mact_cli.minimax.find_fit import find_fit
    from mact_cli.minimax.function.request import make_request

    return find_fit(make_request(function, given)).fit
