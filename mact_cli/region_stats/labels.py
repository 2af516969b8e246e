"""The regions of one page of a mask: one for each value but 0, or for each colour but black."""

import copy
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from mact_cli.errors import MactError
from mact_cli.images import PageInfo, Pixels, Region, regions
from mact_cli.region_stats.layouts import (
    MOST_REGIONS,
    RegionLayout,
    label_runs,
    runs_from,
    too_many_regions,
)

ReadPiece = Callable[[Region], Pixels]
LONGEST_LOOKUP = 1 << 22  # the most entries in a table of labels; past it, they are bisected
_SHORTEST_SOLID = 3  # pixels in a row; a colour with no such run is probably a blend of others
_FEW_STRAYS, _MOST_STRAYS = 8, 256


class MaskPage(NamedTuple):
    title: str
    info: PageInfo
    read: ReadPiece  # (height, width, channels), with 1 or 3 channels, and 0 where it is hidden
    is_lossy: bool = False


class _InColor(Exception):
    """A page that has been grey so far has a colour."""


def distinct(pieces: Iterable[Pixels]) -> Pixels:
    """Merges the pieces' values from time to time, so that memory stays small.

    It stops once it has more than a page may have regions, besides 0.
    """
    found, waiting = [], 0
    for values in pieces:
        found.append(_unique([values]))
        waiting += len(found[-1])
        if waiting > len(found[0]) // 4 + (1 << 18):
            found, waiting = [_unique(found)], 0
            if len(found[0]) > MOST_REGIONS + 1:
                break
    return _unique(found)


def _unique(parts: list[Pixels]) -> Pixels:
    """By sorting, since `np.unique` hashes, which for many labels is far slower."""
    values = np.sort(np.concatenate(parts))
    return np.append(values[:1], values[1:][values[1:] != values[:-1]])


class Labels(RegionLayout):
    def __init__(self, title: str, info: PageInfo, read: ReadPiece) -> None:
        self.title, self.info, self._read = title, info, read
        self.read_beside = (info,)
        values = self.values = distinct(self.label_runs(piece)[1] for piece in regions([info]))
        if np.count_nonzero(values) > MOST_REGIONS:
            raise too_many_regions(f"{title} has")
        self.names = list(map(str, values[values != 0].tolist()))
        self.notice = ""
        self._regions = np.where(values == 0, -1, (values != 0).cumsum() - 1)
        self._lookup = None
        if (span := int(values[-1]) - int(values[0])) < LONGEST_LOOKUP:
            self._lookup = np.empty(span + 1, np.int32)
            self._lookup[values - values[0]] = self._regions

    def enlarged(self, to: PageInfo) -> "Labels":
        """The same regions on a larger page, by nearest neighbour."""
        larger = copy.copy(self)
        larger._read, larger.read_beside = partial(_enlarged, self._read, self.info, to), ()
        return larger

    def label_runs(self, piece: Region) -> tuple[Pixels, Pixels]:
        starts, values = label_runs(self._read(piece))
        return starts, _whole_numbers(self.title, values)

    def runs(self, piece: Region) -> Pixels:
        starts, values = self.label_runs(piece)
        if self._lookup is None:
            found = self._regions[np.searchsorted(self.values, values)]
        else:
            found = self._lookup[values - self.values[0]]
        return runs_from(starts, found, piece.height * piece.width)


def _enlarged(read: ReadPiece, small: PageInfo, large: PageInfo, piece: Region) -> Pixels:
    """Each pixel gets the label under its centre. Only the piece's share of the mask is read."""
    rows, columns = (
        (2 * np.arange(start, start + count, dtype=np.int64) + 1) * few // (2 * many)
        for start, count, few, many in zip(piece[:2], piece[2:], small[:2], large[:2], strict=True)
    )
    top, left = int(rows[0]), int(columns[0])
    labels = read(Region(top, left, int(rows[-1]) - top + 1, int(columns[-1]) - left + 1))
    return labels.take(columns - left, axis=1).take(rows - top, axis=0)


