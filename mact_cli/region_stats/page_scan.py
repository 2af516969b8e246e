"""Measures the regions of one page, which it reads piece by piece so that memory stays small."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space
from mact_cli.color.whites import D65
from mact_cli.engine.bounds.rounding import length
from mact_cli.engine.conversion import ColorSpec
from mact_cli.graph.precision import FLOAT32, FLOAT64
from mact_cli.images import Pixels, Region
from mact_cli.region_stats.layouts import RegionLayout
from mact_cli.region_stats.medians import MedianSearch
from mact_cli.region_stats.tally import MOMENTS, add_runs, pixels_of
from mact_cli.sources.pages import Flagger, SourcePage
from mact_cli.sources.views import Reader, View, bound_of, scan, watched

Watcher = Callable[[int, int], None]  # is told how many of a page's pixels are done, and the total
Converted = tuple[Pixels, list[Pixels]]  # a piece's runs, and its pixels in each space


class RegionFigures(NamedTuple):
    """A row for each region, with NaN for a figure that it lacks."""

    pixels: Pixels
    skipped: Pixels
    mean: Pixels
    sd: Pixels
    min: Pixels
    median: Pixels
    max: Pixels
    error_bound: Pixels  # of the mean


class PageScan(NamedTuple):
    page: SourcePage
    layout: RegionLayout
    threads: int
    watch: Watcher = lambda done, total: None

    @property
    def skipped(self) -> Flagger:
        """Flags the pixels that are hidden, or that --where leaves out."""
        request = self.page.request
        to_lab = self.page.conversion(ColorSpec("lab", request.white or D65))
        return self.page.left_out(to_lab, request.where)

    def view(self, target: ColorSpec | None) -> View:
        """With no target, or toward its own inks, it only scales the stored values to 0…1."""
        return (
            View.as_stored(self.page)
            if target is None or (target.space == "cmyk" and not self.page.edits())
            else View.of(self.page, target)
        )

    def pieces(self, views: list[View], slots: Pixels | None = None) -> Iterator[Converted]:
        """One pass over the page. `slots` renumbers the regions, with −1 for one to leave out."""
        flags_of = self.skipped

        def convert(whole: Region, read: Reader) -> Converted | None:
            part = self.layout.crop(whole)
            if part is None:
                return None
            runs = self.layout.runs(part)
            if slots is not None:
                runs[:, 2] = slots[runs[:, 2]]
                runs = runs.compress(runs[:, 2] >= 0, axis=0)
            if not len(runs):
                return None
            pieces = read(part)
            if (skipped := flags_of(*pieces[0][:2])) is not None:
                for piece in pieces:
                    np.copyto(piece.values[:, 0], np.nan, where=skipped)
            return runs, [piece.values for piece in pieces]

        done, beside = 0, self.layout.read_beside

        def advance(pixels: int) -> None:
            nonlocal done
            self.watch(done := done + pixels, self.page.info.height * self.page.info.width)

        # Sums are made in the pieces' order, so the number of threads changes no digit.
        return filter(None, scan(views, convert, self.threads, advance, beside, keeps_values=True))

    def means(self, target: ColorSpec | None) -> Pixels:
        """Each region's mean in the target space, or with no target, that of its stored values."""
        moments = np.zeros((len(self.layout.names), 3), MOMENTS)
        for runs, (values,) in self.pieces([self.view(target)]):
            add_runs(values, runs, moments)
        return _mean_and_sd(moments)[0]

    def figures(
        self, target: ColorSpec, others: Sequence[ColorSpec]
    ) -> tuple[RegionFigures, dict[ColorSpec, Pixels]]:
        """All figures in the target space, and the means in the others too."""
        space, info, count = SPACES[target.space], self.page.info, len(self.layout.names)
        specs = list(dict.fromkeys([target, *others]))
        views = list(map(self.view, specs))
        plain, views[0] = views[0], watched(views[:1])[0]
        moments = [np.zeros((count, len(SPACES[s.space].channels)), MOMENTS) for s in specs]
        search = MedianSearch(count, space.channels, info.height * info.width)
        sizes, directions = np.zeros(count, np.int64), np.zeros((3, count))
        for runs, (values, *rest) in self.pieces(views):
            np.add.at(sizes, runs[:, 2], runs[:, 1] - runs[:, 0])
            add_runs(values, runs, moments[0], search.histograms)
            for other, sums in zip(rest, moments[1:], strict=True):
                add_runs(other, runs, sums)
            if space.polar:
                _add_directions(space, values, runs, directions)
        search.narrow()
        while len(search.open):  # further passes, for the medians that are not yet known
            slots = np.full(count, -1)
            slots[search.open] = np.arange(len(search.open))
            for runs, (values,) in self.pieces([plain], slots):
                add_runs(values, runs, histograms=search.histograms)
            search.narrow()
        pixels = moments[0]["count"][:, 0].astype(np.int64)
        mean, sd = _mean_and_sd(moments[0])
        if space.polar:
            hue = space.polar[0]
            mean[:, hue], sd[:, hue] = _circular(directions, space.channels[hue].high)
            search.least[:, hue] = search.median[:, hue] = search.most[:, hue] = np.nan
        found = RegionFigures(
            pixels,
            sizes - pixels,
            mean,
            sd,
            search.least,
            search.median,
            search.most,
            _mean_bounds(views[0], space, pixels, search.least, search.most),
        )
        return found, {s: _mean_and_sd(sums)[0] for s, sums in zip(specs, moments, strict=True)}


