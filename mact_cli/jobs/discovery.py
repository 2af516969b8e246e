"""From the command line's files, folders and patterns to a list of inputs and outputs."""

import glob
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from mact_cli.errors import MactError
from mact_cli.images import Record, looks_like_image, read_record
from mact_cli.images.write.limits import named_format
from mact_cli.jobs.overwriting import Identity, identity


class FilePair(NamedTuple):
    input: str
    output: str
    makes_folder: bool = False


class Found(NamedTuple):
    path: str
    root: str  # the folder whose tree the output mirrors
    searched: bool  # not named by the user


class Discovery(NamedTuple):
    pairs: list[FilePair]
    own_outputs: int  # files that were left alone because mact made them


def default_output(path: str, ending: str, place: str | None = None) -> str:
    """Beside `place`, or the input, and with an ending such as ".lab.tif".

    The input's own suffix stays if a namesake's output has the short name.
    """
    place = place or path
    name = f"{os.path.splitext(place)[0]}{ending}"
    record = read_record(name) if os.path.isfile(name) else None
    if record and record.source:
        maker = identity(os.path.join(os.path.dirname(path), record.source))
        if maker not in (None, identity(path)):
            return f"{place}{ending}"
    return name


def images_in(folder: str) -> list[str]:
    """Every image below a folder, sorted. Hidden entries are passed over."""
    found: list[str] = []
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
        found += filter(looks_like_image, paths)
    return found


def _expand(argument: str) -> Iterator[Found]:
    if os.path.isdir(argument):
        paths, root = images_in(argument), argument
    elif os.path.lexists(argument) or not glob.has_magic(argument):
        yield Found(argument, os.path.dirname(argument), False)
        return
    else:
        matches = sorted(glob.glob(argument, recursive=True))
        paths = [
            path
            for match in matches
            for path in (images_in(match) if os.path.isdir(match) else [match])
            if looks_like_image(path)
        ]
        root = argument
        while glob.has_magic(root):
            root = os.path.dirname(root)
    if not paths:
        raise MactError(
            f"{argument}: no images found; give TIFF, PNG, JPEG, WebP, BMP or .npy files"
        )
    yield from (Found(path, root, True) for path in paths)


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
    for file in (file for argument in arguments for file in _expand(argument)):
        folder, name = os.path.split(file.path)
        unique.setdefault((identity(folder or "."), name), file)
    files = _without_own_outputs(list(unique.values()), space, suffix)
    own_outputs = len(unique) - len(files)

    single = len(files) == 1 and not any(map(os.path.isdir, arguments))
    if output and _names_a_file(output):
        is_image = named_format(output) is not None
        if single and (is_image or not files[0].searched):
            return Discovery([FilePair(files[0].path, output)], own_outputs)
        if is_image:
            raise MactError(f"{output}: one file cannot hold several inputs; give -o a folder")
    places = [file.path for file in files]
    if output and files:
        root = os.path.commonpath({os.path.abspath(file.root) for file in files})
        places = [os.path.join(output, os.path.relpath(place, root)) for place in places]
    names = _distinct_outputs(files, places, f".{space}{suffix or '.tif'}")
    pairs = [
        FilePair(file.path, name, bool(output)) for file, name in zip(files, names, strict=True)
    ]
    return Discovery(pairs, own_outputs)


def _distinct_outputs(files: list[Found], places: list[str], ending: str) -> list[str]:
    """a.png beside a.tif would both become a.lab.tif, so those keep their endings."""
    names = [
        default_output(file.path, ending, place) for file, place in zip(files, places, strict=True)
    ]
    kept = [f"{place}{ending}" for place in places]
    while True:
        counts = Counter(os.path.abspath(name).casefold() for name in names)
        mended = [
            long if counts[os.path.abspath(name).casefold()] > 1 else name
            for name, long in zip(names, kept, strict=True)
        ]
        if mended == names:
            return names
        names = mended
