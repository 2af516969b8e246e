"""From the command line's files, folders and patterns to a list of inputs and outputs."""

import glob
import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from mact_cli.errors import MactError
from mact_cli.images import FORMAT_NAMES, ImageKind, Record, image_kind, read_record
from mact_cli.images.write.limits import named_format
from mact_cli.jobs.overwriting import Identity, identity
from mact_cli.jobs.unread import why_unread


class FilePair(NamedTuple):
    input: str
    output: str
    makes_folder: bool = False
    optional: bool = False  # an input that cannot be read is only noticed


class Found(NamedTuple):
    path: str
    root: str  # the folder whose tree the output mirrors
    searched: bool  # not named by the user
    kind: ImageKind = "classic"  # any file that the user names counts as one


class Discovery(NamedTuple):
    pairs: list[FilePair]
    own_outputs: int  # files that were left alone because mact made them
    foreign: list[str]  # a notice for each image of a kind that mact does not read


def default_output(
    path: str, ending: str, place: str | None = None, yielding: Collection[Identity | None] = ()
) -> str:
    """Beside `place`, or the input, and with an ending such as ".lab.tif".

    The input's own suffix stays if a namesake's output has the short name, unless that
    namesake is among the `yielding`.
    """
    place = place or path
    name = f"{os.path.splitext(place)[0]}{ending}"
    record = read_record(name) if os.path.isfile(name) else None
    if record and record.source:
        maker = identity(os.path.join(os.path.dirname(path), record.source))
        if maker not in (None, identity(path)) and maker not in yielding:
            return f"{place}{ending}"
    return name


def images_in(folder: str) -> list[str]:
    """Every image below a folder that is of a kind that mact reads, sorted."""
    return [path for path, kind in kinds_in(folder).items() if kind != "foreign"]


def _kinds(paths: Iterable[str]) -> dict[str, ImageKind]:
    return {path: kind for path in paths if (kind := image_kind(path))}


def kinds_in(folder: str) -> dict[str, ImageKind]:
    """Every image below a folder, sorted. Hidden entries are passed over."""
    found: dict[str, ImageKind] = {}
    seen = {identity(folder)}

    def refuse(error: OSError) -> None:
        raise MactError(f"{error.filename}: {error.strerror}; give a folder that you can read")

    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        fresh = []
        for name in sorted(folders):
            key = identity(os.path.join(parent, name))
            if not name.startswith(".") and key not in seen:  # links may form a loop
                seen.add(key)
                fresh.append(name)
        folders[:] = fresh
        paths = (os.path.join(parent, name) for name in sorted(names) if not name.startswith("."))
        found |= _kinds(paths)
    return found


def expand_argument(argument: str) -> Iterator[Found]:
    if os.path.isdir(argument):
        kinds, root = kinds_in(argument), argument
    elif os.path.lexists(argument) or not glob.has_magic(argument):
        yield Found(argument, os.path.dirname(argument), False)
        return
    else:
        kinds = {}
        for match in sorted(glob.glob(argument, recursive=True)):
            kinds |= kinds_in(match) if os.path.isdir(match) else _kinds([match])
        root = argument
        while glob.has_magic(root):
            root = os.path.dirname(root)
    if set(kinds.values()) <= {"foreign"}:
        raise MactError(f"{argument}: no images found; give {FORMAT_NAMES} files")
    yield from (Found(path, root, True, kind) for path, kind in kinds.items())


def _length(path: str) -> int | None:
    return os.path.getsize(path) if os.path.isfile(path) else None


