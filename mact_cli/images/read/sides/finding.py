"""Finds an image's side files by their names. No folder is listed, as one may be huge."""

import os
import stat
from typing import NamedTuple

from mact_cli.images.failures import PathLike

FORMATS_WITH_SIDES = ("tiff", "png", "jpeg", "webp", "bmp")
# These are TIFFs, so only their names tell them from pictures.
RASTER_ENDINGS = (".msk", ".ovr")


class SidePaths(NamedTuple):
    """The side files that exist."""

    worlds: tuple[str, ...] = ()  # in the order in which GDAL tries them
    auxiliary: str | None = None
    mask: str | None = None
    overviews: str | None = None
    mask_overviews: str | None = None
    outside: tuple[str, ...] = ()  # links that lead out of the folder, and are not used

    @property
    def usable(self) -> list[str]:
        rest = (self.auxiliary, self.mask, self.overviews, self.mask_overviews)
        return [*self.worlds, *filter(None, rest)]


def find_sides(path: PathLike, with_levels: bool) -> SidePaths:
    path, outside = os.fspath(path), []

    def found(start: str, ending: str) -> str | None:
        for name in _in_either_case(start, ending):
            try:
                mode = os.lstat(name).st_mode
            except (OSError, ValueError):
                continue
            if stat.S_ISLNK(mode) and not _stays_in_folder(name):
                outside.append(name)
            elif os.path.isfile(name):
                return name
        return None

    stem = os.path.splitext(path)[0]
    worlds = tuple(filter(None, (found(stem, ending) for ending in _world_endings(path))))
    auxiliary, mask = found(path, ".aux.xml"), found(path, ".msk")
    overviews = found(path, ".ovr") if with_levels else None
    mask_overviews = found(mask, ".ovr") if with_levels and mask else None
    return SidePaths(worlds, auxiliary, mask, overviews, mask_overviews, tuple(outside))


def side_names(path: str) -> list[str]:
    """Every name that a side file of this one could have."""
    stem = os.path.splitext(path)[0]
    parts = [(stem, ending) for ending in _world_endings(path)]
    parts += [(path, ending) for ending in (".aux.xml", *RASTER_ENDINGS, ".msk.ovr")]
    return [name for part in parts for name in _in_either_case(*part)]


def _in_either_case(start: str, ending: str) -> tuple[str, str]:
    return start + ending, start + ending.upper()


def _world_endings(path: str) -> list[str]:
    """For .tif they are .tfw, .tifw and .wld."""
    suffix = os.path.splitext(path)[1][1:].lower()
    endings = [f".{suffix[0]}{suffix[-1]}w", f".{suffix}w"] if len(suffix) > 1 else []
    return list(dict.fromkeys([*endings, *[".jpw"] * suffix.startswith("jp"), ".wld"]))


def _stays_in_folder(link: str) -> bool:
    folder = os.path.join(os.path.realpath(os.path.dirname(link)), "")
    return os.path.normcase(os.path.realpath(link)).startswith(os.path.normcase(folder))
