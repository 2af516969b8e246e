"""Where a page's regions lie: in rectangles, or in the cells of a grid."""

import re
from typing import Any

import numpy as np

from mact_cli.errors import MactError
from mact_cli.images import PageInfo, Pixels, Region
from mact_cli.options import opt
from mact_cli.region_stats.tally import joined_ranges

WHOLE = "all"  # the name of the region that is the whole page
MOST_REGIONS = 3_000_000  # on a page; a whole slide may have a million cells or two
# A pixel whose centre is exactly on an edge goes to the right or below, whatever the rounding.
_NUDGE = 1e-9


class RegionLayout:
    """The regions of one page."""

    names: list[str]
    read_beside: tuple[PageInfo, ...] = ()  # a mask, which is read in the same pieces as the page

    def crop(self, piece: Region) -> Region | None:
        """The part of a piece of the page that may hold regions."""
        return piece

    def runs(self, piece: Region) -> Pixels:
        """A row (start, stop, region) for each stretch of the piece's pixels that is in a region.

        Pixels are counted from 0, in reading order.
        """
        raise NotImplementedError

    def outlines(self) -> Pixels | None:
        """Each region's four corners as x, y, if regions have corners."""
        return None


def too_many_regions(subject: str) -> MactError:
    return MactError(
        f"{subject} more than {MOST_REGIONS:,} regions, which is the most that a page may have; "
        f"measure them in parts, or for each pixel's colour, convert the image"
    )


def label_runs(labels: Pixels) -> tuple[Pixels, Pixels]:
    """Where each run of equal labels starts, and its label."""
    flat = labels.ravel()
    starts = np.concatenate([[0], np.flatnonzero(flat[1:] != flat[:-1]) + 1])
    return starts, flat[starts]


def runs_from(starts: Pixels, regions: Pixels, size: int) -> Pixels:
    """Rows of (start, stop, region), without the runs whose region is −1."""
    runs = np.stack([starts, np.append(starts[1:], size), regions], axis=1, dtype=np.int64)
    return runs.compress(regions >= 0, axis=0)


def _within(piece: Region, top: int, left: int, bottom: int, right: int) -> Region | None:
    top, left = max(top, piece.top), max(left, piece.left)
    bottom, right = min(bottom, piece.top + piece.height), min(right, piece.left + piece.width)
    return Region(top, left, bottom - top, right - left) if bottom > top and right > left else None


class Rectangles(RegionLayout):
    """They may overlap. With none, the whole page is the region."""

    def __init__(self, rectangles: list[list[int]], height: int, width: int) -> None:
        if len(rectangles) > MOST_REGIONS:
            raise too_many_regions(f"{opt.REGIONS} gives")
        self.names = [f"{x},{y},{w},{h}" for x, y, w, h in rectangles] or [WHOLE]
        edges = [(y, x, y + h, x + w) for x, y, w, h in rectangles or [[0, 0, width, height]]]
        for name, (_, _, bottom, right) in zip(self.names, edges, strict=True):
            if bottom > height or right > width:
                raise MactError(
                    f"the region {name} reaches outside the image, which is {width}×{height}; "
                    "give the left, top, width and height of a part within it"
                )
        self._edges = np.array(edges, np.int64)

    def _meeting(self, piece: Region) -> tuple[Pixels, Pixels]:
        """The rectangles that meet a piece, and their edges within it."""
        edges = (self._edges - piece[:2] * 2).clip(0, piece[2:] * 2)
        met = np.flatnonzero((edges[:, 2:] > edges[:, :2]).all(axis=1))
        return met, edges[met]

    def crop(self, piece: Region) -> Region | None:
        met, _ = self._meeting(piece)
        if not len(met):
            return None
        edges = self._edges[met]
        return _within(piece, *edges[:, :2].min(0).tolist(), *edges[:, 2:].max(0).tolist())

    def runs(self, piece: Region) -> Pixels:
        met, edges = self._meeting(piece)
        top, left, bottom, right = edges.T
        heights = bottom - top
        runs = np.stack([left, right, met], axis=1, dtype=np.int64).repeat(heights, axis=0)
        runs[:, :2] += joined_ranges(top, heights)[:, None] * piece.width
        return runs

    def outlines(self) -> Pixels:
        return self._edges[:, [[1, 0], [3, 0], [3, 2], [1, 2]]]


