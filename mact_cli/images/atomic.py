"""Files that appear whole or not at all."""

import itertools
import os
import stat
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from mact_cli.images.failures import PathLike, Refusal, writing

PARTIAL_SUFFIX = ".mact-partial"


@contextmanager
def atomic_file(path: PathLike) -> Iterator[BinaryIO]:
    """A binary file that takes the name `path` only if the block ends well."""
    with writing(path):
        if _is_stream(path):
            with open(path, "wb") as stream:
                yield stream
            return
        with _claimed_partial(os.fspath(path)) as (name, file):
            with file:
                yield file
            os.replace(name, path)


def _is_stream(path: PathLike) -> bool:
    """A pipe or a device is written to, never replaced."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        return False
    if stat.S_ISDIR(mode):
        raise Refusal("it is a folder; name a file")
    return not stat.S_ISREG(mode)


@contextmanager
def _claimed_partial(path: str) -> Iterator[tuple[str, BinaryIO]]:
    """A new hidden file beside `path`, locked so that other runs can tell it is alive."""
    names = _partial_names(path)
    for name in names:
        _clear_if_abandoned(name)
        try:
            file = open(name, "xb")  # noqa: SIM115
        except FileExistsError:
            continue
        identity = os.fstat(file.fileno())
        holder = None
        try:
            # A second descriptor keeps the lock from the file's closing until its renaming.
            holder = _lock(file.fileno(), wait=True)
            if not _names(name, identity):
                continue  # another run cleared it before we had locked it
            for other in itertools.takewhile(os.path.lexists, names):
                _clear_if_abandoned(other)
            yield name, file
            return
        finally:
            with suppress(OSError):
                file.close()
            if _names(name, identity):
                with suppress(OSError):
                    os.unlink(name)
            if holder is not None:
                os.close(holder)


def _partial_names(path: str) -> Iterator[str]:
    """Foreseeable, so that leftovers are found without listing a folder of 100,000 files.

    Each machine has names of its own, because some shared file systems keep locks local.
    """
    folder, name = os.path.split(path)
    host = os.uname().nodename if hasattr(os, "uname") else ""
    key = "".join(f"{zlib.crc32(os.fsencode(part)):08x}" for part in (name, host))
    return (os.path.join(folder, f".{key}-{slot}{PARTIAL_SUFFIX}") for slot in itertools.count())


def _clear_if_abandoned(name: str) -> None:
    flags = os.O_RDWR | getattr(os, "O_NOFOLLOW", 0)
    with suppress(OSError), open(os.open(name, flags), "rb") as file:
        holder = _lock(file.fileno(), wait=False)
        if holder is not None:
            os.close(holder)
            if _names(name, os.fstat(file.fileno())):
                os.unlink(name)


def _lock(descriptor: int, wait: bool) -> int | None:
    """A duplicate of the descriptor, now locked; None if it is taken or there are no locks."""
    if sys.platform == "win32":
        return None
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except OSError:
        return None
    return os.dup(descriptor)


def _names(name: str, identity: os.stat_result) -> bool:
    try:
        return os.path.samestat(os.lstat(name), identity)
    except OSError:
        return False
