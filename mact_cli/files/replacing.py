"""The rules for any file that stands where mact is to write: an image, a report or a profile."""

import os
import stat
from collections.abc import Callable, Container

from mact_cli.errors import MactError
from mact_cli.images.atomic import Destination, open_descriptor
from mact_cli.options import opt

Identity = tuple[int, int] | str


def identity(path: str) -> Identity | None:
    """A value that all names of one file share, links included. None if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    if not status.st_ino:  # on Windows, some network and cloud drives give every file the number 0
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino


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