def _whole_numbers(title: str, values: Pixels) -> Pixels:
    """As 64-bit integers, with no label changed."""
    if values.dtype.kind == "f":
        values = values.astype(float)
        if (odd := ~np.isfinite(values) | (values != np.floor(values))).any():
            raise MactError(
                f"{title}: it holds {values[odd][0]:g}, and a mask's values are whole numbers; "
                "threshold or round it"
            )
        if (huge := abs(values) > 2**53).any():
            raise MactError(
                f"{title}: it holds {values[huge][0]:g} as a float, in which labels so large run "
                "together; save them as 64-bit integers"
            )
    is_unsigned = values.dtype.kind == "u" and values.itemsize == 8
    return values.astype(np.uint64 if is_unsigned else np.int64)


def labels_of(page: MaskPage) -> Labels:
    try:
        labels = Labels(page.title, page.info, partial(_greys, page))
    except _InColor:
        return _color_labels(page)
    if page.is_lossy:
        labels.notice = (
            f"{page.title}: lossy compression such as JPEG adds stray values, each of which "
            "becomes a region; save it as a PNG"
        )
    return labels


def _samples(page: MaskPage, piece: Region) -> Pixels:
    samples = page.read(piece)
    return np.where(np.isnan(samples), 0, samples) if samples.dtype.kind == "f" else samples


def _greys(page: MaskPage, piece: Region) -> Pixels:
    samples = _samples(page, piece)
    if (samples[..., 1:] != samples[..., :1]).any():
        raise _InColor
    return samples[..., 0]


def packed_colors(page: MaskPage, piece: Region) -> Pixels:
    """One number for each colour, with 16 bits for each channel."""
    samples = _whole_numbers(page.title, _samples(page, piece))
    if samples.min() < 0 or samples.max() > 0xFFFF:
        raise MactError(
            f"{page.title}: it is in colour, with values outside 0…65535; "
            "save it with 8 or 16 bits, or with one value a pixel"
        )
    packed: Pixels = samples[..., 0] << 32 | samples[..., 1] << 16 | samples[..., 2]
    return packed


def _color_labels(page: MaskPage) -> Labels:
    title = page.title
    if page.is_lossy:
        raise MactError(
            f"{title}: it is in colour, and its lossy compression has blurred each region's colour "
            "into many; export the original as a PNG"
        )
    labels = Labels(title, page.info, partial(packed_colors, page))
    colors = labels.values[labels.values != 0]
    labels.notice = _check_strays(labels, page.info)
    channels = [(colors >> shift & 0xFFFF).tolist() for shift in (32, 16, 0)]
    digits = 4 if max(map(max, channels)) > 0xFF else 2
    spelling = f"#{f'%0{digits}x' * 3}"
    labels.names = [spelling % color for color in zip(*channels, strict=True)]
    return labels


def _check_strays(labels: Labels, info: PageInfo) -> str:
    """Refuses a photograph, and gives a notice for a mask whose edges blend its colours."""
    in_short_runs = in_regions = 0

    def solid_colors(piece: Region) -> Pixels:
        nonlocal in_short_runs, in_regions
        starts, values = labels.label_runs(piece)
        lengths = np.diff(starts, append=piece.height * piece.width)[values != 0]
        in_short_runs += lengths[lengths < _SHORTEST_SOLID].sum()
        in_regions += lengths.sum()
        solid: Pixels = values[values != 0][lengths >= _SHORTEST_SOLID]
        return solid

    colors = len(labels.names)
    strays = colors - len(distinct(map(solid_colors, regions([info]))))
    if strays <= max(colors / 2, _FEW_STRAYS):
        return ""
    cause = f"{strays:,} of its {colors:,} colours lie only in stray pixels"
    if strays > _MOST_STRAYS and (labels.values[0] or in_short_runs > in_regions / 2):
        raise MactError(
            f"{labels.title}: it is in colour, and {cause}, as in a photograph; "
            "give a mask with one colour for each region, on black"
        )
    return (
        f"{labels.title}: {cause}, and each is a region; if its edges were smoothed, draw or "
        "resize it without that"
    )
