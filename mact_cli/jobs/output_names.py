"""Chooses the outputs' names, so that no two inputs share one."""

import os
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import count

from mact_cli.images import read_record
from mact_cli.jobs.overwriting import Identity, identity


def default_output(
    path: str, ending: str, place: str | None = None, ignored: Collection[Identity | None] = ()
) -> str:
    """The output's name, such as a.lab.tif for a.png and the `ending` ".lab.tif".

    It is a.png.lab.tif if the short name holds the output of another file, such as a.tif, unless
    that file is among the `ignored`. `place` is the path to start from, if not the input's own.
    """
    place = place or path
    name = f"{os.path.splitext(place)[0]}{ending}"
    record = read_record(name) if os.path.isfile(name) else None
    if record and record.source:
        source = identity(os.path.join(os.path.dirname(path), record.source))
        if source not in (None, identity(path)) and source not in ignored:
            return f"{place}{ending}"
    return name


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


def distinct_outputs(
    paths: Sequence[str], places: Sequence[str], optional: Sequence[bool], ending: str
) -> list[str]:
    """A name for each input's output. `places` and `ending` are as in `default_output`.

    The `optional` inputs are of formats that release 1.0.0 did not read. They choose last, so that
    every other input keeps the name that it had then.
    """
    first, last = (
        [at for at, each in enumerate(optional) if each == flag] for flag in (False, True)
    )
    names: dict[int, str] = {}
    for indices, ignored in ((first, {identity(paths[at]) for at in last}), (last, set())):
        short = [default_output(paths[at], ending, places[at], ignored) for at in indices]
        long = [f"{places[at]}{ending}" for at in indices]
        chosen = _told_apart(short, long, names.values())
        taken = set(map(_name_key, names.values()))
        for index, name in zip(indices, chosen, strict=True):
            # Even the long name can be taken: a.heic.lab.tif is the short one of a.heic.jpg.
            numbered = (f"{places[index]}.{number}{ending}" for number in count(2))
            while _name_key(name) in taken:
                name = next(numbered)
            names[index] = name
    return [names[index] for index in range(len(paths))]


def _name_key(name: str) -> str:
    """Ignores letter case, as the file systems of Windows, macOS and memory cards do."""
    return os.path.abspath(name).casefold()


def _told_apart(names: list[str], long_names: list[str], taken: Collection[str]) -> list[str]:
    """Each name that clashes becomes its long one, as for a.png and a.tif in one folder."""
    while True:
        counts = Counter(map(_name_key, [*names, *taken]))
        mended = [
            long if counts[_name_key(name)] > 1 else name
            for name, long in zip(names, long_names, strict=True)
        ]
        if mended == names:
            return names
        names = mended
