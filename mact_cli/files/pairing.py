"""Which images of two folders are compared with each other."""

import os
from collections import Counter
from typing import NamedTuple

from mact_cli.color.spaces.registry import SPACES
from mact_cli.errors import MactError
from mact_cli.files.discovery import kinds_in


class Pairing(NamedTuple):
    pairs: list[tuple[str, str]]
    alone: list[str]  # the files with no partner
    foreign: list[str]  # the images in formats that mact does not read


def pair_folders(first: str, second: str) -> Pairing:
    """a.tif pairs with a.tif, or else with a.png, a.tif.lab.tif or a.lab.tif."""
    sides: list[dict[str, str]] = []  # each folder's files that wait for a partner, by name
    pairs, foreign = [], []
    for folder in (first, second):
        kinds = kinds_in(folder)
        foreign += [path for path in kinds if kinds[path] == "foreign"]
        sides.append({_name_in(folder, path): path for path in kinds if kinds[path] != "foreign"})
        if not sides[-1]:
            raise MactError(f"{folder}: no images found; give two folders of images")
    for key in (str, _stem, _source_name, _without_space):
        # Two files pair if no other has their key.
        counts = [Counter(map(key, side)) for side in sides]
        others = {key(name): name for name in sides[1]}
        for name in list(sides[0]):
            if counts[0][key(name)] == counts[1][key(name)] == 1:
                pairs.append((sides[0].pop(name), sides[1].pop(others[key(name)])))
    return Pairing(sorted(pairs), [*sides[0].values(), *sides[1].values()], foreign)


def _name_in(folder: str, path: str) -> str:
    """On Windows it is in lower case, since A.TIF and a.tif are one name there."""
    return os.path.normcase(os.path.relpath(path, folder))


def _stem(name: str) -> str:
    return os.path.splitext(name)[0]


def _source_name(name: str) -> str:
    """For a.png.lab.tif, the name that a.png's output gets beside an a.tif, it is a.png."""
    return name if _without_space(name) == _stem(name) else _without_space(name)


def _without_space(name: str) -> str:
    """For a.lab.tif, and for a.lab.rgb.png, it is a."""
    stem = _stem(name)
    while os.path.splitext(stem)[1][1:] in SPACES:
        stem = _stem(stem)
    return stem
