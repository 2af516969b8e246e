"""Which ICC profile belongs to which image, for --save-profile and for --profile FOLDER."""

import os
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from mact_cli.color.rgb import DeviceSpace
from mact_cli.color.tagging import space_from_option
from mact_cli.errors import MactError
from mact_cli.images import looks_like_image
from mact_cli.jobs.discovery import Found

SUFFIXES = (".icc", ".icm")
_SIGNATURE_PLACE, _SIGNATURE = slice(36, 40), b"acsp"  # in every profile's header


def names_a_folder(path: str) -> bool:
    return os.path.isdir(path) or path.endswith(("/", os.sep))


def profile_folder(value: Any) -> str | None:
    """The folder, if the value of --profile is one.

    `--profile linear` stays the RGB space beside a folder of that name, which is `linear/`.
    """
    if not (isinstance(value, str | os.PathLike) and os.path.isdir(value)):
        return None
    path = os.fsdecode(value)
    if not path.endswith(("/", os.sep)):
        try:
            space_from_option(path, "--rgb")
        except MactError:
            return path
        return None
    return path


def check_replaceable(path: str) -> None:
    """A saved profile may replace another profile, and no other kind of file."""
    if os.path.isfile(path) and os.path.getsize(path) and os.access(path, os.R_OK):
        with open(path, "rb") as file:
            signature = file.read(_SIGNATURE_PLACE.stop)[_SIGNATURE_PLACE]
        if signature != _SIGNATURE or looks_like_image(path):
            raise MactError(f"{path}: it exists, and is not a profile; choose another name")


def paths_to_save(destination: str, files: Sequence[Found]) -> dict[str, str]:
    """The path of each image's profile. In a folder they mirror the images' own tree."""
    if not names_a_folder(destination):
        if len(files) > 1:
            raise MactError(
                f"{destination}: one profile cannot fit {len(files)} photographs; "
                "give --save-profile a folder, ending in /, to get one for each"
            )
        return {files[0].path: destination}
    try:
        root = os.path.commonpath([os.path.abspath(file.root) for file in files])
    except ValueError:  # on Windows
        raise MactError("the photographs are on several drives; fit each drive's apart") from None
    paths, owners = {}, dict[str, str]()
    for file in files:
        stem = os.path.splitext(os.path.relpath(os.path.abspath(file.path), root))[0]
        paths[file.path] = path = os.path.join(destination, stem + SUFFIXES[0])
        if (owner := owners.setdefault(path.casefold(), file.path)) != file.path:
            raise MactError(f"{path}: both {owner} and {file.path} would write it; rename one")
        check_replaceable(path)
    return paths


class ProfileFolder:
    """The image days/3/a.jpg takes days/3/a.icc, else 3/a.icc, else a.icc."""

    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._owners: dict[str, str] = {}  # the image that has taken each profile

    def of(self, image: str | None) -> DeviceSpace:
        if image is None:
            raise MactError(f"an array has no name to look for in {self._folder}; give one profile")
        profile = self._find(image)
        # A reference of the same name in another folder was probably taken under another light.
        owner = self._owners.setdefault(profile, image)
        if os.path.dirname(os.path.realpath(owner)) != os.path.dirname(os.path.realpath(image)):
            raise MactError(
                f"{image}: {owner} has the same name, so {profile} may be either one's; "
                "save the profiles from a folder that holds both"
            )
        return space_from_option(profile, "--rgb")

    def _find(self, image: str) -> str:
        _, *names = PurePath(os.path.splitext(os.path.abspath(image))[0]).parts
        for start in range(len(names)):
            for suffix in SUFFIXES:
                if os.path.isfile(path := os.path.join(self._folder, *names[start:]) + suffix):
                    return path
        raise MactError(
            f"{image}: {self._folder} has no profile {names[-1]}{SUFFIXES[0]} for it; "
            "fit one with --save-profile"
        )
