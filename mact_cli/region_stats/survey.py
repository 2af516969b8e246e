"""Measures the inputs of `mact stats`, each with its mask and its reference."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import numpy as np

from mact_cli.color.icc.writer import profile_of
from mact_cli.color.tagging import space_with_profile
from mact_cli.errors import MactError
from mact_cli.files.discovery import Found, kinds_in
from mact_cli.files.replacing import Identity, identity
from mact_cli.files.unread import why_unread
from mact_cli.images import Destination, Pixels, atomic_file
from mact_cli.region_stats import saved_profiles
from mact_cli.region_stats.input_pages import ArrayInput, InputPage, is_path, open_pages
from mact_cli.region_stats.layouts import ChartGrid, Rectangles, RegionLayout
from mact_cli.region_stats.masks import Mask, open_mask
from mact_cli.region_stats.page_scan import PageScan, Watcher
from mact_cli.region_stats.pairing import Partners, find_inputs
from mact_cli.region_stats.profile_files import SUFFIXES, ProfileFolder, names_a_folder
from mact_cli.region_stats.references import (
    KnownColors,
    Reference,
    converted,
    differences,
    order_notice,
)
from mact_cli.region_stats.request import StatsRequest
from mact_cli.region_stats.rows import RegionStats, page_rows
from mact_cli.request.options import InputOptions
from mact_cli.sources.shared_options import options_of_each

Input = Found | ArrayInput


class MeasuredPage(NamedTuple):
    rows: list[RegionStats]
    lab: Pixels | None  # each region's mean in Lab, if the survey was asked to keep it
    is_blank: bool = False  # it has nothing to measure, and nor has its mask or reference image


class _OpenInput(NamedTuple):
    given: str | ArrayInput
    path: str | None  # None for an array
    options: InputOptions
    pages: list[InputPage]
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


def _make_folder(path: str) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise MactError(f"{path}: {error.strerror}; save the profiles somewhere else") from None


class Survey:
    """One run of `mact stats`. Call `inputs` to list the files, and then `measure` for each."""

    def __init__(self, request: StatsRequest, keeps_lab: bool = False) -> None:
        self.request, self._keeps_lab = request, keeps_lab
        self.notices: list[str] = []
        self.foreign: list[str] = []  # a folder's images in formats that mact does not read
        self.misfits: list[str] = []  # an error for each profile that was too poor to save
        self.took_absolute_intent = False
        self.watch: Watcher = lambda done, total: None
        self.on_page: Callable[[str | None, PageScan], None] = lambda path, scan: None
        self._folders = {
            path: Partners(path)
            for path in (request.mask, request.against)
            if isinstance(path, str) and os.path.isdir(path)
        }
        self._profiles = ProfileFolder(request.profile_folder) if request.profile_folder else None
        self._destinations: dict[str | None, Destination] = {}  # of each input's profile
        self._part = saved_profiles.chosen_part(request.input.level, request.rectangles)
        self.saved: dict[str | None, str] = {}  # the path of each profile that has been written
        # A folder is often compared with one image, whose means are then measured only once.
        self._last_reference: tuple[object, list[Pixels]] | None = None
        if isinstance(request.against, KnownColors) and request.against.notice:
            self.notices.append(request.against.notice)

    @property
    def unread(self) -> list[str]:
        return list(filter(None, map(why_unread, self.foreign)))

    def inputs(self, arguments: list[str]) -> list[Found]:
        mask, against = self.request.mask, self.request.against
        references = against if isinstance(against, str) and against in self._folders else None
        found = find_inputs(arguments, [p for p in (mask, references) if isinstance(p, str)])
        self.foreign = [file.path for file in found if file.kind == "foreign"]
        found = [file for file in found if file.kind != "foreign"]
        if not found:
            raise MactError(f"{arguments[0]}: it has no images to measure; give some")
        return found

    def claim_profiles(self, files: list[Found]) -> list[str]:
        """Checks where --save-profile will write, and returns the paths. For an array, give []."""
        request, place = self.request, self.request.save_profile
        if place is None:
            return []
        read, in_folder = self._identities(files), names_a_folder(place)
        if not files and in_folder:
            raise MactError("an array has no name to give its profile; give --save-profile a file")
        paths = saved_profiles.paths_to_save(place, files) if files else {"": place}
        for image, path in paths.items():
            owner = (image, self._part) if in_folder else None
            claimed = saved_profiles.claim_profile(path, request.force, read, owner)
            self._destinations[image or None] = claimed
        return list(paths.values())

    def _identities(self, files: list[Found]) -> set[Identity | None]:
        """Of every file that is read."""
        paths = [*(file.path for file in files), *self.request.other_inputs]
        paths += [path for folder in self._folders for path in kinds_in(folder)]
        for folder, _, names in os.walk(self.request.profile_folder or ""):
            paths += [os.path.join(folder, name) for name in names if name.endswith(SUFFIXES)]
        return set(map(identity, paths))

    def measure(self, input: Input) -> list[MeasuredPage]:
        request, mask = self.request, self._partner(self.request.mask, input)
        given = input.path if isinstance(input, Found) else input
        path = given if isinstance(given, str) else None
        against = self._partner(request.against, input)
        options, reference_options = self._options(path, against)
        if isinstance(against, ArrayInput) and isinstance(given, ArrayInput):
            against = given._replace(pixels=against.pixels)  # it is laid out as the input is
        with ExitStack() as stack:
            pages = stack.enter_context(open_pages(given, options, self.notices))
            if request.save_profile and len(pages) > 1:
                with _about(path):
                    raise MactError("--save-profile fits one page, and it has several; give one")
            mask_path = mask if isinstance(mask, str) else None
            if mask_path is not None:
                mask = stack.enter_context(open_mask(mask_path, request.input))
                self.notices += filter(None, [mask.notice])
            opened = _OpenInput(given, path, options, pages, mask)
            references = self._reference_means(against, reference_options, opened, mask_path)
            with _about(path):
                measured = [self._page(opened, *each) for each in enumerate(references)]
        self._note_gaps(path, [row for page in measured for row in page.rows])
        return measured

    def _options(self, path: str | None, against: Reference | None) -> list[InputOptions]:
        """How to read the input, and how to read its reference if that is an image."""
        options = [self.request.input] * 2
        reference = against if isinstance(against, str) else None
        if path and reference:
            options = options_of_each((path, reference), self.request.input)
        if self._profiles:
            options[0] = options[0]._replace(rgb=self._profiles.of(path))
            if isinstance(against, str | ArrayInput):
                options[1] = options[1]._replace(rgb=self._profiles.of(reference))
        return options

    def _partner(self, given: Any, input: Input) -> Any:
        """The mask or reference as it was given, or if it is a folder, the input's file in it."""
        if isinstance(given, str) and given in self._folders:
            return self._folders[given].of(input if isinstance(input, Found) else None)
        return given

    def _scan(self, opened: _OpenInput, page: InputPage, number: int) -> PageScan:
        request, size = self.request, (page.info.height, page.info.width)
        layout: RegionLayout
        if opened.mask:
            layout = opened.mask.layout(number, len(opened.pages), page.info)
        elif request.grid:
            layout = ChartGrid(request.grid, request.corners, *size)
        else:
            layout = Rectangles(request.rectangles, *size)
        return PageScan(page, layout, request.threads, self.watch)

    def _reference_means(
        self,
        against: Reference | None,
        options: InputOptions,
        opened: _OpenInput,
        mask_path: str | None,
    ) -> list[Pixels | None]:
        """For each page of the input. A reference with one page serves for all of them."""
        request, count = self.request, len(opened.pages)
        if against is None:
            return [None] * count
        if isinstance(against, KnownColors):
            luminance = request.input.rendering.reference_white
            return [converted(against.colors, against.spec, request.compared_in, luminance)] * count
        path = against if isinstance(against, str) else None
        # The path decides the profile, which may be slow to compare.
        key = path, options._replace(rgb=None), mask_path, count
        if not self._last_reference or self._last_reference[0] != key:
            with open_pages(against, options, self.notices) as pages:
                if len(pages) not in (1, count):
                    raise MactError(
                        f"{path or 'the reference'} has {len(pages)} pages and "
                        f"{opened.path or 'the array'} has {count}; "
                        "give a reference of one page, or with one for each"
                    )
                by_page = len(pages) > 1 or bool(opened.mask and opened.mask.is_a_stack)
                means = []
                for number in range(count if by_page else 1):
                    page = pages[number % len(pages)]
                    with _about(path or "the reference"):
                        means.append(self._scan(opened, page, number).means(request.compared_in))
                    page.release()
            self._last_reference = key, means * (count // len(means))
        return list(self._last_reference[1])

    def _page(self, opened: _OpenInput, number: int, reference: Pixels | None) -> MeasuredPage:
        request, page = self.request, opened.pages[number]
        if request.measures_paper(page.spec):
            page = page.under(request.input.rendering._replace(intent="absolute"))
            self.took_absolute_intent = True
        scan, target = self._scan(opened, page, number), request.target(page.spec)
        self.on_page(opened.path, scan)
        regions = scan.layout.names
        if not regions:
            assert opened.mask
            if not opened.mask.is_a_stack:
                self.notices.append(f"{opened.mask.title} is 0 everywhere, so it has no regions")
            return MeasuredPage([], None, is_blank=True)
        known = request.against if isinstance(request.against, KnownColors) else None
        if known:
            known.check_count(len(regions))
        others = [request.lab] * self._keeps_lab + [request.compared_in] * (reference is not None)
        figures, means = scan.figures(target, others)
        before = after = None
        if reference is not None:
            found = means[request.compared_in]
            before = differences(request.metric, reference, found)
            grid = request.grid if known and known.is_list else None
            if grid and (notice := order_notice(reference, found, *grid)):
                self._note(opened.path, notice)
            if request.save_profile and known:
                found = self._save_profile(opened, scan, known)
                after = differences(request.metric, reference, found)
        page.release()
        place, names = (opened.path, number), known.names if known else None
        rows = page_rows(place, regions, target, figures, (before, after), names)
        is_blank = reference is not None and np.isnan(reference).all() and not figures.pixels.any()
        return MeasuredPage(rows, means[request.lab] if self._keeps_lab else None, bool(is_blank))

    def _save_profile(self, opened: _OpenInput, scan: PageScan, known: KnownColors) -> Pixels:
        """Returns the regions' means, measured again with the profile as it was written."""
        from mact_cli.region_stats.misfit import WORST_FIT, likely_cause, overexposed
        from mact_cli.region_stats.profile_fit import fitted_space, tone_curves

        request, path, lab = self.request, opened.path, self.request.lab
        destination = self._destinations[path]
        curves, stored = tone_curves(scan.page.spec), scan.means(None)
        wanted = converted(known.colors, known.spec, lab)
        metric = request.metric if request.compared_in == lab else "2000"
        space = fitted_space(saved_profiles.DESCRIPTION, curves, stored, wanted, lab, metric)
        profile = profile_of(space, saved_profiles.origin_tags(path, destination.path, self._part))
        options = opened.options._replace(rgb=space_with_profile(profile))
        with open_pages(opened.given, options, []) as (page,):
            means = {
                spec: scan._replace(page=page).means(spec) for spec in {lab, request.compared_in}
            }
        if (misfit := np.nanmean(differences("2000", wanted, means[lab]))) > WORST_FIT:
            deviations = scan.figures(lab, [])[0].sd
            verdict = f"the profile leaves a mean ΔE2000 of {misfit:.1f}, above {WORST_FIT}"
            cause = likely_cause(curves, stored, deviations, wanted, lab, request.grid)
            if not request.force:
                message = f"{verdict}, so only --force saves it; probably {cause}"
                self.misfits.append(f"{path or 'the array'}: {message}")
                return means[request.compared_in]
            self._note(path, f"{verdict}; probably {cause}")
        elif len(clipped := overexposed(stored)):
            names = ", ".join(scan.layout.names[index] for index in clipped[:8])
            self._note(
                path, f"the profile may be off, since these regions look overexposed: {names}"
            )
        if destination.path != request.save_profile:
            _make_folder(os.path.dirname(destination))
        with atomic_file(destination) as file:
            file.write(profile)
        self.saved[path] = destination.path
        return means[request.compared_in]

    def _note(self, path: str | None, notice: str) -> None:
        self.notices.append(f"{path or 'the array'}: {notice}")

    def _note_gaps(self, path: str | None, rows: list[RegionStats]) -> None:
        """Tells of pixels that were skipped, and of regions that have none left."""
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
) -> tuple[list[RegionStats], list[str]]:
    """The work of `mact.stats`: the rows, and the notices."""
    if keywords["force"] and keywords["save_profile"] is None:
        raise MactError("--force has no use alone; add --save-profile")
    survey = Survey(StatsRequest.parse(options, keywords))
    layout = keywords["channel_axis"], keywords["order"]
    paths = [pixels] if is_path(pixels) else pixels
    inputs: list[Input] = [ArrayInput(pixels, *layout)]
    if isinstance(paths, list | tuple) and paths and all(map(is_path, paths)):
        if layout != (None, "rgb"):
            raise MactError("channel_axis= and order= are for an array; leave them out")
        inputs = [*survey.inputs(list(map(os.fsdecode, paths)))]
    survey.claim_profiles([input for input in inputs if isinstance(input, Found)])
    rows = [row for input in inputs for page in survey.measure(input) for row in page.rows]
    if survey.misfits:
        raise MactError(survey.misfits[0])
    return rows, [*survey.notices, *survey.unread]
