"""Where pieces start and end, and the code that finds x's piece and evaluates it."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.number_format import FORMATS
from mact_cli.minimax.program import (
    Cast,
    Choice,
    Instruction,
    Listing,
    Operand,
    Statement,
    TableEntry,
    assign,
    plus,
)
from mact_cli.minimax.rounding.machine_fit import MachineFit, ratio_statements

# An end piece narrower than this share of a whole one joins its neighbour.
_SLIVER = Fraction(1, 1000)


class PieceLayout(NamedTuple):
    """`parts` pieces of equal width: in all, or between each power of 2 and the next."""

    interval: tuple[float, float]
    parts: int
    per_octave: bool

    def edges(self) -> list[float]:
        low, high = self.interval
        if self.per_octave:
            inner = [self._octave_edge(rank) for rank in self._ranks()[1:]]
        else:  # from the digits as typed, so that the middle of 0.1 and 1.9 is 1
            start, end = Fraction(repr(low)), Fraction(repr(high))
            inner = [float(start + (end - start) * k / self.parts) for k in range(1, self.parts)]
        return [low, *inner, high]

    def total(self) -> int:
        return len(self._ranks()) if self.per_octave else self.parts

    def _ranks(self) -> range:
        """The pieces' numbers, counted from the one that starts at x = 1."""
        first, last = (
            (exponent + 2 * Fraction(mantissa) - 2) * self.parts
            for mantissa, exponent in map(math.frexp, self.interval)
        )
        start = math.floor(first + _SLIVER)
        return range(start, max(math.ceil(last - _SLIVER), start + 1))

    def _octave_edge(self, rank: int) -> float:
        octave, part = divmod(rank, self.parts)
        return math.ldexp((self.parts + part) / self.parts, octave)

    def low_bits(self, type: str) -> int:
        """If `parts` is a power of 2, dropping this many bits of x's word gives its piece."""
        return FORMATS[type].shift + 1 - self.parts.bit_length()

    def finding(self, type: str) -> list[Instruction]:
        """Code that sets i to x's piece. An x outside the interval, or NaN, gets an end piece."""
        number, last = FORMATS[type], self.total() - 1
        if not self.per_octave:
            low, high = self.interval
            shift = [plus(-number.rounded(low))] * bool(low)
            return [
                Statement("u", "x", (*shift, ("*", number.rounded(self.parts / (high - low))))),
                Choice("u", "u", ">", 0.0, "u", 0.0),
                Choice("u", "u", "<", float(last), "u", float(last)),
                Cast("i", "truncate", "u"),
            ]
        first = number.bias * self.parts + self._ranks().start
        found: list[Instruction]
        if self.parts.bit_count() == 1:
            found = [assign("i", "bits", ">>", self.low_bits(type), "-", first)]
        else:
            found = [
                assign("m_bits", "bits", "&", (1 << number.shift) - 1, "|", number.word(1.0)),
                Cast("m", "from_word", "m_bits", "x"),
                assign("u", "m", "-", 1.0, "*", float(self.parts)),
                Cast("j", "truncate", "u"),
                assign("i", "bits", ">>", number.shift, "*", self.parts, "+", "j", "-", first),
            ]
        clamps = [Choice("i", "i", ">", 0, "i", 0), Choice("i", "i", "<", last, "i", last)]
        return [Cast("bits", "word", "x"), *found, *clamps]

    def inputs(self, type: str) -> list[tuple[float, float]]:
        """The first and last number that the code sends to each piece.

        Rounding can send a number beside an edge to the piece on its other side.
        """
        number, index, edges = FORMATS[type], Listing(type, self.finding(type)), self.edges()
        ranks = np.arange(1, len(edges) - 1)
        below: Floats = np.full(len(ranks), number.at_most(edges[0]))
        above: Floats = np.full(len(ranks), number.at_least(edges[-1]))
        while True:
            middle: NDArray[np.float64] = (below / 2 + above / 2).astype(type).astype(float)
            if not ((below < middle) & (middle < above)).any():
                break
            reached = index.run(middle) >= ranks
            below, above = np.where(reached, below, middle), np.where(reached, middle, above)
        firsts = [number.at_least(edges[0]), *above.tolist()]
        return list(zip(firsts, [*below.tolist(), number.at_most(edges[-1])], strict=True))


def table_listing(layout: PieceLayout, pieces: Sequence[MachineFit]) -> Listing:
    """Horner's rule on a row of the table. A number that all pieces share stays out of it."""
    columns: list[list[float]] = []
    body: list[Instruction] = []

    def entry(name: str, column: list[float]) -> Operand:
        if len(set(column)) == 1:
            return float(column[0])
        body.append(TableEntry(name, "row", len(columns)))
        columns.append(column)
        return name

    def terms(name: str, rows: list[tuple[float, ...]]) -> list[Operand]:
        return [entry(f"{name}{k}", list(each)) for k, each in enumerate(zip(*rows, strict=True))]

    center = entry("center", [piece.center for piece in pieces])
    scale = entry("scale", [piece.scale for piece in pieces])
    top = terms("p", [piece.numerator for piece in pieces])
    bottom = terms("q", [piece.denominator for piece in pieces])
    statements = ratio_statements(top, bottom, center, scale, "x", in_table=True)
    type = pieces[0].type
    finding = [*layout.finding(type), assign("row", "i", "*", len(columns))] if columns else []
    table = tuple(number for row in zip(*columns, strict=True) for number in row)
    return Listing(type, [*finding, *body, *statements], table, len(columns))
