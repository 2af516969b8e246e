"""How far earlier errors have moved a value, with their signs kept so that they can cancel."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mact_cli.graph.intervals import ARITHMETIC, Interval, chosen
from mact_cli.graph.nodes import Value

UPWARD = 1 + 2.0**-40  # covers the roundings of a few thousand sums and products of bounds


class Deviation:
    """The sum over rows of (middle ± radius) × an unknown on −1…1. Columns are boxes.

    A row stands for one source of error, with the same unknown in every value. Row 0 has no
    middle, and so takes whatever cannot cancel.
    """

    def __init__(self, middle: Value, radius: Value) -> None:
        self.middle, self.radius = middle, radius

    @cached_property
    def magnitude(self) -> Value:
        return np.abs(self.middle) + self.radius

    @cached_property
    def size(self) -> Value:
        return self.magnitude.sum(axis=0) * UPWARD

    def scaled(self, slope: Interval) -> "Deviation":
        middle = (slope.low + slope.high) / 2
        spread = (slope.high - slope.low) / 2 + 4 * ARITHMETIC * slope.size
        return Deviation(
            self.middle * middle, self.radius * np.abs(middle) + self.magnitude * spread
        )

    def __neg__(self) -> "Deviation":
        return Deviation(-self.middle, self.radius)

    def __add__(self, other: "Deviation") -> "Deviation":
        middle = self.middle + other.middle
        return Deviation(middle, self.radius + other.radius + ARITHMETIC * np.abs(middle))

    def plus(self, amount: Value) -> "Deviation":
        radius = self.radius.copy()
        radius[0] += amount
        return Deviation(self.middle, radius)

    def at_most(self, limit: Value) -> "Deviation":
        """The plain limit, in the boxes where it is so much less that cancelling is worth less."""
        keep = (self.size <= 1.2 * limit) | np.isnan(limit)
        if keep.all():
            return self
        kept = Deviation(np.where(keep, self.middle, 0.0), np.where(keep, self.radius, 0.0))
        return kept.plus(np.where(keep, 0.0, limit))

    def padded(self, rows: int) -> "Deviation":
        zeros = np.zeros((rows - len(self.middle), self.middle.shape[1]))
        return Deviation(np.concatenate([self.middle, zeros]), np.concatenate([self.radius, zeros]))


def no_deviation(rows: int, boxes: int) -> Deviation:
    return Deviation(np.zeros((rows, boxes)), np.zeros((rows, boxes)))


def chosen_deviation(
    may_be: Value, may_not_be: Value, sides: Sequence[Deviation | None]
) -> Deviation | None:
    if not any(sides):
        return None
    first, second = (
        Interval(side.middle - side.radius, side.middle + side.radius) if side else Interval(0.0)
        for side in sides
    )
    ends = chosen(may_be, may_not_be, first, second)
    found = Deviation((ends.low + ends.high) / 2, ends.width / 2 + 2 * ARITHMETIC * ends.size)
    if not (sides[0] and sides[1]):
        return found
    # A move from one side to the other has a part on each. Slopes share it out, but plain limits
    # hold for each part, and so add up: a root that mirrors through 0 changes on both sides.
    lesser = np.minimum(sides[0].radius[0], sides[1].radius[0])
    return found.plus(np.where(may_be & may_not_be, lesser, 0.0))
