"""Statistics of errors that arrive in pieces, in constant memory.

The mean, RMS, maximum and the shares above a limit are exact. Percentiles come from a histogram
of the errors' own float32 bits, 512 bins an octave, so each is within 0.1 % of the true one.
"""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mact_cli.color.arrays import Colors

DROPPED_BITS = 14  # of a float32's 23 bits of fraction; the other 9 number an octave's bins
SMALLEST, LARGEST = 2.0**-40, 2.0**16  # below the first, an error counts as 0
FIRST_BIN, LAST_BIN = (np.array([SMALLEST, LARGEST], "f4").view("i4") >> DROPPED_BITS).tolist()
LIMITS = (1, 2, 5)  # the shares of the pixels above these ΔE are reported
PERCENTILES = (50, 95, 99)


def _no_counts() -> Colors:
    return np.zeros(LAST_BIN - FIRST_BIN + 1, np.int64)


@dataclass
class Statistics:
    pixels: int = 0
    total: float = 0.0
    squares: float = 0.0
    max: float = 0.0
    worst: dict[str, Any] | None = None
    nan_pixels: int = 0  # NaN in only one of the two images
    transparent_in_one: int = 0
    alpha_max: float = 0.0
    missing_pixels: int = 0  # missing data on either side
    missing_in_one: bool = False  # where nothing could be compared, one side had colours
    above: dict[int, int] = field(default_factory=lambda: dict.fromkeys(LIMITS, 0))
    counts: Colors = field(default_factory=_no_counts)

    @classmethod
    def of(cls, errors: Colors) -> "Statistics":
        """The errors must be finite. The caller fills in `worst`."""
        if not errors.size:
            return cls()
        bins = (errors.astype(np.float32, copy=False).view(np.int32) >> DROPPED_BITS) - FIRST_BIN
        wide, peak = errors.astype(np.float64, copy=False), float(errors.max())
        return cls(
            errors.size,
            float(wide.sum()),
            float(np.einsum("i,i", wide, wide)),
            peak,
            above={n: int(np.count_nonzero(errors > n)) if peak > n else 0 for n in LIMITS},
            counts=np.bincount(bins.clip(0, LAST_BIN - FIRST_BIN), minlength=len(_no_counts())),
        )

    def add(self, other: "Statistics") -> None:
        if other.worst and (self.worst is None or other.max > self.max):
            self.max, self.worst = other.max, other.worst
        self.pixels += other.pixels
        self.total += other.total
        self.squares += other.squares
        self.nan_pixels += other.nan_pixels
        self.transparent_in_one += other.transparent_in_one
        self.alpha_max = max(self.alpha_max, other.alpha_max)
        self.missing_pixels += other.missing_pixels
        self.missing_in_one |= other.missing_in_one
        self.above = {limit: count + other.above[limit] for limit, count in self.above.items()}
        self.counts += other.counts

    def _bin_values(self) -> Colors:
        """The error in the middle of each bin."""
        starts = np.arange(FIRST_BIN, LAST_BIN + 1, dtype=np.int32) << DROPPED_BITS
        bits = starts + (1 << DROPPED_BITS) // 2
        values: Colors = np.minimum(bits.view(np.float32).astype(np.float64), self.max)
        values[0] = 0
        return values

    def percentile(self, percent: float) -> float:
        rank = max(1, math.ceil(self.pixels * percent / 100))
        return float(self._bin_values()[np.searchsorted(self.counts.cumsum(), rank)])

    def histogram(self, bars: int = 8) -> tuple[list[float], list[int]]:
        """The edges of even bars from 0 to the maximum, and their counts."""
        counts, edges = np.histogram(
            self._bin_values(), bars, (0, self.max or 1), weights=self.counts
        )
        return edges.tolist(), [int(count) for count in counts]

    def row(self) -> dict[str, Any]:
        """The figures under their JSON keys; NaN where no pixel counted."""
        count = self.pixels or math.nan
        return {
            "pixels": self.pixels,
            "mean": self.total / count,
            "max": self.max if self.pixels else math.nan,
            "rms": math.sqrt(self.squares / count),
            **{f"p{p}": self.percentile(p) if self.pixels else math.nan for p in PERCENTILES},
            "worst": self.worst,
            "nan_pixels": self.nan_pixels,
            "missing_pixels": self.missing_pixels,
        }
