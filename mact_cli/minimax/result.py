"""What `fit` returns and `--save` writes."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mact_cli.errors import MactError
from mact_cli.minimax.piece_table import PieceLayout, table_listing
from mact_cli.minimax.program import Listing
from mact_cli.minimax.rounding.machine_fit import MachineFit

FORMAT_VERSION, PIECEWISE_FORMAT_VERSION = 1, 2


class _Approximation:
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
        assert isinstance(self, Fit | PiecewiseFit)
        values = listing_of(self).run(points)
        return values if values.ndim else float(values)


@dataclass(frozen=True, kw_only=True)
class Fit(_Approximation):
    """An approximation, callable on numbers and arrays.

    Coefficients run from the constant term up, in (x - center)/scale. `weight` is None for
    absolute error, "relative", or the weight's expression. `max_error` is the worst error of
    the coefficients in exact arithmetic, and `evaluated_error` the worst found when computing
    in `type`. No fit of this degree has an error below `lower_bound`. `proved_error` and
    `proved_evaluated_error` are upper limits of the two, if a proof was asked for.

    With `full_range` it takes any x. The coefficients and `max_error` are then those of the
    reduced interval; the evaluated errors and `ulp_error` are those of the whole function.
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
    proved_error: float | None = None
    proved_evaluated_error: float | None = None
    full_range: bool = False
    ulp_error: float | None = None


@dataclass(frozen=True, kw_only=True)
class PiecewiseFit(_Approximation):
    """A `Fit` for each piece, callable as one. Each error is the worst of its pieces.

    `per_octave` is the number of pieces in each octave, or None if all are of equal width.
    """

    mact: int = field(default=PIECEWISE_FORMAT_VERSION, init=False, repr=False)
    function: str
    interval: tuple[float, float]
    degree: tuple[int, int]
    weight: str | None
    type: str
    per_octave: int | None
    max_error: float
    lower_bound: float
    converged: bool
    evaluated_error: float
    proved_error: float | None = None
    proved_evaluated_error: float | None = None
    pieces: tuple[Fit, ...] = field(repr=False)


def machine_fit_of(fit: Fit) -> MachineFit:
    return MachineFit(fit.numerator, fit.denominator, fit.center, fit.scale, fit.type)


def listing_of(fit: Fit | PiecewiseFit) -> Listing:
    if isinstance(fit, PiecewiseFit):
        layout = PieceLayout(fit.interval, fit.per_octave or len(fit.pieces), bool(fit.per_octave))
        return table_listing(layout, [machine_fit_of(piece) for piece in fit.pieces])
    if fit.full_range:
        return _whole_listing(fit.function, machine_fit_of(fit))
    return machine_fit_of(fit).listing()


@lru_cache(32)
def _whole_listing(function: str, machine_fit: MachineFit) -> Listing:
    from mact_cli.minimax.full_range.whole_function import reduction_for

    return reduction_for(function, machine_fit.type).listing(machine_fit)
