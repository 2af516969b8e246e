"""Measures the inputs of `mact stats`, each with its mask and its reference."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import numpy as np

from mact_cli.color.tagging import space_with_profile
from mact_cli.errors import MactError
from mact_cli.images import Pixels, Unreadable, atomic_file
from mact_cli.jobs.discovery import Found
from mact_cli.jobs.options import InputOptions
from mact_cli.jobs.shared_options import options_of_each
from mact_cli.jobs.unread import unread_notice, why_unread
from mact_cli.region_stats.layouts import ChartGrid, Rectangles, RegionLayout
from mact_cli.region_stats.masks import Mask, open_mask
from mact_cli.region_stats.measuring import PageScan, Watcher
from mact_cli.region_stats.pairing import Partners, find_inputs
from mact_cli.region_stats.references import KnownColors, converted, differences, order_notice
from mact_cli.region_stats.request import StatsRequest, is_path
from mact_cli.region_stats.rows import RegionStats, page_rows
from mact_cli.region_stats.surfaces import ArrayInput, Surface, open_surfaces

Input = Found | ArrayInput
CLIPPED = 0.995  # a patch's mean this near full scale has probably lost its highlights


class MeasuredPage(NamedTuple):
    rows: list[RegionStats]
    lab: Pixels | None  # each region's mean, if the survey keeps them


class _Opened(NamedTuple):
    path: str | None
    surfaces: list[Surface]
    mask: Mask | None


@contextmanager
def _about(path: str | None) -> Iterator[None]:
    """Puts the file's name before a message that lacks it."""
    try:
        yield
    except MactError as error:
        if path is None or str(error).startswith(f"{path}: "):
            raise
        raise MactError(f"{path}: {error}") from None


def _given(input: Input) -> str | ArrayInput:
    return input.path if isinstance(input, Found) else input


