"""Measures the inputs of `mact stats`, each with its mask and its reference."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import repeat
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from mact_cli.color.difference import space_of_metric
from mact_cli.color.rgb import TableSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.looks import after_look
from mact_cli.errors import MactError, about
from mact_cli.files.discovery import Found, find_images, unread_notices
from mact_cli.files.pairing import MaskFolder, Partners, images_in
from mact_cli.images import STDIN, Pixels, is_video
from mact_cli.options import opt
from mact_cli.region_stats.charts import ChartProfiles
from mact_cli.region_stats.layouts import ChartGrid, Rectangles, RegionLayout, parse_corners
from mact_cli.region_stats.masks import Mask, mask_from_array, open_mask
from mact_cli.region_stats.page_scan import PageScan, Watcher
from mact_cli.region_stats.profile_folder import ProfileFolder
from mact_cli.region_stats.references import (
    KnownColors,
    Reference,
    converted,
    differences,
    is_path,
    order_notice,
    parse_reference,
)
from mact_cli.region_stats.rows import RegionStats, page_rows
from mact_cli.request import Request
from mact_cli.sources.notices import unused_option_notices
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.shared_options import request_of_each
from mact_cli.sources.source import Source, open_source


class MeasuredPage(NamedTuple):
    rows: list[RegionStats]
    lab: Pixels | None  # each region's mean in Lab, if the survey was asked to keep it
    is_blank: bool = False  # it has nothing to measure, and nor has its mask or reference image


def _is_folder(given: Any) -> TypeGuard[str]:
    return isinstance(given, str) and os.path.isdir(given)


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
        self._mask, self.against = request.mask, request.against
        if self._mask is not None:
            self._mask = (
                os.fsdecode(self._mask) if is_path(self._mask) else mask_from_array(self._mask)
            )
        if self.against is not None:
            self.against = parse_reference(self.against, self.lab.white, request.against_white)
        self.known = self.against if isinstance(self.against, KnownColors) else None
        mask, against = self._mask, self.against
        self._masks = MaskFolder(mask, images_in(mask)[0]) if _is_folder(mask) else None
        self._references = (
            Partners(against, images_in(against, request.videos)[0])
            if _is_folder(against)
            else None
        )
        self._profiles = ProfileFolder(request.profile_folder) if request.profile_folder else None
        self.notices = list(self.known.notices if self.known else ())
        self.charts = ChartProfiles(request, self.known, self.lab, self.notices)
        self.foreign: list[str] = []  # a folder's images in formats that mact does not read
        self.took_absolute_intent = False
        self.watch: Watcher = lambda done, total: None
        self.on_page: Callable[[PageScan], None] = lambda scan: None
        # A folder is often compared with one image, whose means are then measured only once.
        self._last_reference: tuple[object, str, list[Pixels]] | None = None

    def prepare(self, arguments: list[str]) -> list[str]:
        """The paths of the images that files, folders and patterns name. For an array, give []."""
        found, self.foreign = find_images(arguments, self.request, self.notices)
        if [
            *arguments,
            *(each for each in (self._mask, self.against) if isinstance(each, str)),
        ].count(STDIN) > 1:
            raise MactError(f"{STDIN}: stdin can be read only once; name a file for the other use")
        if not arguments:
            self.request.refuse([opt.VIDEOS], "with an array")
        # Masks and references may lie in a folder of inputs. A search of that leaves them out.
        folders = [each for each in (self._masks, self._references) if each]
        places = self._mask, *(each.folder for each in folders)
        beside = [os.path.realpath(place) for place in places if isinstance(place, str)]
        made = self._masks.outputs_among([file.path for file in found]) if self._masks else set()

        def is_an_input(file: Found) -> bool:
            path, root = os.path.realpath(file.path), os.path.realpath(file.root)
            if file.searched and file.path in made:
                return False
            return not file.searched or not any(
                path == other
                or (path.startswith(other + os.sep) and other.startswith(root + os.sep))
                for other in beside
            )

        files = list(filter(is_an_input, found))
        if arguments and not files:
            raise MactError(f"{arguments[0]}: it holds only masks and references; give the images")
        partners = [*folders, *([self._profiles.partners] if self._profiles else [])]
        named = [self.request.given.get(name) for name in ("rgb", "mask", "against")]
        others = [path for each in partners for path in each.paths]
        self.charts.claim(
            files, others + [os.fspath(p) for p in named if isinstance(p, str | os.PathLike)]
        )
        return [file.path for file in files]

    def measure(self, given: Any) -> list[MeasuredPage]:
        """`given` is a path, an array or a picture."""
        path = given if isinstance(given, str) else None
        mask: Any = self._masks.of(path) if self._masks else self._mask
        against = self._references.of(path) if self._references else self.against
        mask_path = mask if isinstance(mask, str) else None
        request, reference_request = self._requests(path, against)
        with ExitStack() as stack:
            source = stack.enter_context(open_source(given, request))
            if mask_path is not None:
                mask = stack.enter_context(open_mask(mask_path, self.request))
            mask = mask and mask.suited_to(source.pages[0].info).part(request.pages)
            # Only a mask with several pages needs to know beforehand how many there are.
            count = len(source.pages) if mask and mask.is_a_stack else 0
            title, means = self._reference_means(
                against, reference_request, source, mask, mask_path, count
            )
            measured = []
            for index, (page, reference) in enumerate(_with_references(source, title, means)):
                with about(path):
                    scan = self._scan(page, mask, index, count, source)
                    measured.append(self._page(source, mask, scan, reference))
        self.notices += [*(mask.notices if mask else ()), *source.titled_notices()]
        self._note_gaps(source.title, [row for page in measured for row in page.rows])
        return measured

    def _requests(self, path: str | None, against: Reference | None) -> list[Request]:
        """How to read the input, and how to read its reference if that is an image."""
        requests = [self.request] * 2
        reference = against if isinstance(against, str) else None
        if path and reference:
            requests = request_of_each((path, reference), self.request)
        elif getattr(getattr(against, "pixels", against), "ndim", 4 if reference else 3) < 4:
            requests[1] = self.request.but(pages=None)
        if not (path and reference):  # what is in memory is no video, but the other may be one
            plain = {"matrix": None, "range": None}
            if path and is_video(path):
                requests[1] = requests[1].but(**plain)
            elif reference and is_video(reference):
                requests[0] = requests[0].but(**plain)
        if self._profiles:
            requests[0] = requests[0].but(rgb=self._profiles.of(path))
            if against is not None and not self.known:
                requests[1] = requests[1].but(rgb=self._profiles.of(reference))
        return requests

    def _scan(
        self, page: SourcePage, mask: Mask | None, index: int, count: int, source: Source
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

    def _reference_means(
        self,
        against: Reference | None,
        request: Request,
        source: Source,
        mask: Mask | None,
        mask_path: str | None,
        count: int,
    ) -> tuple[str, list[Pixels]]:
        """The reference's title, and its means: none, one for all pages, or one for each."""
        if against is None:
            return "", []
        if known := self.known:
            means = [
                converted(known.colors, known.spec, self._compared_in, request.reference_white)
            ]
            return known.title, means
        path = against if isinstance(against, str) else None
        # The path decides the profile, which may be slow to compare.
        key = path, request.reading, request.from_white, request.rgb is None, mask_path, count
        if not self._last_reference or self._last_reference[0] != key:
            with open_source(against, request) as reference:
                title, means = path or "the reference", []
                if count and len(reference.pages) not in (1, count):
                    raise _mismatch(title, len(reference.pages), source, count)
                is_repeated = count and len(reference.pages) == 1
                pages = repeat(reference.pages[0], count) if is_repeated else reference.in_order()
                for index, page in enumerate(pages):
                    with about(title):
                        scan = self._scan(page, mask, index, count, reference)
                        means.append(scan.means(self._compared_in))
                    page.release()
            self.notices += reference.titled_notices()
            self._last_reference = key, title, means
        return self._last_reference[1:]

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
    ) -> MeasuredPage:
        request, known, page = self.request, self.known, scan.page
        spec, is_list = page.after_look, bool(known and known.is_list)
        has_tables = isinstance(spec.device, TableSpace) and not SPACES[spec.space].colorimetric
        # A list has an instrument's values, which do not take a print's paper for white.
        if is_list and has_tables and not {"intent", "bpc"} & request.given.keys():
            page.rendering = page.rendering._replace(intent="absolute")
            self.took_absolute_intent = True
        target = self._target(spec)
        self.on_page(scan)
        regions = scan.layout.names
        if mask and not regions:
            if not mask.is_a_stack:
                self.notices.append(f"{mask.title} is 0 everywhere, so it has no regions")
            return MeasuredPage([], None, is_blank=True)
        if known:
            known.check_count(len(regions))
        others = [self._compared_in] * (reference is not None)
        if reference is None or known:  # an option may be meant for a reference image
            conversions = list(map(page.conversion, [target, *others]))
            self.notices += [
                f"{source.title}: {each}" for each in unused_option_notices(request, conversions)
            ]
        figures, means = scan.figures(target, [self.lab] * self._keeps_lab + others)
        before = after = None
        if reference is not None:
            found = means[self._compared_in]
            before = differences(request.metric, reference, found)
            if (
                request.grid
                and is_list
                and (notice := order_notice(reference, found, *request.grid))
            ):
                self.notices.append(f"{source.title}: {notice}")
            if request.save_profile is not None:
                found = self.charts.fit(source, scan).means(self._compared_in)
                after = differences(request.metric, reference, found)
        page.release()
        names = known.names if known else None
        rows = page_rows(page, regions, target, figures, (before, after), names)
        is_blank = reference is not None and np.isnan(reference).all() and not figures.pixels.any()
        return MeasuredPage(rows, means[self.lab] if self._keeps_lab else None, bool(is_blank))

    def _note_gaps(self, title: str, rows: list[RegionStats]) -> None:
        """Tells of pixels that were skipped, and of regions that have none left."""
        if not self.request.where and (skipped := sum(row.skipped for row in rows)):
            total = skipped + sum(row.pixels for row in rows)
            self.notices.append(
                f"{title}: {skipped:,} of {total:,} pixels are transparent, missing or NaN, "
                "and were skipped"
            )
        compares = self.against is not None
        if empty := [r.region for r in rows if not r.pixels or (compares and r.delta_e is None)]:
            which = f"{len(empty):,} regions have" if empty[1:] else f"the region {empty[0]} has"
            where = " here or in the reference, and so no ΔE" * compares
            self.notices.append(f"{title}: {which} no pixels to measure{where}")


