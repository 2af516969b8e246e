"""Adds pixels to their regions' sums and histograms, in C or with NumPy.

A run is a stretch of consecutive pixels in one region. It is given as (start, stop, slot), where
the slot is the region's index in the arrays of sums and histograms. A pixel is skipped if any of
its values is not finite.
"""

from contextlib import suppress

import numpy as np

from mact_cli.engine.backends.isa import current_isa
from mact_cli.images import Pixels

# The structs of kernels/tally.c. Each slot and channel has one MOMENTS, one BRACKET and many BINs.
MOMENTS = np.dtype([(name, "f8") for name in ("count", "origin", "sum", "squares")])
BRACKET = np.dtype([(name, "f4") for name in ("least", "most", "start", "scale")])
BIN = np.dtype([("count", "i8"), ("least", "f4"), ("most", "f4")])


def empty_bins(shape: tuple[int, ...]) -> Pixels:
    one = np.array([(0, np.inf, -np.inf)], BIN)
    # NumPy copies plain bytes much faster than it copies fields.
    return one.view("V16").repeat(np.prod(shape)).view(BIN).reshape(shape)


def joined_ranges(starts: Pixels, lengths: Pixels) -> Pixels:
    """range(start, start + length) for each start and length, joined into one array."""
    ends = lengths.cumsum()
    numbers: Pixels = np.arange(lengths.sum()) + np.repeat(starts - (ends - lengths), lengths)
    return numbers


def pixels_of(values: Pixels, runs: Pixels, channels: int) -> tuple[Pixels, Pixels]:
    """The finite colours in the runs, and the slot of each."""
    lengths = runs[:, 1] - runs[:, 0]
    colors = values.take(joined_ranges(runs[:, 0], lengths), axis=0)[:, :channels]
    slots = np.repeat(runs[:, 2], lengths)
    if np.isfinite(colors).all():
        return colors, slots
    finite = np.isfinite(colors).all(axis=1)
    return colors[finite], slots[finite]


def add_runs(
    values: Pixels,
    runs: Pixels,
    moments: Pixels | None = None,
    histograms: tuple[Pixels, Pixels] | None = None,
) -> None:
    """`values` is float32, with one pixel in each row. `histograms` is (brackets, bins)."""
    brackets, bins = histograms or (np.empty((0, 0), BRACKET), np.empty((0, 0, 1), BIN))
    sums = np.empty((0, 0), MOMENTS) if moments is None else moments
    channels = max(sums.shape[1], brackets.shape[1])
    if current_isa() != "numpy":
        with suppress(ImportError):
            from mact_cli.engine._tally import add

            return add(values, values.shape[1], channels, runs, sums, brackets, bins, bins.shape[2])
    colors, slots = pixels_of(values, runs, channels)
    for channel, column in enumerate(colors.T):
        if moments is not None:
            _add_moments(column, slots, moments[:, channel])
        if histograms:
            _add_to_bins(column, slots * channels + channel, brackets.ravel(), bins)


def _add_moments(values: Pixels, slots: Pixels, moments: Pixels) -> None:
    """Sums distances from one of the region's own values, so that the squares do not cancel."""
    fresh = moments["count"][slots] == 0
    moments["origin"][slots[fresh]] = values[fresh]
    distances = values - moments["origin"][slots]
    np.add.at(moments["count"], slots, 1.0)
    np.add.at(moments["sum"], slots, distances)
    np.add.at(moments["squares"], slots, distances * distances)


def _add_to_bins(values: Pixels, rows: Pixels, brackets: Pixels, bins: Pixels) -> None:
    inside = (values >= brackets["least"][rows]) & (values <= brackets["most"][rows])
    values, rows, width = values[inside], rows[inside], bins.shape[2]
    with np.errstate(over="ignore"):
        places = (values - brackets["start"][rows]) * brackets["scale"][rows]
    indices = rows * width + places.clip(0, width - 1).astype(np.intp)
    np.add.at(bins.ravel()["count"], indices, 1)
    np.minimum.at(bins.ravel()["least"], indices, values)
    np.maximum.at(bins.ravel()["most"], indices, values)
