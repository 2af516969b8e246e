"""How far a fit, as the kernels compute it, can be from its function.

Its interval is cut into cells. In each, the distance is at most its value at the middle, plus its
slope times half the width, plus the roundings.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from mact_cli.engine.fits.piecewise import Piecewise
from mact_cli.engine.fits.rational import Rational
from mact_cli.engine.fits.shipped import KernelFit
from mact_cli.engine.lowering.machine import Arithmetic, lower
from mact_cli.graph.deviation import UPWARD, Deviation
from mact_cli.graph.enclosure import Analysis, Enclosure
from mact_cli.graph.functions import horner
from mact_cli.graph.intervals import Interval, RangeMaximum
from mact_cli.graph.nodes import Graph, Node, Value
from mact_cli.graph.precision import FLOAT32
from mact_cli.graph.spans import Spans

CELLS = 1 << 15


def fit_error(
    node: Node, data: Mapping[str, Any], arithmetic: Arithmetic, fused: bool, x: Interval
) -> Value:
    """For a fit's node in a machine graph, given the computed values of its argument."""
    fit: KernelFit = data[node.detail]
    numbers = tuple((name, value) for name, value in data.items() if isinstance(value, int | float))
    inside = _error_in_cells(
        fit, node, numbers if node.detail == "curve" else (), arithmetic, fused
    )
    low, high = fit.interval
    if fit.form in ("odd", "mirrored"):
        x = abs(x)
    if not (isinstance(fit, Rational) and fit.form == "cube_root"):
        return np.where((x.low >= low) & (x.high <= high), inside(x), np.inf)
    # Outside its interval the kernel scales the argument into 1/8…1, and the error scales back.
    reduced = inside(Interval(np.array(0.125), np.array(1.0)))
    darkest = np.clip(x.high, 1e-300, low * (1 - FLOAT32.unit))
    below = fit.cube_root_scale(darkest) * reduced + np.cbrt(FLOAT32.least_normal) * UPWARD
    above = np.where(x.high < FLOAT32.largest, fit.cube_root_scale(x.high) * reduced, np.inf)
    outside = np.maximum(np.where(x.low >= low, 0, below), np.where(x.high <= high, 0, above))
    return np.maximum(outside, np.where((x.high < low) | (x.low > high), 0, inside(x)))


@lru_cache(maxsize=64)
def _error_in_cells(
    fit: KernelFit,
    node: Node,
    numbers: tuple[tuple[str, float], ...],
    arithmetic: Arithmetic,
    fused: bool,
) -> Callable[[Interval], Value]:
    """A function that gives the fit's largest error over any part of its interval."""
    low, high = fit.interval
    # Intervals overstate a slope more, the more terms there are.
    is_long = isinstance(fit, Rational) and sum(fit.degree) > 12
    edges = (np.geomspace if low > 0 else np.linspace)(low, high, (1 + 2 * is_long) * CELLS + 1)
    cells = Interval(edges[:-1], edges[1:])
    argument, exact = node.args
    x = Node("input", detail="x")

    def error(formula: Node, terms: Mapping[Node, Value]) -> Value:
        def known(span: Interval) -> dict[Node, Interval]:
            return {x: span, argument: span} | {term: Interval(v) for term, v in terms.items()}

        apart, data = formula - exact, dict(numbers)
        at_middle = Spans(known(Interval((cells.low + cells.high) / 2)), data)(apart).size
        exactly = {each: Enclosure(span) for each, span in known(cells).items()}
        half_width = cells.width[None] * (0.5 + 2.0**-30)
        moving = Enclosure(cells, None, Deviation(half_width, np.zeros_like(half_width)))
        across = Analysis(exactly | {x: moving, argument: moving}, data)(apart).deviation.size
        machine = lower(Graph((x, *terms), (formula,)), arithmetic)
        rounding = Analysis(exactly, {}, fused)(machine.outputs[0]).error
        return (at_middle + across + (0.0 if rounding is None else rounding)) * UPWARD

    with np.errstate(all="ignore"):
        if isinstance(fit, Piecewise):
            terms = [Node("input") for _ in fit.pieces[0]]
            rows = (dict(zip(terms, each, strict=True)) for each in _possible_pieces(fit, cells))
            errors = np.maximum(*(error(horner(terms, x), each) for each in rows))
        else:
            # A constant is a number and no graph, until x has a part in it.
            formula = fit.formula(x) + 0 * x if len(fit.numerator) == 1 else fit.formula(x)
            errors = error(formula, {})
    largest = RangeMaximum(np.nan_to_num(errors, nan=np.inf, posinf=np.inf))
    inner = edges[1:-1]

    def over(x: Interval) -> Value:
        last = np.searchsorted(inner, x.high)
        return largest(np.minimum(np.searchsorted(inner, x.low), last), last)

    return over


def _possible_pieces(fit: Piecewise, cells: Interval) -> list[Value]:
    """For each cell, the coefficients of the first and the last piece that the kernel may pick."""
    slope, shift = fit.line()
    product = cells * Interval(slope)
    place = (product + Interval(shift)).widened(4 * FLOAT32.unit * (product.size + abs(shift)))
    return [fit.table()[:, fit.columns(end)] for end in (place.low, place.high)]
