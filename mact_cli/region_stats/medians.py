"""Medians and extremes of many regions, in fixed memory.

A pass over the pixels makes a histogram for each region and channel, whose bins also keep their
least and greatest value. The next pass makes a histogram of only the bin that holds the median,
and so on until that bin is narrow enough. The range of values that a histogram counts is its
"bracket". If the regions are few and large, each gets so many bins that one pass is enough.
"""

from collections.abc import Sequence

import numpy as np

from mact_cli.color.spaces.space import Channel
from mact_cli.images import Pixels
from mact_cli.region_stats.tally import BIN, BRACKET, empty_bins

# A median is off by at most half of 1 / FINE_BINS of its channel's range: 0.004 for Lab's a and b.
FINE_BINS = 1 << 15
COARSE_BINS, FEWEST_BINS = 256, 8
BIN_BYTES = 40 << 20
_BINS_AT_ONCE = 1 << 18


class MedianSearch:
    """`open` lists the regions whose medians are not yet known.

    Until it is empty, add their pixels to `histograms` and call `narrow`.
    """

    def __init__(self, regions: int, channels: Sequence[Channel], pixels: int) -> None:
        shape = (regions, len(channels))
        self.least, self.median, self.most = (np.full(shape, np.nan) for _ in range(3))
        self.open = np.arange(regions)
        low = np.array([channel.low for channel in channels], float)
        span = np.array([channel.high for channel in channels]) - low
        is_hue = np.array([channel.kind == "hue" for channel in channels])
        self._tolerance = np.where(is_hue, np.inf, span / FINE_BINS)
        # The two middle ranks, counted within the bracket. They are the same for an odd count.
        self._ranks, self._is_first_pass = np.empty((*shape, 2), np.int64), True
        is_worth_it = pixels >= 4 * regions * FINE_BINS and self._affordable() >= FINE_BINS
        width = FINE_BINS if is_worth_it else self._coarse_bins()
        brackets = np.empty(shape, BRACKET)
        brackets["least"], brackets["most"] = -np.inf, np.inf
        brackets["start"], brackets["scale"] = low, width / span
        self.histograms = brackets, empty_bins((*shape, width))

    def _affordable(self) -> int:
        """How many bins each histogram can have."""
        return BIN_BYTES // (BIN.itemsize * max(1, len(self.open)) * self.median.shape[1])

    def _coarse_bins(self) -> int:
        return max(FEWEST_BINS, min(COARSE_BINS, self._affordable()))

    def narrow(self) -> None:
        brackets, bins = self.histograms
        step = max(1, _BINS_AT_ONCE // bins[0].size)
        for at in range(0, len(bins), step):  # in parts, so that little more memory is needed
            part = slice(at, at + step)
            self._narrow_part(self.open[part], self._ranks[part], brackets[part], bins[part])
        del bins, self.histograms
        kept = np.isfinite(brackets["least"]).any(axis=1)
        self.open, self._ranks, brackets = self.open[kept], self._ranks[kept], brackets[kept]
        self._is_first_pass, width = False, self._coarse_bins()
        with np.errstate(over="ignore"):
            brackets["scale"] = width / (brackets["most"] - brackets["start"])
        self.histograms = brackets, empty_bins((*brackets.shape, width))

    def _narrow_part(self, regions: Pixels, ranks: Pixels, brackets: Pixels, bins: Pixels) -> None:
        """Changes the ranks and the brackets in place."""
        if self._is_first_pass:
            counts = bins["count"].sum(axis=2)
            ranks[...] = np.stack([(counts - 1) // 2, counts // 2], axis=2)
            self.least[regions] = np.where(counts, bins["least"].min(axis=2), np.nan)
            self.most[regions] = np.where(counts, bins["most"].max(axis=2), np.nan)
        low, high, ranks[...], is_exact = _middle(bins, ranks)
        known = self.median[regions]
        unknown = np.isnan(known) & ~np.isnan(self.least[regions])
        low, high = np.where(unknown, low, 0.0), np.where(unknown, high, 1.0)
        settled = unknown & (is_exact | (high - low <= self._tolerance))
        self.median[regions] = np.where(settled, (low + high) / 2, known)
        unknown &= ~settled
        # A channel that is settled gets a bracket that holds nothing.
        brackets["least"] = np.where(unknown, low, np.inf)
        brackets["start"], brackets["most"] = np.where(unknown, low, 0), np.where(unknown, high, 1)


def _middle(bins: Pixels, ranks: Pixels) -> tuple[Pixels, Pixels, Pixels, Pixels]:
    """Finds the two middle values, which have those ranks, in their histograms.

    Returns a low and a high limit for them, their ranks among the values within those limits, and
    whether the limits are the two values themselves.
    """
    ends = bins["count"].cumsum(axis=2)
    first, second = ((ends > ranks[..., k, None]).argmax(axis=2)[..., None] for k in (0, 1))
    lower, upper = (np.take_along_axis(bins, at, axis=2)[..., 0] for at in (first, second))
    before = np.take_along_axis(ends, first, axis=2) - lower["count"][..., None]
    # If they fall in two bins, they are the greatest value of one and the least of the other.
    apart = (first != second)[..., 0]
    low = np.where(apart, lower["most"], lower["least"]).astype(float)
    high = np.where(apart, upper["least"], upper["most"]).astype(float)
    return low, high, ranks - before, apart