class Survey:
    def __init__(self, request: StatsRequest, keeps_lab: bool = False) -> None:
        self.request, self._keeps_lab = request, keeps_lab
        self.notices: list[str] = []
        self.unread: list[str] = []  # notices
        self.watch: Watcher = lambda done, total: None
        self.on_page: Callable[[str | None, PageScan], None] = lambda path, scan: None
        self._folders = {
            path: Partners(path)
            for path in (request.mask, request.against)
            if isinstance(path, str) and os.path.isdir(path)
        }
        # A folder of images is often set against one image, which is then measured once.
        self._last_reference: tuple[object, list[Pixels]] | None = None
        if isinstance(request.against, KnownColors) and request.against.notice:
            self.notices.append(request.against.notice)

    def inputs(self, arguments: list[str], preview: str | None = None) -> list[Found]:
        mask, against = self.request.mask, self.request.against
        references = against if isinstance(against, str) and against in self._folders else None
        found = find_inputs(
            arguments, [p for p in (mask, references, preview) if isinstance(p, str)]
        )
        self.unread += filter(None, (why_unread(f.path) for f in found if f.kind == "foreign"))
        found = [file for file in found if file.kind != "foreign"]
        if not found:
            raise MactError(f"{arguments[0]}: it has no images to measure; give some")
        if self.request.save_profile and len(found) > 1:
            raise MactError(
                f"--save-profile fits one photograph of a chart, and there are {len(found)}; "
                "give one"
            )
        return found

    def measure(self, input: Input) -> list[MeasuredPage]:
        """A folder's file of a newer kind that cannot be read is only noticed."""
        try:
            return self._pages(input)
        except MactError as error:
            if not (isinstance(input, Found) and input.kind == "newer"):
                raise
            is_its_own = isinstance(error, Unreadable) and error.path == input.path
            reading = self.request.input.reading
            notice = unread_notice(error) if is_its_own else why_unread(input.path, reading)
            if notice is None:
                raise
            self.unread.append(notice)
            return []

    def _pages(self, input: Input) -> list[MeasuredPage]:
        request, mask = self.request, self._partner(self.request.mask, input)
        path = input.path if isinstance(input, Found) else None
        against, options = self._partner(request.against, input), [request.input] * 2
        if path and isinstance(against, str):
            options = options_of_each((path, against), request.input)
        with ExitStack() as stack:
            surfaces = stack.enter_context(open_surfaces(_given(input), options[0], self.notices))
            if request.save_profile and len(surfaces) > 1:
                with _about(path):
                    raise MactError("--save-profile fits one page, and it has several; give one")
            mask_name = mask if isinstance(mask, str) else None
            if mask_name is not None:
                mask = stack.enter_context(open_mask(mask_name, request.input))
                self.notices += filter(None, [mask.notice])
            opened = _Opened(path, surfaces, mask)
            references = self._reference_means(input, opened, mask_name, options[1])
            with _about(path):
                pages = [self._page(input, opened, *each) for each in enumerate(references)]
        self._note_gaps(path, [row for page in pages for row in page.rows])
        return pages

    def _partner(self, given: Any, input: Input) -> Any:
        if isinstance(given, str) and given in self._folders:
            return self._folders[given].of(input if isinstance(input, Found) else None)
        return given

    def _scan(self, opened: _Opened, surface: Surface, page: int) -> PageScan:
        request, size = self.request, (surface.info.height, surface.info.width)
        layout: RegionLayout
        if opened.mask:
            layout = opened.mask.layout(page, len(opened.surfaces), surface.info)
        elif request.grid:
            layout = ChartGrid(request.grid, request.corners, *size)
        else:
            layout = Rectangles(request.rectangles, *size)
        return PageScan(surface, layout, request.threads, self.watch)

    def _reference_means(
        self, input: Input, opened: _Opened, mask_name: str | None, options: InputOptions
    ) -> list[Pixels | None]:
        """For each page. An image with one page stands for all."""
        request, count = self.request, len(opened.surfaces)
        against = self._partner(request.against, input)
        if against is None:
            return [None] * count
        if isinstance(against, KnownColors):
            luminance = request.input.rendering.reference_white
            return [converted(against.colors, against.spec, request.compared_in, luminance)] * count
        if isinstance(against, ArrayInput) and isinstance(input, ArrayInput):
            against = input._replace(pixels=against.pixels)
        path = against if isinstance(against, str) else None
        if not self._last_reference or self._last_reference[0] != (path, mask_name, count):
            with open_surfaces(against, options, self.notices) as pages:
                if len(pages) not in (1, count):
                    raise MactError(
                        f"{path or 'the reference'} has {len(pages)} pages and "
                        f"{opened.path or 'the array'} has {count}; "
                        "give a reference of one page, or with one for each"
                    )
                by_page = len(pages) > 1 or bool(opened.mask and opened.mask.is_a_stack)
                means = []
                for number in range(count if by_page else 1):
                    surface = pages[number % len(pages)]
                    with _about(path or "the reference"):
                        means.append(self._scan(opened, surface, number).means(request.compared_in))
                    surface.release()
            self._last_reference = (path, mask_name, count), means * (count // len(means))
        return list(self._last_reference[1])

    def _page(
        self, input: Input, opened: _Opened, number: int, reference: Pixels | None
    ) -> MeasuredPage:
        request, surface = self.request, opened.surfaces[number]
        scan, target = self._scan(opened, surface, number), request.target(surface.spec)
        self.on_page(opened.path, scan)
        regions = scan.layout.names
        if not regions:
            assert opened.mask
            if not opened.mask.is_a_stack:
                self.notices.append(f"{opened.mask.title} is 0 everywhere, so it has no regions")
            return MeasuredPage([], None)
        known = request.against if isinstance(request.against, KnownColors) else None
        if known:
            known.check_count(len(regions))
        others = [request.lab] * self._keeps_lab + [request.compared_in] * (reference is not None)
        figures, means = scan.figures(target, others)
        before = after = None
        if reference is not None:
            found = means[request.compared_in]
            before = differences(request.metric, reference, found)
            is_chart = request.grid and known and known.is_list
            if (
                is_chart
                and request.grid
                and (notice := order_notice(reference, found, *request.grid))
            ):
                self._note(opened.path, notice)
            if request.save_profile and known:
                found = self._save_profile(input, opened.path, scan, known)
                after = differences(request.metric, reference, found)
        surface.release()
        place, names = (opened.path, number), known.names if known else None
        rows = page_rows(place, regions, target, figures, (before, after), names)
        return MeasuredPage(rows, means[request.lab] if self._keeps_lab else None)

    def _save_profile(
        self, input: Input, path: str | None, scan: PageScan, known: KnownColors
    ) -> Pixels:
        """Returns the regions' means, measured again with the profile as it was written."""
        from mact_cli.region_stats.profile_fit import fitted_profile, tone_curves

        request = self.request
        assert request.save_profile is not None
        curves, stored = tone_curves(scan.surface.spec), scan.means(None)
        name = f"Fitted to {os.path.basename(path or 'a chart')} by mact"
        wanted = converted(known.colors, known.spec, request.lab)
        metric = request.metric if request.compared_in == request.lab else "2000"
        profile = fitted_profile(name, curves, stored, wanted, request.lab, metric)
        clipped = np.flatnonzero((np.abs(stored - 1) <= 1 - CLIPPED).any(axis=1))
        if len(clipped):
            names = ", ".join(scan.layout.names[index] for index in clipped[:8])
            self._note(
                path, f"the profile may be off, since these regions look overexposed: {names}"
            )
        options = request.input._replace(rgb=space_with_profile(profile))
        with open_surfaces(_given(input), options, []) as (surface,):
            means = scan._replace(surface=surface).means(request.compared_in)
        with atomic_file(request.save_profile) as file:
            file.write(profile)
        return means

    def _note(self, path: str | None, notice: str) -> None:
        self.notices.append(f"{path}: {notice}")

    def _note_gaps(self, path: str | None, rows: list[RegionStats]) -> None:
        if skipped := sum(row.skipped for row in rows):
            total = skipped + sum(row.pixels for row in rows)
            self._note(
                path,
                f"{skipped:,} of {total:,} pixels are transparent, missing or NaN, "
                "and were skipped",
            )
        compares = self.request.against is not None
        if empty := [r.region for r in rows if not r.pixels or (compares and r.delta_e is None)]:
            which = f"{len(empty):,} regions have" if empty[1:] else f"the region {empty[0]} has"
            where = " here or in the reference, and so no ΔE" * compares
            self._note(path, f"{which} no pixels to measure{where}")


def library_stats(
    pixels: Any, options: InputOptions, keywords: dict[str, Any]
) -> list[RegionStats]:
    """The work of `mact.stats`."""
    survey = Survey(StatsRequest.parse(options, keywords))
    layout = keywords["channel_axis"], keywords["order"]
    paths = [pixels] if is_path(pixels) else pixels
    inputs: list[Input] = [ArrayInput(pixels, *layout)]
    if isinstance(paths, list | tuple) and paths and all(map(is_path, paths)):
        if layout != (None, "rgb"):
            raise MactError("channel_axis= and order= are for an array; leave them out")
        inputs = [*survey.inputs(list(map(os.fsdecode, paths)))]
    pages = [page for input in inputs for page in survey.measure(input)]
    if survey.unread and not pages:
        raise MactError(survey.unread[-1])
    return [row for page in pages for row in page.rows]
