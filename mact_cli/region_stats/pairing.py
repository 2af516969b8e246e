"""Finds the images to measure, and each one's partner in a folder of masks or references."""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence

from mact_cli.color.spaces.registry import SPACES
from mact_cli.errors import MactError
from mact_cli.files.discovery import Found, expand_argument, kinds_in


def find_inputs(arguments: Sequence[str], beside: Sequence[str]) -> list[Found]:
    """`beside` are the masks and references, which may lie in a folder of inputs.

    A search of that folder leaves them out. One that is the folder itself, or above it, is kept.
    """
    others = [os.path.realpath(path) for path in beside]

    def is_an_input(file: Found) -> bool:
        path, root = os.path.realpath(file.path), os.path.realpath(file.root)
        return not file.searched or not any(
            path == other or (path.startswith(other + os.sep) and other.startswith(root + os.sep))
            for other in others
        )

    unique: dict[str, Found] = {}
    for file in filter(is_an_input, (file for each in arguments for file in expand_argument(each))):
        first = unique.setdefault(key := os.path.abspath(file.path), file)
        if not file.searched:
            unique[key] = first._replace(kind=file.kind)
    if not unique:
        raise MactError(f"{arguments[0]}: it holds only masks and references; give the images")
    return list(unique.values())


def _names(relative: str) -> Iterator[str]:
    """From the most exact to the least: day/a.lab.tif, day/a.lab, day/a."""
    yield (relative := os.path.normcase(relative))  # Windows ignores case
    yield (stem := os.path.splitext(relative)[0])
    while os.path.splitext(stem)[1][1:] in SPACES:
        stem = os.path.splitext(stem)[0]
    yield stem


class Partners:
    """A folder of masks or references.

    a.tif pairs with a.tif, else with a.png or a.lab.tif, in the same subfolder or else at the top.
    """

    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._paths: dict[tuple[int, str], list[str]] = defaultdict(list)
        for path, kind in kinds_in(folder).items():
            for key in (
                enumerate(_names(os.path.relpath(path, folder))) if kind != "foreign" else ()
            ):
                self._paths[key].append(path)
        if not self._paths:
            raise MactError(f"{folder}: no images found; give a folder of images")

    def of(self, file: Found | None) -> str:
        if file is None:
            raise MactError(f"an array has no name to look for in {self._folder}; give one file")
        whole = os.path.relpath(os.path.abspath(file.path), os.path.abspath(file.root))
        for relative in (whole, os.path.basename(whole)):
            for key in enumerate(_names(relative)):
                match self._paths.get(key, []):
                    case [path]:
                        return str(path)
                    case [first, second, *_]:
                        raise MactError(
                            f"{file.path}: both {first} and {second} have its name; remove one"
                        )
        raise MactError(f"{file.path}: no image in {self._folder} has its name; add one")
