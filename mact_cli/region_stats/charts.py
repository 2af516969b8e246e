"""Fits a profile to each photograph of a chart, judges it, and saves it."""

import os
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mact_cli.color.icc.writer import profile_of
from mact_cli.color.tagging import space_with_profile
from mact_cli.engine.conversion import ColorSpec
from mact_cli.errors import MactError
from mact_cli.files.discovery import Found
from mact_cli.files.output_names import make_folder
from mact_cli.files.replacing import identity
from mact_cli.images import Destination, Pixels, atomic_file
from mact_cli.options import opt
from mact_cli.region_stats import saved_profiles
from mact_cli.region_stats.misfit import WORST_FIT, likely_cause
from mact_cli.region_stats.page_scan import PageScan
from mact_cli.region_stats.profile_fit import Chart, NoUsableMatrix, fit_chart, tone_curves
from mact_cli.region_stats.references import KnownColors, converted, differences
from mact_cli.request import Request
from mact_cli.sources.source import Source

MOST_NAMED = 8  # clipped patches in a notice


class FittedChart(NamedTuple):
    """The attributes are the JSON's keys."""

    input: str | None
    path: str | None  # of the profile, unless it was too poor to save
    curve: bool
    held_out: float | None
    clipped: list[str]  # the regions that were left out


class ChartProfiles:
    """Does nothing unless the request has --save-profile. It adds to the list of `notices`."""

    def __init__(
        self, request: Request, known: KnownColors | None, lab: ColorSpec, notices: list[str]
    ) -> None:
        if request.save_profile is not None and not (known and known.is_list):
            raise MactError(
                f"{opt.SAVE_PROFILE} needs a known colour for each region; "
                f"give {opt.AGAINST} a list, or colorchecker24"
            )
        self._request, self._known, self._lab, self._notices = request, known, lab, notices
        self.destinations: dict[str | None, Destination] = {}  # by photograph; None is an array
        self.fitted: list[FittedChart] = []
        self.misfits: list[str] = []  # an error for each profile that was too poor to save

    @property
    def saved(self) -> list[str]:
        return [each.path for each in self.fitted if each.path]

    def claim(self, files: Sequence[Found], other_inputs: Sequence[str]) -> None:
        """Checks where the profiles will be written."""
        request, place = self._request, self._request.save_profile
        if place is None:
            return
        in_folder, part = saved_profiles.names_a_folder(place), saved_profiles.chosen_part(request)
        if not files and in_folder:
            raise MactError(
                f"an array has no name to give its profile; give {opt.SAVE_PROFILE} a file"
            )
        read = set(map(identity, [*(file.path for file in files), *other_inputs]))
        paths = saved_profiles.paths_to_save(place, files) if files else {"": place}
        for image, path in paths.items():
            owner = (image, part) if in_folder else None
            self.destinations[image or None] = saved_profiles.claim_profile(
                path, request.force, read, owner
            )

    def fit(self, source: Source, scan: PageScan) -> PageScan:
        """Returns the same regions, read with the profile as it was written."""
        if not source.has_one_page:
            raise MactError(
                f"{opt.SAVE_PROFILE} fits one page, and it has several; choose one with {opt.PAGES}"
            )
        assert self._known
        request, lab, destination = self._request, self._lab, self.destinations[source.path]
        chart = Chart(
            tone_curves(scan.page.meaning.spec),
            scan.means(None),
            converted(self._known.colors, self._known.spec, lab),
            lab,
            "2000" if request.metric == "itp" else request.metric,
        )
        try:
            fit = fit_chart(chart, saved_profiles.DESCRIPTION)
        except NoUsableMatrix as error:
            cause = likely_cause(chart, scan, np.inf)
            raise MactError(f"{error.message}; probably {cause}") from None
        part = saved_profiles.chosen_part(request)
        tags = saved_profiles.origin_tags(source.path, destination.path, part)
        profile = profile_of(fit.space, tags)
        corrected = scan._replace(page=scan.page.read_as(space_with_profile(profile)))
        self._note_clipped(source.title, scan, chart.clipped(), bool(fit.clipped.any()))
        is_saved = self._may_save(source.title, chart, scan, corrected)
        if is_saved:
            if destination.path != request.save_profile:
                make_folder(os.path.dirname(destination))
            with atomic_file(destination) as file:
                file.write(profile)
        clipped = [scan.layout.names[index] for index in np.flatnonzero(fit.clipped)]
        path = destination.path if is_saved else None
        self.fitted.append(FittedChart(source.path, path, fit.has_curve, fit.held_out, clipped))
        return corrected

    def _note_clipped(self, title: str, scan: PageScan, flags: Pixels, are_left_out: bool) -> None:
        if not (count := int(flags.sum())):
            return
        assert self._known
        listed = self._known.names or [""] * len(flags)
        names = ", ".join(
            f"{scan.layout.names[index]} {listed[index]}".strip()
            for index in np.flatnonzero(flags)[:MOST_NAMED]
        )
        more = f" and {count - MOST_NAMED:,} more" * (count > MOST_NAMED)
        outcome = "left out of the fit" if are_left_out else "needed, so the profile may be off"
        self._notices.append(f"{title}: clipped, and {outcome}: {names}{more}")

    def _may_save(self, title: str, chart: Chart, scan: PageScan, corrected: PageScan) -> bool:
        misfit = float(np.nanmean(differences("2000", chart.wanted, corrected.means(chart.lab))))
        if not misfit > WORST_FIT:
            return True
        verdict = f"{title}: the profile leaves a mean ΔE2000 of {misfit:.1f}, above {WORST_FIT}"
        cause = likely_cause(chart, scan, misfit)
        if self._request.force:
            self._notices.append(f"{verdict}; probably {cause}")
            return True
        self.misfits.append(f"{verdict}, so only {opt.FORCE} saves it; probably {cause}")
        return False
