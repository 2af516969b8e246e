"""Fits a function in pieces, all of one degree."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mact_cli.errors import MactError
from mact_cli.minimax.fixed_degree import MeasuredFit
from mact_cli.minimax.function.request import FitRequest, is_too_narrow
from mact_cli.minimax.limits import MAX_PIECES
from mact_cli.minimax.number_format import FORMATS
from mact_cli.minimax.piece_table import PieceLayout
from mact_cli.minimax.result import Fit, PiecewiseFit
from mact_cli.minimax.rounding.max_error import ErrorCurve
from mact_cli.options import opt


def layout_of(request: FitRequest, count: int) -> PieceLayout:
    layout = PieceLayout(request.interval, count, request.per_octave)
    if request.per_octave and request.interval[0] < FORMATS[request.type].smallest_normal:
        raise MactError(
            f"{opt.PER_OCTAVE} cannot start at {request.interval[0]:g}, since octaves never reach "
            f"0; start the {opt.INTERVAL} above it"
        )
    if layout.total() > MAX_PIECES:
        raise MactError(
            f"that makes {layout.total()} pieces, and the limit is {MAX_PIECES}; "
            f"lower {opt.PIECES} or narrow the {opt.INTERVAL}"
        )
    if any(is_too_narrow(*ends, request.type) for ends in pairwise(layout.edges())):
        raise MactError(
            f"a piece would be too narrow for {request.type}; lower {opt.PIECES} or move the "
            f"{opt.INTERVAL}"
        )
    return layout


def piece_requests(request: FitRequest, edges: Sequence[float]) -> Iterator[FitRequest]:
    """A pin on an edge holds for the pieces on both sides."""
    for low, high in pairwise(edges):
        pins = tuple(x for x in request.pins if low <= x <= high)
        yield replace(request, interval=(low, high), pins=pins, table_size=len(edges) - 1)


def joined(request: FitRequest, parts: Iterable[MeasuredFit[Fit]]) -> MeasuredFit[PiecewiseFit]:
    measured = list(parts)
    pieces = tuple(each.fit for each in measured)

    def worst_proved(name: str) -> float | None:
        figures = [getattr(piece, name) for piece in pieces]
        return None if None in figures else max(figures)

    fit = PiecewiseFit(
        function=request.function,
        interval=request.interval,
        degree=pieces[0].degree,
        weight=request.weight,
        type=request.type,
        per_octave=request.pieces if request.per_octave else None,
        max_error=max(piece.max_error for piece in pieces),
        lower_bound=max(piece.lower_bound for piece in pieces),
        converged=all(piece.converged for piece in pieces),
        evaluated_error=max(piece.evaluated_error for piece in pieces),
        proved_error=worst_proved("proved_error"),
        proved_evaluated_error=worst_proved("proved_evaluated_error"),
        pieces=pieces,
    )
    curves, peaks = [each.curve for each in measured], [each.peaks for each in measured]
    return MeasuredFit(fit, _end_to_end(curves), _end_to_end(peaks))


def _end_to_end(curves: list[ErrorCurve]) -> ErrorCurve:
    x, errors = [curve.x for curve in curves], [curve.errors for curve in curves]
    return ErrorCurve(np.concatenate(x), np.concatenate(errors))
