"""Which images of two folders are compared with each other."""

import os
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from mact_cli.color.spaces.registry import SPACES
from mact_cli.errors import MactError
from mact_cli.images import ImageKind
from mact_cli.jobs.discovery import kinds_in


class Pairing(NamedTuple):
    pairs: list[tuple[str, str]]
    alone: list[str]  # the files with no partner
    optional: set[str]  # files that get a notice, and are no failure, if they cannot be read


def pair_folders(first: str, second: str) -> Pairing:
    """a.tif pairs with a.tif, or else with a.png, or else with a.lab.tif.

    Files in the formats of release 1.0.0 are paired first, so that others change none of its pairs.
    """
    found = [kinds_in(first), kinds_in(second)]
    for folder, kinds in zip((first, second), found, strict=True):
        if set(kinds.values()) <= {"foreign"}:
            raise MactError(f"{folder}: no images found; give two folders of images")
    kind_of = found[0] | found[1]
    sides: list[dict[str, str]] = [{}, {}]  # each folder's files that wait for a partner, by name
    pairs = []

    def admit(kind: ImageKind) -> None:
        for side, root, kinds in zip(sides, (first, second), found, strict=True):
            side |= {_name_in(root, path): path for path in kinds if kinds[path] == kind}

    def pair_by(key: Callable[[str], str], kind: ImageKind) -> None:
        """Pairs two files if no other has their key, and at least one is of this kind."""
        counts = [Counter(map(key, side)) for side in sides]
        others = {key(name): name for name in sides[1]}
        for name in list(sides[0]):
            if counts[0][key(name)] == counts[1][key(name)] == 1:
                other = others[key(name)]
                if kind in (kind_of[sides[0][name]], kind_of[sides[1][other]]):
                    pairs.append((sides[0].pop(name), sides[1].pop(other)))

    admit("classic")
    for key in (str, _stem, _without_space):
        pair_by(key, "classic")
    classic = {name for side in sides for name in side}
    admit("newer")

    def source_name(name: str) -> str:
        """Pairs a.heic with a.heic.lab.tif, the name that its output gets beside an a.jpg."""
        return _without_space(name) if name in classic else name

    for key in (str, source_name, _stem, _without_space):
        pair_by(key, "newer")
    admit("foreign")
    optional = {path for path, kind in kind_of.items() if kind != "classic"}
    return Pairing(sorted(pairs), [*sides[0].values(), *sides[1].values()], optional)


def _name_in(folder: str, path: str) -> str:
    """On Windows it is in lower case, since A.TIF and a.tif are one name there."""
    return os.path.normcase(os.path.relpath(path, folder))


def _stem(name: str) -> str:
    return os.path.splitext(name)[0]


def _without_space(name: str) -> str:
    """For a.lab.tif, and for a.lab.rgb.png, it is a."""
    stem = _stem(name)
    while os.path.splitext(stem)[1][1:] in SPACES:
        stem = _stem(stem)
    return stem
