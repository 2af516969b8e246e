"""The rules for any file that stands where mact is to write: an image, a report or a profile."""

import os
import stat
from collections.abc import Callable, Container, Mapping
from typing import Any

from mact_cli.errors import MactError
from mact_cli.images.atomic import Destination, open_descriptor
from mact_cli.options import ROWS, opt

Identity = tuple[int, int] | str
# Any other option that names a file names an input.
_WRITTEN = (
    *(opt.OUTPUT, opt.EXPORT_OUTPUT, opt.SAVE_PROFILE),
    *(row for row in ROWS if row.group == opt.REPORTS),
)


def identity(path: str) -> Identity | None:
    """A value that all names of one file share, links included. None if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    if not status.st_ino:  # on Windows, some network and cloud drives give every file the number 0
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino


def check_place(path: str) -> None:
    if not path or "\0" in path:
        raise MactError(f"{path!r} is not a file name; give one")
    if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
        return  # a device or a pipe
    real = os.path.realpath(path)
    if os.path.isdir(real) or path.endswith(("/", os.sep)):
        raise MactError(f"{path}: is a folder; give a file's name")
    if not os.path.isdir(os.path.dirname(real)):
        raise MactError(f"{path}: its folder does not exist; create it first")
    if not os.access(os.path.dirname(real), os.W_OK):
        raise MactError(f"{path}: no permission to write it; choose another place")


def named_inputs(given: Mapping[str, Any]) -> list[str]:
    """The files and folders that options name to be read, such as a profile or a mask."""
    rows = (row for row in ROWS if row.kind.names_file and row not in _WRITTEN)
    values = [given[row.name] for row in rows if row.name in given]
    paths = (path for each in values for path in (each if isinstance(each, tuple) else [each]))
    return [path for path in paths if isinstance(path, str)]


def refuse_input(path: str, inputs: Container[Identity | None]) -> None:
    if os.path.isfile(path) and identity(path) in inputs:
        raise MactError(f"{path}: it is an input, which is never replaced; choose another name")


def claim(path: str, force: bool, objection: Callable[[], str | None]) -> Destination:
    """Checks that writing `path` loses nothing, unless that is forced.

    `objection` is asked only if a file is there. It says why that must stay, if it must.
    """
    destination = Destination.as_it_is(path, force)
    if force or not os.path.isfile(path) or open_descriptor(path) is not None:
        return destination
    status = os.stat(path)
    # The mode is tested too, since root has access to everything.
    if not (status.st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        cause: str | None = "it is read-only"
    else:
        cause = objection() if status.st_size else None
    if cause:
        raise MactError(f"{path}: {cause}; add {opt.FORCE} to replace it, or choose another name")
    return destination


def file_start(path: str, count: int) -> bytes:
    """Where a file of mact's has its mark. It is empty if the file cannot be read."""
    try:
        with open(path, "rb") as file:
            return file.read(count)
    except OSError:
        return b""
