"""What `fit` returns and `--save` writes."""

from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mact_cli.errors import MactError
from mact_cli.minimax.rounding.machine_fit import MachineFit

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Fit:
    """An approximation, callable on numbers and arrays.

    Coefficients run from the constant term up, in (x - center)/scale. `weight` is None for
    absolute error, "relative", or the weight's expression. `max_error` is the worst error of
    the coefficients in exact arithmetic, and `evaluated_error` the worst found when computing
    in `type`. No fit of this degree has an error below `lower_bound`.
    """

    mact: int = field(default=FORMAT_VERSION, init=False, repr=False)
    function: str
    interval: tuple[float, float]
    degree: tuple[int, int]
    weight: str | None
    type: str
    center: float
    scale: float
    numerator: tuple[float, ...]
    denominator: tuple[float, ...]
    max_error: float
    lower_bound: float
    converged: bool
    evaluated_error: float

    @overload
    def __call__(self, x: float) -> float: ...
    @overload
    def __call__(self, x: ArrayLike) -> NDArray[Any]: ...
    def __call__(self, x: ArrayLike) -> Any:
        """Evaluate in `type`, just as the emitted code does."""
        try:
            points = np.asarray(x)
        except ValueError:
            raise MactError("a fit takes a number or a rectangular array of numbers") from None
        if points.dtype.kind not in "biuf":
            raise MactError(f"a fit takes real numbers, not {points.dtype.name}")
        values = machine_fit_of(self).run(points)
        return values if values.ndim else float(values)


def machine_fit_of(fit: Fit) -> MachineFit:
    return MachineFit(fit.numerator, fit.denominator, fit.center, fit.scale, fit.type)
