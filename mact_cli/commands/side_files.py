"""Checks on the files that a command writes beside its result, made before any work is spent."""

import os
from collections.abc import Iterable, Sequence

from mact_cli.errors import MactError


def check_side_files(paths: Iterable[str | None], kept: Sequence[str] = ()) -> None:
    """Each must be writable, and be neither another of them nor one of the files in `kept`."""
    named = [path for path in paths if path is not None]
    for index, path in enumerate(named):
        if not path or "\0" in path:
            raise MactError(f"{path!r} is not a file name; give one")
        real = os.path.realpath(path)
        if os.path.isdir(real) or path.endswith(("/", os.sep)):
            raise MactError(f"{path}: is a folder; give a file's name")
        if not os.path.isdir(os.path.dirname(real)):
            raise MactError(f"{path}: its folder does not exist; create it first")
        if not os.access(path if os.path.exists(path) else os.path.dirname(real), os.W_OK):
            raise MactError(f"{path}: no permission to write it; choose another place")
        if any(_same(path, other) for other in named[:index]):
            raise MactError(f"{path}: named by two options; give each its own file")
        if any(_same(path, other) for other in kept):
            raise MactError(f"{path}: it is an image of this command; choose another name")


def _same(first: str, second: str) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.samefile(first, second)
    return os.path.realpath(first) == os.path.realpath(second)
