"""Measures the inputs of `mact stats`, each with its mask and its reference."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np

from mact_cli.color.difference import space_of_metric
from mact_cli.color.whites import D65
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.looks import after_look
from mact_cli.errors import MactError, about
from mact_cli.files.discovery import find_images, unread_notices
from mact_cli.images import Pixels
from mact_cli.options import opt
from mact_cli.region_stats.charts import ChartProfiles
from mact_cli.region_stats.companions import CompanionFinder
from mact_cli.region_stats.layouts import (
    ChartGrid,
    Rectangles,
    RegionLayout,
    parse_corners,
    run_anticlockwise,
)
from mact_cli.region_stats.masks import Mask, open_mask
from mact_cli.region_stats.page_scan import PageScan, Watcher
from mact_cli.region_stats.reference_means import ReferenceMeans
from mact_cli.region_stats.references import differences, is_path, order_notice
from mact_cli.region_stats.rows import MeasuredPage, RegionStats, Rows
from mact_cli.request import Request
from mact_cli.sources.notices import unused_option_notices
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.source import Source, open_source


class Survey:
    """One run of `mact stats`. Call `prepare` with the inputs, and then `measure` for each."""

    def __init__(self, request: Request, keeps_lab: bool = False) -> None:
        self.request, self._keeps_lab = request, keeps_lab
        layouts = [row for row in (opt.REGIONS, opt.MASK, opt.GRID) if row.name in request.given]
        if len(layouts) > 1:
            raise MactError(f"{layouts[0]} and {layouts[1]} each give the regions; leave out one")
        self._corners = None if request.corners is None else parse_corners(request.corners)
        self.lab = ColorSpec("lab", request.white or D65)
        # The means in this space give ΔE, whichever space the figures are in.
        compared = space_of_metric(request.metric)
        self._compared_in = self.lab if compared == "lab" else ColorSpec(compared)
        self._companions = CompanionFinder(request, self.lab.white)
        self.known = self._companions.known
        self.notices = list(self.known.notices if self.known else ())
        if self._corners and run_anticlockwise(self._corners):
            self.notices.append(f"{opt.CORNERS} run anticlockwise, so the grid is mirrored")
        self._references = ReferenceMeans(self._compared_in, self.notices)
        self.charts = ChartProfiles(request, self.known, self.lab, self.notices)
        self.foreign: list[str] = []  # a folder's images in formats that mact does not read
        self.took_absolute_intent = False
        self.read_as: dict[str, str] = {}  # by each input's path
        self.watch: Watcher = lambda done, total: None
        self.on_page: Callable[[PageScan], None] = lambda scan: None

    def prepare(self, arguments: list[str]) -> list[str]:
        """The paths of the images that files, folders and patterns name. For an array, give []."""
        found, self.foreign = find_images(arguments, self.request, self.notices)
        if not arguments:
            self.request.refuse([opt.VIDEOS], "with an array")
        files = self._companions.inputs_among(found, arguments)
        self.charts.claim(files, self._companions.paths())
        return [file.path for file in files]

    def measure(self, given: Any) -> list[MeasuredPage]:
        """`given` is a path, an array or a picture. Pages without regions are left out."""
        path = given if isinstance(given, str) else None
        companions = self._companions.of(path)
        request, mask = companions.request, companions.mask
        with ExitStack() as stack:
            source = stack.enter_context(open_source(given, request))
            if isinstance(mask, str):
                mask = stack.enter_context(open_mask(mask, self.request))
            mask = mask and mask.suited_to(source.pages[0].info).part(request.pages)
            # Only a mask with several pages needs to know beforehand how many there are.
            count = len(source.pages) if mask and mask.is_a_stack else 0
            scan, measured = partial(self._scan, mask, count), []
            pages = self._references.beside(source, companions, scan, count)
            for index, (page, reference) in enumerate(pages):
                with about(path):
                    if found := self._page(source, mask, scan(source, page, index), reference):
                        measured.append(found)
        self.notices += [*(mask.notices if mask else ()), *source.titled_notices()]
        self._note_gaps(source.title, measured)
        return measured

    def _scan(
        self, mask: Mask | None, count: int, source: Source, page: SourcePage, index: int
    ) -> PageScan:
        """The page is at `index` among the `count` that are measured, if its mask has so many."""
        request, size = self.request, (page.info.height, page.info.width)
        layout: RegionLayout
        if mask:
            layout = mask.layout(index, count, page.info)
        elif request.grid:
            layout = ChartGrid(request.grid, self._corners, *size)
        else:
            layout = Rectangles(np.reshape(request.regions or (), (-1, 4)).tolist(), *size)
        if not source.is_video:
            return PageScan(page, layout, request.thread_count, self.watch)

        def watch(done: int, total: int) -> None:
            if done == total:  # a frame may be scanned several times, and the bar must not go back
                self.watch((index + 1) * total, source.likely_pixels)

        return PageScan(page, layout, request.thread_count, watch)

    def _target(self, stored: ColorSpec) -> ColorSpec:
        if self.request.space != "cmyk":
            return self.request.target(stored)
        self.request.refuse([opt.EXPOSURE, opt.TONE_MAP], f"with {opt.SPACE('cmyk')}")
        stored = after_look(stored, self.request.edits)
        if stored.space != "cmyk":
            raise MactError(
                f"it holds {stored.space}, and {opt.SPACE('cmyk')} measures a file's own inks; "
                "convert it to cmyk first, or choose another space"
            )
        return stored

    def _page(
        self, source: Source, mask: Mask | None, scan: PageScan, reference: Pixels | None
    ) -> MeasuredPage | None:
        request, known, page = self.request, self.known, scan.page
        spec, is_list = page.after_look, bool(known and known.is_list)
        self.took_absolute_intent |= is_list and page.measure_as_an_instrument()
        self.read_as.setdefault(source.title, str(page.meaning))
        target = self._target(spec)
        self.on_page(scan)
        regions = scan.layout.names
        if mask and not regions:
            if not mask.is_a_stack:
                self.notices.append(f"{mask.title} is 0 everywhere, so it has no regions")
            return None
        if known:
            known.check_count(len(regions))
        others = [self._compared_in] * (reference is not None)
        if reference is None or known:  # an option may be meant for a reference image
            conversions = list(map(page.conversion, [target, *others]))
            self.notices += [
                f"{source.title}: {each}" for each in unused_option_notices(request, conversions)
            ]
        figures, means = scan.figures(target, [self.lab] * self._keeps_lab + others)
        before = after = np.broadcast_to(np.nan, len(regions))
        if reference is not None:
            found = means[self._compared_in]
            before = differences(request.metric, reference, found)
            if request.save_profile is not None:
                found = self.charts.fit(source, scan).means(self._compared_in)
                after = differences(request.metric, reference, found)
            elif (
                request.grid
                and is_list
                and (notice := order_notice(reference, found, *request.grid))
            ):
                self.notices.append(f"{source.title}: {notice}")
        page.release()
        is_blank = reference is not None and np.isnan(reference).all() and not figures.pixels.any()
        return MeasuredPage(
            input=page.path,
            page=page.number,
            time=page.time,
            regions=regions,
            names=known.names if known else None,
            spec=target,
            figures=figures,
            delta_e=before,
            delta_e_after=after,
            lab=means[self.lab] if self._keeps_lab else None,
            is_blank=bool(is_blank),
        )

    def _note_gaps(self, title: str, pages: list[MeasuredPage]) -> None:
        """Tells of pixels that were skipped, and of regions that have none left."""
        skipped = sum(int(page.figures.skipped.sum()) for page in pages)
        if skipped and not self.request.where:
            total = skipped + sum(int(page.figures.pixels.sum()) for page in pages)
            self.notices.append(
                f"{title}: {skipped:,} of {total:,} pixels are transparent, missing or NaN, "
                "and were skipped"
            )
        compares = self.request.against is not None
        empty = [
            page.regions[index]
            for page in pages
            for index in np.flatnonzero(
                np.isnan(page.delta_e) if compares else page.figures.pixels == 0
            )
        ]
        if empty:
            which = f"{len(empty):,} regions have" if empty[1:] else f"the region {empty[0]} has"
            where = " here or in the reference, and so no ΔE" * compares
            self.notices.append(f"{title}: {which} no pixels to measure{where}")


def library_stats(pixels: Any, request: Request) -> tuple[list[RegionStats], list[str]]:
    """The work of `mact.stats`: the rows, and the notices."""
    if request.save_profile is None:
        request.refuse([opt.FORCE], f"without {opt.SAVE_PROFILE}")
    survey, paths = Survey(request), [pixels] if is_path(pixels) else pixels
    are_files = isinstance(paths, list | tuple) and bool(paths) and all(map(is_path, paths))
    if are_files and (request.channel_axis, request.order) != (None, "rgb"):
        raise MactError(f"{opt.CHANNEL_AXIS} and {opt.ORDER} are for an array; leave them out")
    inputs = survey.prepare(list(map(os.fsdecode, paths)) if are_files else []) or [pixels]
    rows = list(Rows([page for given in inputs for page in survey.measure(given)]))
    if survey.charts.misfits:
        raise MactError(survey.charts.misfits[0])
    return rows, [*survey.notices, *unread_notices(survey.foreign)]
