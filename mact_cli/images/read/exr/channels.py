"""Which of an OpenEXR part's channels are its picture, and how they become RGB."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged
from mact_cli.images.formats.exr import EXTRAS
from mact_cli.images.read.exr.parts import ExrChannel, ExrPart

_MODELS = {"rgb": ("r", "g", "b"), "chroma": ("y", "ry", "by"), "grey": ("y",)}
_LONG_NAMES = {"red": "r", "green": "g", "blue": "b", "alpha": "a"}


class PictureChannels(NamedTuple):
    model: str  # "rgb", "grey", or "chroma" for luminance with two ratios
    colors: tuple[str, ...]
    extras: tuple[str, ...]  # alpha, and in a file of mact's any others
    alpha: str | None

    @property
    def names(self) -> tuple[str, ...]:
        return self.colors + self.extras


def pictures_in(channels: Mapping[str, ExrChannel], holds_xyz: bool) -> dict[str, PictureChannels]:
    """By what their channels' names start with, in lower case."""
    layers: dict[str, dict[str, str]] = {}
    for name, channel in channels.items():
        layer, _, last = name.lower().rpartition(".")
        if channel.is_float:  # integer channels hold object IDs
            layers.setdefault(layer, {})[_LONG_NAMES.get(last, last)] = name

    pictures: dict[str, PictureChannels] = {}
    for layer, names in layers.items():
        # Elsewhere, X, Y and Z are a position or a normal.
        if holds_xyz and not layer and names.keys() >= set("xyz") and "r" not in names:
            names |= {"r": names["x"], "g": names["y"], "b": names["z"]}
        for model, wanted in _MODELS.items():
            is_vector = model == "grey" and "x" in names  # Y beside X is a coordinate
            if set(wanted) <= names.keys() and not is_vector:
                alpha = (names["a"],) if "a" in names else ()
                colors = tuple(names[each] for each in wanted)
                pictures.setdefault(layer, PictureChannels(model, colors, alpha, names.get("a")))
    return pictures


def with_own_extras(picture: PictureChannels, part: ExrPart) -> PictureChannels:
    """Adds the extra channels that mact wrote, unless another program has changed the channels."""
    extras = tuple(part.texts(EXTRAS))
    is_whole = sorted(picture.colors + extras) == sorted(part.channels)
    if is_whole and all(channel.is_float for channel in part.channels.values()):
        return picture._replace(extras=extras)
    return picture


def at_full_size(plane: Pixels, channel: ExrChannel, height: int, width: int) -> Pixels:
    """A channel's plane. A subsampled one is interpolated linearly between its samples."""
    for axis, step, size in ((0, channel.step_y, height), (1, channel.step_x, width)):
        if step > 1:
            before, rest = np.divmod(np.arange(size), step)
            after = np.minimum(before + 1, plane.shape[axis] - 1)
            share = np.expand_dims(rest / step, 1 - axis)
            plane = plane.take(before, axis) * (1 - share) + plane.take(after, axis) * share
    return plane


def rgb_from_chroma(planes: list[Pixels], points: tuple[float, ...]) -> list[Pixels]:
    """RY is (R − Y) / Y, and BY likewise. `points` are x and y of white, red, green and blue."""
    x, y = np.reshape(points, (4, 2)).T
    xyz = np.array([x, y, 1 - x - y])
    if not abs(np.linalg.det(xyz[:, 1:])) > 0:
        raise damaged("its chromaticities are not three primaries")
    weights = (np.linalg.solve(xyz[:, 1:], xyz[:, 0] / y[0]) * y[1:]).tolist()
    luminance = planes[0]
    red, blue = ((ratio + 1) * luminance for ratio in planes[1:])
    return [red, (luminance - weights[0] * red - weights[2] * blue) / weights[1], blue]
