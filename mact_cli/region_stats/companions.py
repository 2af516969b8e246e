"""Finds the inputs of `mact stats`, and for each its mask, its reference and its profile."""

import os
from typing import Any, NamedTuple, TypeGuard

from mact_cli.color.whites import White
from mact_cli.errors import MactError
from mact_cli.files.discovery import Found
from mact_cli.files.pairing import MaskFolder, Partners, images_in
from mact_cli.images import STDIN, is_video
from mact_cli.region_stats.masks import Mask, mask_from_array
from mact_cli.region_stats.profile_folder import ProfileFolder
from mact_cli.region_stats.references import KnownColors, Reference, is_path, parse_reference
from mact_cli.request import Request
from mact_cli.sources.shared_options import request_of_each


class Companions(NamedTuple):
    """What one input is measured with."""

    request: Request
    mask: Mask | str | None
    against: Reference | None
    reference_request: Request  # how to read that, if it is an image


def _is_folder(given: Any) -> TypeGuard[str]:
    return isinstance(given, str) and os.path.isdir(given)


class CompanionFinder:
    """Each of --mask, --against and --profile names one for all inputs, or a folder of them."""

    def __init__(self, request: Request, white: White) -> None:
        mask, against = request.mask, request.against
        if mask is not None:
            mask = os.fsdecode(mask) if is_path(mask) else mask_from_array(mask)
        if against is not None:
            against = parse_reference(against, white, request.against_white)
        self._request, self._mask, self._against = request, mask, against
        self.known = against if isinstance(against, KnownColors) else None
        self._masks = MaskFolder(mask, images_in(mask)[0]) if _is_folder(mask) else None
        self._references = None
        if _is_folder(against):
            self._references = Partners(against, images_in(against, request.videos)[0])
        self._profiles = ProfileFolder(request.profile_folder) if request.profile_folder else None

    def inputs_among(self, found: list[Found], arguments: list[str]) -> list[Found]:
        """Masks and references may lie in a folder of inputs. A search of that leaves them out."""
        named = [each for each in (self._mask, self._against) if isinstance(each, str)]
        if [*arguments, *named].count(STDIN) > 1:
            raise MactError(f"{STDIN}: stdin can be read only once; name a file for the other use")
        places = self._mask, self._references and self._references.folder
        beside = [os.path.realpath(place) for place in places if isinstance(place, str)]
        made = self._masks.outputs_among([file.path for file in found]) if self._masks else set()

        def is_a_companion(file: Found) -> bool:
            path, root = os.path.realpath(file.path), os.path.realpath(file.root)
            return file.path in made or any(
                path == other
                or (path.startswith(other + os.sep) and other.startswith(root + os.sep))
                for other in beside
            )

        files = [file for file in found if not (file.searched and is_a_companion(file))]
        if arguments and not files:
            raise MactError(f"{arguments[0]}: it holds only masks and references; give the images")
        return files

    def paths(self) -> list[str]:
        """Of every file that may be read as a companion."""
        folders = self._masks, self._references, self._profiles and self._profiles.partners
        named = [self._request.given.get(name) for name in ("rgb", "mask", "against")]
        return [
            *(path for folder in folders if folder for path in folder.paths),
            *(os.fspath(each) for each in named if isinstance(each, str | os.PathLike)),
        ]

    def of(self, path: str | None) -> Companions:
        """The path is None for an array."""
        mask = self._masks.of(path) if self._masks else self._mask
        against = self._references.of(path) if self._references else self._against
        reference = against if isinstance(against, str) else None
        own = other = self._request
        if path and reference:
            own, other = request_of_each((path, reference), self._request)
        else:
            if not reference and getattr(getattr(against, "pixels", against), "ndim", 3) < 4:
                other = other.but(pages=None)
            # What is in memory is no video, but the other may be one.
            if path and is_video(path):
                other = other.but(matrix=None, range=None)
            elif reference and is_video(reference):
                own = own.but(matrix=None, range=None)
        if self._profiles:
            own = own.but(rgb=self._profiles.of(path))
            if against is not None and not self.known:
                other = other.but(rgb=self._profiles.of(reference))
        return Companions(own, mask, against, other)
