"""Encloses colours in many small boxes, where one box around them all would hold a pole.

A *cell* has the colours whose channels agree in sign, exponent and the first few bits. Each cell's
box is the least that holds the colours seen in it, so a lone colour's is a point.
"""

import numpy as np

from mact_cli.color.arrays import Colors

MOST_CELLS = 3000
FINEST = 19  # the low bits of a float32 that a cell ignores. This leaves 4 of the mantissa.
_KEY_BITS = 32 - FINEST


class Outliers:
    """The result depends only on the set of colours, and not on the order in which they come."""

    def __init__(self) -> None:
        self.lows = self.highs = np.empty((0, 3))
        self._ignored = FINEST

    def add(self, other: "Outliers") -> None:
        self._ignored = max(self._ignored, other._ignored)
        self._gather(np.vstack([self.lows, other.lows]), np.vstack([self.highs, other.highs]))

    @classmethod
    def among(cls, colors: Colors, limit: float) -> "Outliers":
        """Those of shape (pixels, 3) that have a value below `limit`, and no NaN."""
        found, (r, g, b) = cls(), colors.T
        outside = colors[np.minimum(np.minimum(r, g), b) < limit].astype(np.float64)
        found._gather(outside, outside)
        return found

    def _gather(self, lows: Colors, highs: Colors) -> None:
        while len(lows):
            with np.errstate(over="ignore"):
                bits = (lows.astype(np.float32).view(np.uint32) >> self._ignored).astype(np.int64)
            keys = (bits[:, 0] << _KEY_BITS | bits[:, 1]) << _KEY_BITS | bits[:, 2]
            order = keys.argsort()
            starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
            self.lows = lows = np.minimum.reduceat(lows[order], starts)
            self.highs = highs = np.maximum.reduceat(highs[order], starts)
            if len(lows) <= MOST_CELLS:
                return
            self._ignored += 1
