"""Finds the images that files, folders and patterns name."""

import glob
import os
import stat
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mact_cli.errors import MactError
from mact_cli.files.own_outputs import RunInputs, would_stay_as_it_is
from mact_cli.files.replacing import Identity, identity
from mact_cli.images import (
    READABLE_FORMATS,
    STDIN,
    ImageKind,
    Unreadable,
    image_kind,
    open_image,
    read_record,
)
from mact_cli.images.read.sides.finding import side_names
from mact_cli.options import opt
from mact_cli.request import Request

HAS_HIDDEN_ATTRIBUTE = os.name == "nt"


class Found(NamedTuple):
    """An input image."""

    path: str
    root: str  # the folder whose tree the output mirrors
    searched: bool  # found in a folder or by a pattern, and not named by the user
    is_foreign: bool = False  # mact does not read its format; a file that the user names is tried
    is_left_out: bool = False  # it is a video in a folder, and --videos was not given


def _kinds(paths: Iterable[str]) -> dict[str, ImageKind]:
    """mact's own previews and plots are left out."""
    return {path: kind for path in paths if (kind := image_kind(path)) and kind != "drawing"}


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


def expand_argument(argument: str, with_videos: bool | None = None) -> Iterator[Found]:
    """The images that a file, a folder or a pattern names. Windows's shells expand no patterns.

    `with_videos` is None for a command that lacks --videos.
    """
    matches: set[str] = set()  # a video among them is as good as named, as it is in other shells
    if argument != STDIN and os.path.isdir(argument):
        kinds, root = kinds_in(argument), argument
    elif os.path.lexists(argument) or not _is_pattern(argument):
        yield Found(argument, os.path.dirname(argument), False)
        return
    else:
        kinds, matches = {}, set(glob.glob(argument, recursive=True))
        for match in sorted(matches):
            kinds |= kinds_in(match) if os.path.isdir(match) else _kinds([match])
        root = argument
        while _is_pattern(root):
            root = os.path.dirname(root)
    found = [
        Found(
            path,
            root,
            True,
            kind == "foreign",
            kind == "video" and not with_videos and path not in matches,
        )
        for path, kind in kinds.items()
    ]
    if all(file.is_foreign or file.is_left_out for file in found):
        has_videos = "video" in kinds.values() and with_videos is not None
        remedy = (
            f"add {opt.VIDEOS} for its videos" if has_videos else f"give {READABLE_FORMATS} files"
        )
        raise MactError(f"{argument}: no images found; {remedy}")
    yield from found


def without_own_outputs(files: list[Found], request: Request | None = None) -> list[Found]:
    """Leaves out what an earlier run wrote, so that a second run makes no a.lab.lab.tif."""
    if not any(file.searched for file in files):
        return files
    inputs = RunInputs([file.path for file in files])

    def is_done(path: str) -> bool:
        record = read_record(path)
        if inputs.made(path, record):
            return True
        return bool(record and request and would_stay_as_it_is(path, record, request))

    return [file for file in files if not (file.searched and is_done(file.path))]


def find_images(
    arguments: Sequence[str], request: Request | None = None, notices: list[str] | None = None
) -> tuple[list[Found], list[str]]:
    """Each image once, and then the paths of those in formats that mact does not read.

    It adds to the `notices` if a folder's videos were left out.
    """
    with_videos = request.videos if request else None
    unique: dict[tuple[Identity | None, str], Found] = {}
    for file in (file for argument in arguments for file in expand_argument(argument, with_videos)):
        folder, name = os.path.split(file.path)
        key = identity(folder or "."), os.path.normcase(name)
        first = unique.setdefault(key, file)
        unique[key] = first._replace(
            is_foreign=first.is_foreign and file.searched,
            is_left_out=first.is_left_out and file.is_left_out,
        )
    if notices is not None:
        notices += videos_notices([file.path for file in unique.values() if file.is_left_out])
        has_folder = any(file.searched for file in unique.values()) or (
            request and isinstance(request.against, str) and os.path.isdir(request.against)
        )
        if with_videos and not has_folder:
            notices.append(f"{opt.VIDEOS} has no effect but on a folder")
    files = _without_side_files([file for file in unique.values() if not file.is_left_out])
    foreign = [file.path for file in files if file.is_foreign]
    return [file for file in files if not file.is_foreign], foreign


def _without_side_files(files: list[Found]) -> list[Found]:
    """A shell that expands maps/* names each image's side files along with it."""
    named = [file.path for file in files if not file.searched]
    sides = {name for path in named for name in side_names(path) if name != path}
    return [file for file in files if file.path not in sides]


def videos_notices(left_out: Sequence[str]) -> list[str]:
    if not left_out:
        return []
    more = f" and {len(left_out) - 1:,} more" * (len(left_out) > 1)
    return [f"{left_out[0]}{more}: a video in a folder is read only with {opt.VIDEOS}"]


def unread_notices(foreign: Iterable[str]) -> Iterator[str]:
    """Opening each one gives the words for what it is."""
    for path in foreign:
        try:
            open_image(path).close()
        except Unreadable as error:
            yield f"not read: {error.message}"
