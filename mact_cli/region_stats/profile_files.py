"""Which ICC profile belongs to which image, for --profile FOLDER."""

import os
from pathlib import PurePath
from typing import Any

from mact_cli.color.rgb import DeviceSpace
from mact_cli.color.tagging import space_from_option
from mact_cli.errors import MactError

SUFFIXES = (".icc", ".icm")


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
