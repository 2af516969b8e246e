"""Merges the axes of arrays of one shape, so that the fewest loops go through them together."""

from collections.abc import Sequence

Strides = tuple[int, ...]


def merged_axes(shape: Sequence[int], strides: Sequence[Strides]) -> list[tuple[int, Strides]]:
    """Each merged axis's length and the arrays' strides on it, in the last array's order."""
    axes = [(length, tuple(each[k] for each in strides)) for k, length in enumerate(shape)]
    merged: list[tuple[int, Strides]] = []
    for length, steps in sorted(axes, key=lambda axis: -abs(axis[1][-1])):
        if length == 1:
            continue
        if merged and merged[-1][1] == tuple(step * length for step in steps):
            length *= merged.pop()[0]
        merged.append((length, steps))
    return merged or [(1, (0,) * len(strides))]
