"""Where --save-profile writes, and what it may replace there."""

import json
import os
import re
from collections.abc import Container, Sequence
from typing import Any

import numpy as np

from mact_cli.color.icc.profile import LARGEST_PROFILE, Profile, refusing_faults
from mact_cli.errors import MactError
from mact_cli.file_job.origin import file_length, is_source, origin_of
from mact_cli.files.discovery import Found
from mact_cli.files.replacing import Identity, claim, file_start, refuse_input
from mact_cli.images import Destination
from mact_cli.images.formats.record import origin_from
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.request.summary import PART_KEYS, request_summary

# A converted image's record repeats its profile's description, so that names no photograph.
DESCRIPTION = "Fitted to a chart by mact"
_OWN_DESCRIPTION = re.compile("Fitted to .* by mact")
_ORIGIN_TAG, _TEXT_TYPE = b"mact", b"text\0\0\0\0"


def names_a_folder(path: str) -> bool:
    return os.path.isdir(path) or path.endswith(("/", os.sep))


def chosen_part(request: Request) -> dict[str, Any]:
    """Which pixels of a photograph were fitted. A grid's corners are tried until they fit."""
    summary, regions = request_summary(request), request.given.get("regions", ())
    return {key: summary.get(key) for key in PART_KEYS} | {
        "region": np.reshape(regions, (-1, 4)).tolist()
    }


def origin_tags(photograph: str | None, profile: str, part: dict[str, Any]) -> dict[bytes, bytes]:
    """A private tag that tells the profile's photograph from others, as an image's record does."""
    if photograph is None:
        return {}
    origin = origin_of(photograph, profile)._asdict()
    text = json.dumps({"origin": origin, "source_length": file_length(photograph), **part})
    return {_ORIGIN_TAG: _TEXT_TYPE + text.encode() + b"\0"}


def claim_profile(
    path: str,
    force: bool,
    inputs: Container[Identity | None],
    owner: tuple[str, dict[str, Any]] | None = None,
) -> Destination:
    """Where mact chose the name, `owner` has the photograph and the part that it stands for."""

    def objection() -> str | None:
        try:
            with refusing_faults():
                profile = Profile(file_start(path, LARGEST_PROFILE))
        except MactError:
            return "it exists, and is not a profile"
        if not _OWN_DESCRIPTION.fullmatch(profile.description()):
            return "it exists, and is not a profile that mact fitted"
        return _other_owner(profile, path, *owner) if owner else None

    refuse_input(path, inputs)
    return claim(path, force, objection)


def _other_owner(profile: Profile, path: str, photograph: str, part: dict[str, Any]) -> str | None:
    try:
        fields = json.loads(profile.tag(_ORIGIN_TAG)[len(_TEXT_TYPE) : -1])
        origin, length = origin_from(fields), fields["source_length"]
    except (ValueError, TypeError, KeyError, AttributeError):
        return "it does not say which photograph it was fitted to"
    if not is_source(photograph, path, origin, length):
        return f"it was fitted to another file than {photograph}"
    changed = [name for name in part if fields.get(name) != part[name]]
    return f"it was fitted to another {changed[0]} of {photograph}" if changed else None


def paths_to_save(destination: str, files: Sequence[Found]) -> dict[str, str]:
    """The path of each image's profile. In a folder they mirror the images' own tree."""
    if not names_a_folder(destination):
        if len(files) > 1:
            raise MactError(
                f"{destination}: one profile cannot fit {len(files)} photographs; "
                f"give {opt.SAVE_PROFILE} a folder, ending in /, to get one for each"
            )
        return {files[0].path: destination}
    try:
        root = os.path.commonpath([os.path.abspath(file.root) for file in files])
    except ValueError:  # on Windows
        raise MactError("the photographs are on several drives; fit each drive's apart") from None
    paths, owners = {}, dict[str, str]()
    for file in files:
        stem = os.path.splitext(os.path.relpath(os.path.abspath(file.path), root))[0]
        paths[file.path] = path = os.path.join(destination, stem + ".icc")
        if (owner := owners.setdefault(path.casefold(), file.path)) != file.path:
            raise MactError(f"{path}: both {owner} and {file.path} would write it; rename one")
    return paths
