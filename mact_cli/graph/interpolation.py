"""Interpolation between evenly spaced nodes, with NumPy."""

from collections.abc import Callable

import numpy as np

from mact_cli.graph.nodes import Value

# A method lists corners of a cell, each with its weight. A corner is a step of 0 or 1 along each
# axis, the same for all pixels or an array of them.
Terms = list[tuple[Value, Value]]
AXES = np.eye(3, dtype=np.intp)
NEAR, FAR = np.zeros(3, np.intp), np.ones(3, np.intp)


def _trilinear(position: Value) -> Terms:
    corners = [np.array(corner) for corner in np.ndindex(2, 2, 2)]
    return [(corner, np.where(corner, position, 1 - position).prod(-1)) for corner in corners]


def _prism(position: Value) -> Terms:
    x, y, z = position.T
    more, less = np.maximum(y, z), np.minimum(y, z)
    triangle = [(NEAR, 1 - more), (AXES[np.where(y > z, 1, 2)], more - less), (FAR - AXES[0], less)]
    return [
        (corner + step * AXES[0], weight * share)
        for corner, weight in triangle
        for step, share in enumerate((1 - x, x))
    ]


def _pyramidal(position: Value) -> Terms:
    # The result jumps at a tie, so the rule matters: the last of the smallest is taken.
    axis = 2 - position[:, ::-1].argmin(-1)
    rows, first, second = np.arange(len(axis)), (axis + 1) % 3, (axis + 2) % 3
    least, u, v = position[rows, axis], position[rows, first], position[rows, second]
    return [
        (NEAR, (1 - u) * (1 - v)),
        (AXES[first], u * (1 - v)),
        (AXES[second], v * (1 - u)),
        (FAR - AXES[axis], u * v - least),
        (FAR, least),
    ]


def _tetrahedral(position: Value) -> Terms:
    order = position.argsort(-1)
    least, middle, most = np.take_along_axis(position, order, -1).T
    return [
        (NEAR, 1 - most),
        (AXES[order[:, 2]], most - middle),
        (FAR - AXES[order[:, 0]], middle - least),
        (FAR, least),
    ]


def _linear(position: Value) -> Terms:
    return [(NEAR[:1], 1 - position[:, 0]), (FAR[:1], position[:, 0])]


def _tetrahedral_linear(position: Value) -> Terms:
    """By tetrahedra along the first three axes, and straight along the fourth."""
    return [
        (np.insert(corner, 3, step[0], axis=-1), weight * share)
        for corner, weight in _tetrahedral(position[:, :3])
        for step, share in _linear(position[:, 3:])
    ]


# The four ways in three dimensions that the paper compares.
INTERPOLATIONS: dict[str, Callable[[Value], Terms]] = {
    "trilinear": _trilinear,
    "prism": _prism,
    "pyramidal": _pyramidal,
    "tetrahedral": _tetrahedral,
}
_METHODS = INTERPOLATIONS | {"linear": _linear, "tetrahedral_linear": _tetrahedral_linear}


def weighted_nodes(method: str, last: Value, positions: Value) -> Terms:
    """The nodes that each row of `positions` draws on. `last` is each axis's highest node."""
    position = np.clip(positions, 0, last)
    cell = np.minimum(np.nan_to_num(position), last - 1).astype(np.intp)
    return [(cell + corner, weight) for corner, weight in _METHODS[method](position - cell)]


def interpolate(method: str, nodes: Value, positions: Value) -> Value:
    """`positions` has a row for each pixel, in units of the nodes' spacing. `nodes` has an axis
    for each of its columns, and then one for the values."""
    total = np.zeros((len(positions), nodes.shape[-1]))
    for node, weight in weighted_nodes(method, np.array(nodes.shape[:-1]) - 1, positions):
        total += weight[:, None] * nodes[tuple(node.T)]
    return total