def _without_own_outputs(files: list[Found], space: str, suffix: str | None) -> list[Found]:
    namesakes: dict[str, dict[str, str]] = {}  # the paths, by name and then by folder
    for file in files:
        folder, name = os.path.split(file.path)
        namesakes.setdefault(name, {})[folder] = file.path

    @cache  # thousands of files may share a name
    def lengths(name: str) -> Counter[int | None]:
        return Counter(map(_length, namesakes[name].values()))

    def made_from_another(path: str, record: Record) -> bool:
        """Its source is beside it, or elsewhere in the batch under the same name and length."""
        folder, name = os.path.split(path)
        if record.source not in namesakes:
            return False
        if record.source != name and folder in namesakes[record.source]:
            return True
        length = record.request.get("source_length")
        itself = record.source == name and _length(path) == length
        return isinstance(length, int) and lengths(record.source)[length] > itself

    # An array has no record, so only its name can show where it came from.
    array_names = {
        f"{stem}.{space}.npy"
        for file in (files if suffix == ".npy" else ())
        for stem in (file.path, os.path.splitext(file.path)[0])
    }

    def is_ours(file: Found) -> bool:
        record = read_record(file.path) if file.searched else None
        if record is None:
            return file.searched and file.path in array_names
        is_in_format = suffix is None or named_format(file.path) == named_format(suffix)
        return (record.space == space and is_in_format) or made_from_another(file.path, record)

    return [file for file in files if not is_ours(file)]


def _names_a_file(output: str) -> bool:
    return bool(os.path.splitext(os.path.basename(output))[1]) and not os.path.isdir(output)


def discover(
    arguments: Sequence[str], output: str | None, space: str, suffix: str | None = None
) -> Discovery:
    """`suffix` is that of the format, if one was asked for."""
    unique: dict[tuple[Identity | None, str], Found] = {}
    for file in (file for argument in arguments for file in expand_argument(argument)):
        folder, name = os.path.split(file.path)
        key = identity(folder or "."), name
        first = unique.setdefault(key, file)
        if not file.searched:
            unique[key] = first._replace(kind=file.kind)
    foreign = [file.path for file in unique.values() if file.kind == "foreign"]
    readable = [file for file in unique.values() if file.kind != "foreign"]
    files = _without_own_outputs(readable, space, suffix)
    rest = len(readable) - len(files), list(filter(None, map(why_unread, foreign)))

    single = len(files) == 1 and not any(map(os.path.isdir, arguments))
    if output and _names_a_file(output):
        is_image = named_format(output) is not None
        if single and (is_image or not files[0].searched):
            return Discovery([FilePair(files[0].path, output)], *rest)
        if is_image:
            raise MactError(f"{output}: one file cannot hold several inputs; give -o a folder")
    places = [file.path for file in files]
    if output and files:
        root = os.path.commonpath({os.path.abspath(file.root) for file in files})
        places = [os.path.join(output, os.path.relpath(place, root)) for place in places]
    names = _distinct_outputs(files, places, f".{space}{suffix or '.tif'}")
    pairs = [
        FilePair(file.path, name, bool(output), file.kind == "newer")
        for file, name in zip(files, names, strict=True)
    ]
    return Discovery(pairs, *rest)


def _distinct_outputs(files: list[Found], places: list[str], ending: str) -> list[str]:
    """The classic kinds choose first, so that a newer file changes none of their names."""
    newer = {identity(file.path) for file in files if file.kind == "newer"}
    names: dict[int, str] = {}
    for kind in ("classic", "newer"):
        indices = [index for index, file in enumerate(files) if file.kind == kind]
        yielding = newer if kind == "classic" else ()
        short = [default_output(files[at].path, ending, places[at], yielding) for at in indices]
        chosen = _told_apart(short, [f"{places[at]}{ending}" for at in indices], names.values())
        taken = set(map(_name_key, names.values()))
        for index, name in zip(indices, chosen, strict=True):
            copies = (f"{places[index]}.{number}{ending}" for number in count(2))
            while _name_key(name) in taken:  # a.heic.jpg has the name that a.heic falls back on
                name = next(copies)
            names[index] = name
    return [names[index] for index in range(len(files))]


def _name_key(name: str) -> str:
    return os.path.abspath(name).casefold()


def _told_apart(names: list[str], kept: list[str], taken: Collection[str]) -> list[str]:
    """a.png beside a.tif would both become a.lab.tif, so those keep their endings."""
    while True:
        counts = Counter(map(_name_key, [*names, *taken]))
        mended = [
            long if counts[_name_key(name)] > 1 else name
            for name, long in zip(names, kept, strict=True)
        ]
        if mended == names:
            return names
        names = mended
