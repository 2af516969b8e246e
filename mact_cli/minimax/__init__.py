"""Best polynomial and rational approximations. The solver loads only when `fit` is called."""

from collections.abc import Iterable, Sequence

from mact_cli.errors import MactError
from mact_cli.keywords import reword_error
from mact_cli.minimax.result import Fit

__all__ = ["Fit", "fit"]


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
) -> Fit:
    """Find the polynomial or rational whose worst error on `interval` is least.

    `function` is a name such as "cbrt", or an expression in x. Give either `degree` (n for a
    polynomial, (n, m) for a rational) or `max_error`, for the cheapest fit that reaches it.
    The error is absolute unless it is `relative` or multiplied by the expression `weight`.
    `odd` and `even` keep only those powers, the fit is exact at each `pin`, and the
    coefficients are chosen to be good once rounded to `type`, "float64" or "float32".

    >>> cube_root = fit("cbrt", degree=(3, 3))
    >>> f"{cube_root.max_error:.3e}", round(cube_root(0.125), 3)
    ('1.503e-04', 0.5)
    """
    from mact_cli.minimax.find_fit import find_fit
    from mact_cli.minimax.function.request import make_request

    try:
        request = make_request(
            function,
            degree=degree,
            max_error=max_error,
            interval=interval,
            relative=relative,
            weight=weight,
            odd=odd,
            even=even,
            pin=pin,
            type=type,
        )
        return find_fit(request).fit
    except MactError as error:
        reword_error(error, locals())
        raise
