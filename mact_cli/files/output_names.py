"""Chooses the outputs' names, so that no two inputs share one."""

import os
import re
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

from mact_cli.errors import MactError
from mact_cli.files.discovery import Found
from mact_cli.images import STDIN, read_record
from mact_cli.images.formats.record import name_crc32
from mact_cli.images.write.limits import named_format
from mact_cli.options import opt
from mact_cli.request import Request

_PAGE_FIELD = re.compile(r"\{page(?::(0\d)d?|:?d?)\}")


class FilePair(NamedTuple):
    input: str
    output: str
    makes_folder: bool = False  # the output's folder is made if it is missing
    is_named: bool = False  # the user chose the output's name


def with_outputs(files: list[Found], arguments: Sequence[str], request: Request) -> list[FilePair]:
    """`files` were found from the `arguments`."""
    output = request.output
    single = len(files) == 1 and not any(map(os.path.isdir, arguments))
    if output and names_each_page(output) and not (single and _names_a_file(output)):
        raise MactError(
            f"{output}: a name with {{page}} is for the pages of one input, and needs an ending; "
            "give one file, and a name such as frames/{page:04}.png"
        )
    if STDIN in arguments and not (single and output and _names_a_file(output)):
        raise MactError(
            f"{STDIN}: stdin has no name to give its output; convert it by itself, with "
            f"{opt.OUTPUT('frames/{page:04}.tif')} or another file's name"
        )
    if output and _names_a_file(output):
        is_image = named_format(output) is not None
        if single and (is_image or not files[0].searched):
            return [FilePair(files[0].path, output, is_named=True)]
        if is_image:
            raise MactError(
                f"{output}: one file cannot hold several inputs; give {opt.OUTPUT} a folder"
            )
    paths = [file.path for file in files]
    places = mirrored_places(paths, {file.root for file in files}, output) if output else paths
    names = distinct_outputs(paths, places, request.ending)
    return [FilePair(path, name, bool(output)) for path, name in zip(paths, names, strict=True)]


def _names_a_file(output: str) -> bool:
    return bool(os.path.splitext(os.path.basename(output))[1]) and not os.path.isdir(output)


def names_each_page(output: str) -> bool:
    """Whether a name that the user gave holds {page}. Any other braces are just text."""
    if re.search(r"\{page\b", _PAGE_FIELD.sub("", output)):
        raise MactError(
            f"{output}: write {{page}} for a page's number, or {{page:04}} for 4 digits"
        )
    return bool(_PAGE_FIELD.search(output))


def name_of_page(output: str, number: int) -> str:
    return _PAGE_FIELD.sub(lambda field: f"{number:{field[1] or ''}}", output)


def make_folder(folder: str) -> None:
    try:
        os.makedirs(folder or ".", exist_ok=True)
    except OSError as error:
        raise MactError(
            f"{folder}: cannot make the folder ({error.strerror}); choose another"
        ) from None


def mirrored_places(paths: Sequence[str], roots: Collection[str], folder: str) -> list[str]:
    """Where each path would be, if the smallest tree that holds all `roots` were at `folder`.

    On Windows no tree holds two drives, so there each drive gets a folder named after it.
    """
    on_drive: dict[str, set[str]] = {}
    for root in roots:
        on_drive.setdefault(_drive(root), set()).add(os.path.abspath(root))
    tops = {drive: os.path.commonpath(each) for drive, each in on_drive.items()}

    def place(path: str) -> str:
        drive = _drive(path)
        inside = os.path.relpath(path, tops[drive])
        if len(tops) == 1:
            return os.path.join(folder, inside)
        return os.path.join(folder, drive.replace(":", "").lstrip("\\?."), inside)

    return list(map(place, paths))


def _drive(path: str) -> str:
    return os.path.normcase(os.path.splitdrive(os.path.abspath(path))[0])


def distinct_outputs(paths: Sequence[str], places: Sequence[str], ending: str) -> list[str]:
    """A name for each input's output, such as a.lab.tif for a.png and the `ending` ".lab.tif".

    It is a.png.lab.tif if another input has the short name, or if that holds the output of a file
    beside this one, such as a.tif. `places` are the paths to start from.
    """

    @cache
    def names_in(folder: str) -> set[int]:
        try:
            return set(map(name_crc32, os.listdir(folder or os.curdir)))
        except OSError:
            return set()

    def usual_name(path: str, place: str) -> str:
        short = f"{os.path.splitext(place)[0]}{ending}"
        record = read_record(short) if os.path.isfile(short) else None
        owner = record.origin.name_crc32 if record else None
        is_anothers = owner not in (None, name_crc32(path))
        return place + ending if is_anothers and owner in names_in(os.path.dirname(path)) else short

    return _told_apart(list(map(usual_name, paths, places)), [place + ending for place in places])


def _name_key(name: str) -> str:
    """Ignores letter case, as the file systems of Windows, macOS and memory cards do."""
    return os.path.abspath(name).casefold()


def _told_apart(names: list[str], long_names: list[str]) -> list[str]:
    """Each name that clashes becomes its long one, as for a.png and a.tif in one folder."""
    while True:
        counts = Counter(map(_name_key, names))
        mended = [
            long if counts[_name_key(name)] > 1 else name
            for name, long in zip(names, long_names, strict=True)
        ]
        if mended == names:
            return names
        names = mended