def _mismatch(title: str, pages: int, source: Source, count: int) -> MactError:
    return MactError(
        f"{title} has {pages} pages and {source.title} has {count}; "
        "give a reference of one page, or with one for each"
    )


def _with_references(
    source: Source, title: str, means: list[Pixels]
) -> Iterator[tuple[SourcePage, Pixels | None]]:
    """A reference with one page serves for all of the source's."""
    if len(means) < 2:
        yield from zip(source.in_order(), repeat(means[0] if means else None))
        return
    if (count := source.known_count) in (None, len(means)):
        count = 0
        for count, page in enumerate(source.in_order(), 1):
            if count <= len(means):
                yield page, means[count - 1]
    if count != len(means):
        raise _mismatch(title, len(means), source, count or 0)


def library_stats(pixels: Any, request: Request) -> tuple[list[RegionStats], list[str]]:
    """The work of `mact.stats`: the rows, and the notices."""
    if request.save_profile is None:
        request.refuse([opt.FORCE], f"without {opt.SAVE_PROFILE}")
    survey, paths = Survey(request), [pixels] if is_path(pixels) else pixels
    are_files = isinstance(paths, list | tuple) and bool(paths) and all(map(is_path, paths))
    if are_files and (request.channel_axis, request.order) != (None, "rgb"):
        raise MactError(f"{opt.CHANNEL_AXIS} and {opt.ORDER} are for an array; leave them out")
    inputs = survey.prepare(list(map(os.fsdecode, paths)) if are_files else []) or [pixels]
    rows = [row for given in inputs for page in survey.measure(given) for row in page.rows]
    if survey.charts.misfits:
        raise MactError(survey.charts.misfits[0])
    return rows, [*survey.notices, *unread_notices(survey.foreign)]
