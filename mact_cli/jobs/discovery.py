"""Finds the images that files, folders and patterns name, and pairs each with its output.

An image's kind is "classic" if release 1.0.0 read its format, "newer" if only later releases do,
and "foreign" if mact does not. A folder that converted cleanly with 1.0.0 must still do so, so a
file of the last two kinds fails a run only if the user names it.
"""

import glob
import os
import stat
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from mact_cli.errors import MactError
from mact_cli.images import READABLE_FORMATS, ImageKind, Record, image_kind, read_record
from mact_cli.images.write.limits import named_format
from mact_cli.jobs.origin import file_length
from mact_cli.jobs.output_names import distinct_outputs, mirrored_places
from mact_cli.jobs.overwriting import Identity, identity
from mact_cli.jobs.unread import why_unread

HAS_HIDDEN_ATTRIBUTE = os.name == "nt"


class FilePair(NamedTuple):
    input: str
    output: str
    makes_folder: bool = False  # the output's folder is made if it is missing
    optional: bool = False  # if the input cannot be read, that is a notice and no failure


class Found(NamedTuple):
    """An input image."""

    path: str
    root: str  # the folder whose tree the output mirrors
    searched: bool  # found in a folder or by a pattern, and not named by the user
    kind: ImageKind = "classic"  # a file that the user names is always treated as classic


class Discovery(NamedTuple):
    pairs: list[FilePair]
    own_outputs: int  # files that were left alone because mact made them
    foreign: list[str]  # a notice for each image of a kind that mact does not read


def _kinds(paths: Iterable[str]) -> dict[str, ImageKind]:
    return {path: kind for path in paths if (kind := image_kind(path))}


def _is_hidden(folder: str, name: str) -> bool:
    """Windows marks such entries, among them the unreadable folders at the top of each drive."""
    if name.startswith("."):
        return True
    if not HAS_HIDDEN_ATTRIBUTE:
        return False
    try:
        attributes = getattr(os.lstat(os.path.join(folder, name)), "st_file_attributes", 0)
    except OSError:
        return False
    return bool(attributes & stat.FILE_ATTRIBUTE_HIDDEN)


def kinds_in(folder: str) -> dict[str, ImageKind]:
    """The path and kind of every image below a folder, sorted. Hidden entries are left out."""
    found: dict[str, ImageKind] = {}
    seen = {identity(folder)}

    def refuse(error: OSError) -> None:
        raise MactError(f"{error.filename}: {error.strerror}; give a folder that you can read")

    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        unvisited = []
        for name in sorted(folders):
            key = identity(os.path.join(parent, name))
            if not _is_hidden(parent, name) and key not in seen:  # links may form a loop
                seen.add(key)
                unvisited.append(name)
        folders[:] = unvisited
        visible = (name for name in sorted(names) if not _is_hidden(parent, name))
        found |= _kinds(os.path.join(parent, name) for name in visible)
    return found


def _is_pattern(path: str) -> bool:
    """The question mark that starts one of Windows's long paths is no wildcard."""
    return glob.has_magic(os.path.splitdrive(path)[1])


def expand_argument(argument: str) -> Iterator[Found]:
    """The images that a file, a folder or a pattern names. Windows's shells expand no patterns."""
    if os.path.isdir(argument):
        kinds, root = kinds_in(argument), argument
    elif os.path.lexists(argument) or not _is_pattern(argument):
        yield Found(argument, os.path.dirname(argument), False)
        return
    else:
        kinds = {}
        for match in sorted(glob.glob(argument, recursive=True)):
            kinds |= kinds_in(match) if os.path.isdir(match) else _kinds([match])
        root = argument
        while _is_pattern(root):
            root = os.path.dirname(root)
    if set(kinds.values()) <= {"foreign"}:
        raise MactError(f"{argument}: no images found; give {READABLE_FORMATS} files")
    yield from (Found(path, root, True, kind) for path, kind in kinds.items())


def _without_own_outputs(files: list[Found], space: str, suffix: str | None) -> list[Found]:
    """Leaves out what an earlier run wrote, so that a second run makes no a.lab.lab.tif."""
    namesakes: dict[str, dict[str, str]] = {}  # the paths, by name and then by folder
    for file in files:
        folder, name = os.path.split(os.path.normcase(file.path))
        namesakes.setdefault(name, {})[folder] = file.path

    @cache  # thousands of files may share a name
    def lengths(name: str) -> Counter[int]:
        return Counter(map(file_length, namesakes[name].values()))

    def made_from_another(path: str, record: Record) -> bool:
        """Whether the batch has its source: by name beside it, or by name and length elsewhere."""
        folder, name = os.path.split(os.path.normcase(path))
        source = os.path.normcase(record.source or "")
        if not source or source not in namesakes:
            return False
        if source != name and folder in namesakes[source]:
            return True
        length = record.request.get("source_length")
        matches_itself = source == name and file_length(path) == length
        return isinstance(length, int) and lengths(source)[length] > int(matches_itself)

    # A .npy file has no record, so only its name can show where it came from.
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
    """The files to convert. `output` is -o, and `suffix` is that of --format, if given."""
    unique: dict[tuple[Identity | None, str], Found] = {}
    for file in (file for argument in arguments for file in expand_argument(argument)):
        folder, name = os.path.split(file.path)
        key = identity(folder or "."), os.path.normcase(name)
        first = unique.setdefault(key, file)
        if not file.searched:
            unique[key] = first._replace(kind=file.kind)
    foreign = [file.path for file in unique.values() if file.kind == "foreign"]
    readable = [file for file in unique.values() if file.kind != "foreign"]
    files = _without_own_outputs(readable, space, suffix)
    own_outputs, notices = len(readable) - len(files), list(filter(None, map(why_unread, foreign)))

    single = len(files) == 1 and not any(map(os.path.isdir, arguments))
    if output and _names_a_file(output):
        is_image = named_format(output) is not None
        if single and (is_image or not files[0].searched):
            return Discovery([FilePair(files[0].path, output)], own_outputs, notices)
        if is_image:
            raise MactError(f"{output}: one file cannot hold several inputs; give -o a folder")
    paths, optional = [file.path for file in files], [file.kind == "newer" for file in files]
    places = mirrored_places(paths, {file.root for file in files}, output) if output else paths
    names = distinct_outputs(paths, places, optional, f".{space}{suffix or '.tif'}")
    pairs = [
        FilePair(path, name, bool(output), is_optional)
        for path, name, is_optional in zip(paths, names, optional, strict=True)
    ]
    return Discovery(pairs, own_outputs, notices)
