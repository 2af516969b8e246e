"""Which file of a folder belongs to an image: its counterpart, mask, reference or profile."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePath
from typing import NamedTuple

from mact_cli.color.spaces import SPACE_NAMES
from mact_cli.errors import MactError
from mact_cli.files.discovery import kinds_in
from mact_cli.options import opt


def _stem(name: str) -> str:
    return os.path.splitext(name)[0]


def _without_space(name: str) -> str:
    """For a.lab.tif, and for a.lab.rgb.png, it is a."""
    stem = _stem(name)
    while os.path.splitext(stem)[1][1:] in SPACE_NAMES:
        stem = _stem(stem)
    return stem


def _source_name(name: str) -> str:
    """For a.png.lab.tif, the name that a.png's output gets beside an a.tif, it is a.png."""
    return name if _without_space(name) == _stem(name) else _without_space(name)


# Two names match by the first of these that makes them equal. So a.tif pairs with a.tif, or else
# with a.png, a.tif.lab.tif or a.lab.tif.
KEYS: tuple[Callable[[str], str], ...] = (str, _stem, _source_name, _without_space)


def _by_key(folder: str, paths: Iterable[str], key: Callable[[str], str]) -> dict[str, list[str]]:
    """On Windows the names are in lower case, since A.TIF and a.tif are one name there."""
    found = defaultdict(list)
    for path in paths:
        found[key(os.path.normcase(os.path.relpath(path, folder)))].append(path)
    return found


def images_in(folder: str, with_videos: bool = False) -> tuple[list[str], list[str], list[str]]:
    """Those that mact reads, those in other formats, and the videos that are left out."""
    kinds = kinds_in(folder)
    images, foreign, videos = (
        [path for path in kinds if kinds[path] in wanted]
        for wanted in (
            ["readable", *["video"] * with_videos],
            ["foreign"],
            ["video"] * (not with_videos),
        )
    )
    if not images:
        remedy = f"add {opt.VIDEOS} for its videos" if videos else "give a folder of images"
        raise MactError(f"{folder}: no images found; {remedy}")
    return images, foreign, videos


class Pairing(NamedTuple):
    pairs: list[tuple[str, str]]
    alone: list[str]  # the files with no partner
    foreign: list[str]  # the images in formats that mact does not read
    videos: list[str]  # that were left out


def pair_folders(first: str, second: str, with_videos: bool = False) -> Pairing:
    """Each file is in one pair at most, with a file at the same place in the other folder."""
    left, left_foreign, left_videos = images_in(first, with_videos)
    right, right_foreign, right_videos = images_in(second, with_videos)
    pairs: dict[str, str] = {}
    for key in KEYS:
        others = _by_key(second, right, key)
        for name, paths in _by_key(first, left, key).items():
            if len(paths) == len(others[name]) == 1:
                pairs[paths[0]] = others[name][0]
        taken = set(pairs.values())
        left, right = [p for p in left if p not in pairs], [p for p in right if p not in taken]
    return Pairing(
        sorted(pairs.items()),
        left + right,
        left_foreign + right_foreign,
        left_videos + right_videos,
    )


class Partners:
    """A folder of masks, references or profiles, of which one may serve several images.

    The image days/3/a.tif takes its match in days/3, or else in 3, or else at the top.
    """

    def __init__(
        self, folder: str, paths: list[str], keys: Iterable[Callable[[str], str]] = KEYS
    ) -> None:
        self.folder, self.paths = folder, paths
        self._indexes = [(key, _by_key(folder, paths, key)) for key in keys]

    def of(self, image: str | None, what: str = "image", remedy: str = "add one") -> str:
        if image is None:
            raise MactError(f"an array has no name to look for in {self.folder}; give one {what}")
        _, *names = PurePath(os.path.normcase(os.path.abspath(image))).parts
        for start in range(len(names)):
            for paths in self._matches(image, os.path.join(*names[start:])):
                match paths:
                    case [path]:
                        return str(path)
                    case [first, second, *_]:
                        raise MactError(
                            f"{image}: both {first} and {second} have its name; remove one"
                        )
        raise MactError(f"{image}: no {what} in {self.folder} has its name; {remedy}")

    def _matches(self, image: str, name: str) -> Iterator[list[str]]:
        """The files that match the end of the image's path, by each rule in turn."""
        return (index.get(key(name), []) for key, index in self._indexes)


# What Cellpose adds to an image's name: for its mask, and for its other outputs.
_MASK_ENDING = re.compile(r"(?:_cp)?_masks?$", re.IGNORECASE)
_OUTPUT_ENDING = re.compile(
    r"(?:_cp)?_(?:output|outlines|flows(?:_\d)?|dp|cellprob|seg)(?:_cp)?$", re.IGNORECASE
)


class MaskFolder(Partners):
    """The image a.tif takes a_cp_masks.png or a_masks.tif, before a file of its own name."""

    def __init__(self, folder: str, paths: list[str]) -> None:
        super().__init__(folder, paths)
        marked = [path for path in paths if _MASK_ENDING.search(_stem(path))]
        self._marked = _by_key(folder, marked, lambda name: _MASK_ENDING.sub("", _stem(name)))

    def of(self, image: str | None, what: str = "image", remedy: str = "") -> str:
        example = f"{_stem(os.path.basename(image or ''))}_masks.png"
        return super().of(image, what, remedy or f"add one, such as {example}")

    def _matches(self, image: str, name: str) -> Iterator[list[str]]:
        yield self._marked.get(_stem(name), [])
        # In the image's own folder, a file of its name is the image itself, or a copy of it.
        home = os.path.realpath(os.path.dirname(image))
        for paths in super()._matches(image, name):
            yield [path for path in paths if os.path.realpath(os.path.dirname(path)) != home]

    def outputs_among(self, paths: list[str]) -> set[str]:
        """Those of a search's files that are masks, or Cellpose's other outputs."""
        stems, own = set(map(_stem, paths)), set(map(os.path.realpath, self.paths))

        def is_output(path: str) -> bool:
            stem = _stem(path)
            if not (ending := _MASK_ENDING.search(stem) or _OUTPUT_ENDING.search(stem)):
                return False
            signs = (
                stem[: ending.start()] in stems,  # its image is beside it
                os.path.realpath(path) in own,
                stem.lower().endswith(("_masks", "_cp_output")),
            )
            # One sign is too little: face_mask.jpg may be a photograph.
            return sum(signs) >= 2

        return set(filter(is_output, paths))