def _mean_bounds(view: View, space: Space, counts: Pixels, least: Pixels, most: Pixels) -> Pixels:
    """A mean is no further off than the worst pixel, plus the roundings of its sum. That fails for
    a space with angles, whose error is not measured in its own channels."""
    sizes = np.fmax(np.abs(least), np.abs(most)).T
    if space.polar or space.measured_in:
        bound: Any = np.nan
    elif view.plan:
        bound = bound_of([view])[0] or np.nan
    else:  # the samples were rounded to float32, and divided by a scale that was too
        bound = 3 * FLOAT32.unit * sizes.max(axis=0)
    # Each sum has differences from one of the values, which are up to twice as large.
    found: Pixels = bound + 2 * (counts + 2) * FLOAT64.unit * length(space, list(sizes))
    return found


def _mean_and_sd(moments: Pixels) -> tuple[Pixels, Pixels]:
    count = np.where(moments["count"], moments["count"], np.nan)
    shift = moments["sum"] / count
    return moments["origin"] + shift, np.sqrt((moments["squares"] / count - shift**2).clip(0))


def _add_directions(space: Space, values: Pixels, runs: Pixels, directions: Pixels) -> None:
    """Adds to each region's count of hues, and to the sums of their cosines and sines."""
    assert space.polar
    hue, radius, _ = space.polar
    colors, slots = pixels_of(values, runs, 3)
    # Rounding may leave a grey a trace of colour, whose hue is noise.
    tinted = colors[:, radius] > space.promise / 10
    angles = colors[:, hue][tinted].astype(float) * (math.tau / space.channels[hue].high)
    slots = slots[tinted]
    for sums, terms in zip(directions, (1.0, np.cos(angles), np.sin(angles)), strict=True):
        np.add.at(sums, slots, terms)


def hue_of(x: Pixels, y: Pixels, turn: float) -> Pixels:
    """The angle on [0, turn). An angle that float32 would round up to a full turn is 0."""
    hue = np.arctan2(y, x) * (turn / math.tau) % turn
    return np.where(hue > turn * (1 - 2**-23), 0.0, hue)


def _circular(directions: Pixels, turn: float) -> tuple[Pixels, Pixels]:
    """The mean hue and its deviation. Both are NaN if all is grey, or if the hues cancel out."""
    count, x, y = directions
    length = np.hypot(x, y) / np.maximum(count, 1)
    length = np.where(length > 1e-6, length.clip(max=1), np.nan)
    sd = np.sqrt(2 * np.log(1 / length)) * (turn / math.tau)
    return np.where(np.isnan(length), np.nan, hue_of(x, y, turn)), sd
