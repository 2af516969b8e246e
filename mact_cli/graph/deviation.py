"""How far earlier errors have moved a value, with their signs kept so that they can cancel."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mact_cli.graph.intervals import ARITHMETIC, Interval, chosen
from mact_cli.graph.nodes import Value

UPWARD = 1 + 2.0**-40  # covers the roundings of a few thousand sums and products of bounds


class Deviation:
    """An affine form: the sum over rows of (middle ± radius) × an unknown on −1…1.

    A row stands for one cause of error, and has the same unknown in every value, so that a
    difference of two values can cancel it. Row 0 has no middle, and takes whatever cannot cancel.
    There is a column for each box.
    """

    def __init__(self, middle: Value, radius: Value) -> None:
        self.middle, self.radius = middle, radius

    @cached_property
    def magnitude(self) -> Value:
        return np.abs(self.middle) + self.radius

    @cached_property
    def size(self) -> Value:
        """The most that the value can have moved."""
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
        """With a further error, which cannot cancel."""
        radius = self.radius.copy()
        radius[0] += amount
        return Deviation(self.middle, radius)

    def at_most(self, limit: Value) -> "Deviation":
        """Takes `limit`, which also holds, in the boxes where it is clearly smaller. That loses
        the signs, so a slightly smaller one is not worth it."""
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
    """The deviation of a choice between two sides. See `chosen`."""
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
    # An error can move a value from one side to the other. Limits that come from slopes are in
    # proportion to the part of the move on each side, so the larger covers both. Row 0 may hold
    # limits that are not, such as a root's at 0. Those can be reached on both sides, and add up.
    lesser = np.minimum(sides[0].radius[0], sides[1].radius[0])
    return found.plus(np.where(may_be & may_not_be, lesser, 0.0))
