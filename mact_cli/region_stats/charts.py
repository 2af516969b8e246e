"""Fits a profile to each photograph of a chart, judges it, and saves it."""

import os
from collections.abc import Sequence

import numpy as np

from mact_cli.color.icc.writer import profile_of
from mact_cli.color.tagging import space_with_profile
from mact_cli.engine.conversion import ColorSpec
from mact_cli.errors import MactError
from mact_cli.files.discovery import Found
from mact_cli.files.output_names import make_folder
from mact_cli.files.replacing import identity
from mact_cli.images import Destination, atomic_file
from mact_cli.options import opt
from mact_cli.region_stats import saved_profiles
from mact_cli.region_stats.page_scan import PageScan
from mact_cli.region_stats.references import KnownColors, converted, differences
from mact_cli.request import Request
from mact_cli.sources.source import Source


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
        self.saved: dict[str | None, str] = {}  # the path of each profile that has been written
        self.misfits: list[str] = []  # an error for each profile that was too poor to save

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
        for image, path in (
            saved_profiles.paths_to_save(place, files) if files else {"": place}
        ).items():
            owner = (image, part) if in_folder else None
            self.destinations[image or None] = saved_profiles.claim_profile(
                path, request.force, read, owner
            )

    def fit(self, source: Source, scan: PageScan) -> PageScan:
        """Returns the same regions, read with the profile as it was written."""
        from mact_cli.region_stats.misfit import WORST_FIT, likely_cause, overexposed
        from mact_cli.region_stats.profile_fit import fitted_space, tone_curves

        if not source.has_one_page:
            raise MactError(
                f"{opt.SAVE_PROFILE} fits one page, and it has several; choose one with {opt.PAGES}"
            )
        assert self._known
        request, lab, page, destination = (
            self._request,
            self._lab,
            scan.page,
            self.destinations[source.path],
        )
        curves, stored = tone_curves(page.meaning.spec), scan.means(None)
        wanted = converted(self._known.colors, self._known.spec, lab)
        metric = "2000" if request.metric == "itp" else request.metric
        space = fitted_space(saved_profiles.DESCRIPTION, curves, stored, wanted, lab, metric)
        part = saved_profiles.chosen_part(request)
        profile = profile_of(space, saved_profiles.origin_tags(source.path, destination.path, part))
        corrected = scan._replace(page=page.read_as(space_with_profile(profile)))
        if (misfit := np.nanmean(differences("2000", wanted, corrected.means(lab)))) > WORST_FIT:
            verdict = (
                f"{source.title}: the profile leaves a mean ΔE2000 of {misfit:.1f}, above "
                f"{WORST_FIT}"
            )
            cause = likely_cause(
                curves, stored, scan.figures(lab, [])[0].sd, wanted, lab, request.grid
            )
            if not request.force:
                self.misfits.append(f"{verdict}, so only {opt.FORCE} saves it; probably {cause}")
                return corrected
            self._notices.append(f"{verdict}; probably {cause}")
        elif len(clipped := overexposed(stored)):
            names = ", ".join(scan.layout.names[index] for index in clipped[:8])
            self._notices.append(
                f"{source.title}: the profile may be off, since these regions look overexposed: "
                f"{names}"
            )
        if destination.path != request.save_profile:
            make_folder(os.path.dirname(destination))
        with atomic_file(destination) as file:
            file.write(profile)
        self.saved[source.path] = destination.path
        return corrected
