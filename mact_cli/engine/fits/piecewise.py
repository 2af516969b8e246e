"""A polynomial for each of up to 32 pieces, whose coefficients the kernels keep in registers."""

from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.engine.fits.rational import FitShape, Form
from mact_cli.graph.functions import horner
from mact_cli.graph.precision import FLOAT32

PIECES = 32
BITS_OF_ONE = 0x3F800000


class Piecewise(NamedTuple):
    """The index of x's piece is the bits of the float32 x × slope + shift, without its `low_bits`.

    That number starts at 1. If it stays below 2 the pieces are of equal width; otherwise they
    double in width each octave.
    """

    pieces: tuple[tuple[float, ...], ...]  # the coefficients of each, in x itself
    slope: float
    shift: float
    low_bits: int
    interval: tuple[float, float]

    @property
    def form(self) -> Form:
        return "piecewise"

    @property
    def shape(self) -> FitShape:
        return FitShape("piecewise", len(self.pieces[0]), self.low_bits)

    def rounded(self) -> Colors:
        """A row for each power of x, and a column for each piece."""
        return np.array(self.pieces, np.float32).astype(np.float64).T

    def line(self) -> tuple[float, float]:
        return FLOAT32.rounded(self.slope), FLOAT32.rounded(self.shift)

    def edges(self, count: int) -> Colors:
        """The values of x × slope + shift at which the first `count` pieces start and end."""
        bits = BITS_OF_ONE + (np.arange(count + 1, dtype=np.int32) << self.low_bits)
        return bits.view(np.float32).astype(np.float64)

    def for_input_on(self, full_scale: float) -> "Piecewise":
        """The same fit of x / full_scale."""
        pieces = tuple(tuple(c / full_scale**k for k, c in enumerate(each)) for each in self.pieces)
        low, high = (end * full_scale for end in self.interval)
        return self._replace(pieces=pieces, slope=self.slope / full_scale, interval=(low, high))

    def table(self) -> Colors:
        """The coefficients, with each piece in the column that the kernel will look in."""
        rows = np.zeros((len(self.pieces[0]), PIECES))
        first = BITS_OF_ONE >> self.low_bits
        rows[:, (first + np.arange(len(self.pieces))) % PIECES] = self.rounded()
        return rows

    def columns(self, place: Colors) -> Colors:
        """Where the kernel looks, given x × slope + shift."""
        return (place.astype(np.float32).view(np.uint32) >> self.low_bits) % PIECES

    def numbers(self) -> list[float]:
        """As the kernel reads them."""
        return [*self.table().ravel().tolist(), *self.line()]

    def __call__(self, x: Colors) -> Colors:
        slope, shift = self.line()
        found: Colors = horner(self.table()[:, self.columns(x * slope + shift)], x)
        return found