class ChartGrid(RegionLayout):
    """A region holds the pixels whose centres lie in the middle half of its cell."""

    def __init__(
        self, cells: tuple[int, int], corners: tuple[float, ...] | None, height: int, width: int
    ) -> None:
        self.columns, self.rows = columns, rows = cells
        if columns * rows > MOST_REGIONS:
            raise too_many_regions(f"a grid of {columns}x{rows} has")
        if columns * rows > height * width:
            raise MactError(
                f"a grid of {columns}x{rows} has more cells than the image, which is "
                f"{width}×{height}, has pixels; give {opt.GRID} fewer"
            )
        self.names = [str(number + 1) for number in range(columns * rows)]
        self.corners = corners or (0, 0, width, 0, width, height, 0, height)
        square = _perspective(corners) if corners else np.diag([width, height, 1.0])
        self._from_cells = square / [columns, rows, 1]
        self._to_cells = np.linalg.inv(self._from_cells)
        outermost = np.array([0, columns - 1, columns * (rows - 1), columns * rows - 1])
        outlines = self._outlines(outermost)
        outside = ((outlines < -_NUDGE) | (outlines > np.add((width, height), _NUDGE))).any((1, 2))
        if outside.any():
            raise MactError(
                f"the grid's region {outermost[outside][0] + 1} reaches outside the image, which "
                f"is {width}×{height}; check {opt.CORNERS}, which are x,y in pixels"
            )
        left, top = np.floor(outlines.min(axis=(0, 1))).astype(int).tolist()
        right, bottom = np.ceil(outlines.max(axis=(0, 1))).astype(int).tolist()
        self._box = top, left, bottom, right

    def crop(self, piece: Region) -> Region | None:
        return _within(piece, *self._box)

    def runs(self, piece: Region) -> Pixels:
        x = np.arange(piece.width)[None] + (piece.left + 0.5)
        y = np.arange(piece.height)[:, None] + (piece.top + 0.5)
        # Zero terms are left out, so that an upright grid needs only one row and one column.
        across, down, depth = (
            (a * x + c if a else np.full((1, 1), c)) + (b * y if b else 0)
            for a, b, c in self._to_cells
        )
        with np.errstate(all="ignore"):  # in perspective, the depth can be 0 outside the grid
            column, row = _cell(across / depth, self.columns), _cell(down / depth, self.rows)
        labels = np.where((column < 0) | (row < 0), -1, row * self.columns + column)
        return runs_from(*label_runs(labels), labels.size)

    def outlines(self) -> Pixels:
        return self._outlines(np.arange(len(self.names)))

    def _outlines(self, cells: Pixels) -> Pixels:
        row, column = np.divmod(cells[:, None], self.columns)
        u, v = column + np.array([1, 3, 3, 1]) / 4, row + np.array([1, 1, 3, 3]) / 4
        points = np.stack([u, v, np.ones(u.shape)], axis=2) @ self._from_cells.T
        outlines: Pixels = points[..., :2] / points[..., 2:]
        return outlines


def _cell(places: Pixels, count: int) -> Pixels:
    """The cell whose middle half holds each place, or −1."""
    places = places + (_NUDGE - 0.25)
    cells = np.floor(places)
    inside = (places - cells < 0.5) & (cells >= 0) & (cells < count)
    return np.where(inside, cells, -1).astype(np.int32)


def _perspective(corners: tuple[float, ...]) -> Pixels:
    """The matrix that takes the unit square's corners to these."""
    first, second, third, fourth = np.column_stack([np.reshape(corners, (4, 2)), np.ones(4)])
    weights = np.linalg.solve(np.column_stack([second, fourth, -first]), third)
    origin = weights[2] * first
    matrix = np.column_stack([weights[0] * second - origin, weights[1] * fourth - origin, origin])
    scaled: Pixels = matrix / weights[2]
    return scaled


def parse_corners(value: Any) -> tuple[float, ...]:
    try:
        given = re.split(r"[\s,;]+", value.strip()) if isinstance(value, str) else value
        points = np.array(given, float).reshape(4, 2)
    except (TypeError, ValueError):
        points = np.full((4, 2), np.nan)
    if not (np.abs(points) < 2**40).all():
        raise MactError(
            f"{opt.CORNERS(value)}: give eight numbers, the x,y of the grid's four outer corners, "
            "clockwise from its top left"
        )
    corners = tuple(points.ravel().tolist())
    turns = _turns(corners)
    if not ((turns > 1e-6).all() or (turns < -1e-6).all()):
        raise MactError(
            f"{opt.CORNERS(value)}: they do not go round a convex shape; give the grid's top left, "
            "top right, bottom right and bottom left, each as x,y"
        )
    return corners


def run_anticlockwise(corners: tuple[float, ...]) -> bool:
    return bool(_turns(corners)[0] < 0)


def _turns(corners: tuple[float, ...]) -> Pixels:
    """For each corner, a number that is positive if the outline turns clockwise there."""
    points = np.reshape(corners, (4, 2))
    sides = np.roll(points, -1, axis=0) - points
    following = np.roll(sides, -1, axis=0)
    turns: Pixels = sides[:, 0] * following[:, 1] - sides[:, 1] * following[:, 0]
    return turns
