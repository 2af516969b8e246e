"""How a space's colours are averaged, for a pyramid's levels."""

import math
from functools import partial

import numpy as np

from mact_cli.color.spaces.space import Space
from mact_cli.images import Averaging, Pixels


def averaging_of(space: Space) -> Averaging | None:
    """None where the channels' own means are right."""
    if space.polar:
        return Averaging(partial(_from_hue, space), partial(_to_hue, space))
    if any(channel.kind == "angle" for channel in space.channels):
        return Averaging(_from_angles, _to_angles)
    return None


def _from_hue(space: Space, colors: Pixels) -> Pixels:
    """A saturation is relative, and counts for as much as its pixel is light."""
    assert space.polar
    hue, radius, height = (colors[..., index] for index in space.polar)
    hue = hue * (2 * math.pi / space.channels[space.polar[0]].high)
    chroma = radius if space.colorimetric else radius * height
    return np.stack([chroma * np.cos(hue), chroma * np.sin(hue), height], axis=-1)


def _to_hue(space: Space, points: Pixels) -> Pixels:
    assert space.polar
    x, y, height = np.moveaxis(points, -1, 0)
    turn, radius = np.float32(space.channels[space.polar[0]].high), np.hypot(x, y)
    hue = np.arctan2(y, x) * (turn / np.float32(2 * math.pi)) % turn
    hue[(hue >= turn) | (radius == 0)] = 0
    if not space.colorimetric:
        radius = np.where(height == 0, 0, np.minimum(radius / np.abs(height), 1))
    colors = np.empty_like(points)
    colors[..., list(space.polar)] = np.stack([hue, radius, height], axis=-1)
    return colors


def _from_angles(colors: Pixels) -> Pixels:
    """A length, the angle from the pole, and the angle around it."""
    length, polar, azimuth = np.moveaxis(colors, -1, 0)
    # The cosine of a rounded right angle is below 0.
    cosines = np.maximum(np.cos(azimuth), 0), np.maximum(np.cos(polar), 0)
    across = length * np.sin(polar)
    return np.stack([across * cosines[0], across * np.sin(azimuth), length * cosines[1]], axis=-1)


def _to_angles(points: Pixels) -> Pixels:
    x, y, z = np.moveaxis(points, -1, 0)
    across = np.hypot(x, y)
    return np.stack([np.hypot(across, z), np.arctan2(across, z), np.arctan2(y, x)], axis=-1)
