"""Files that appear whole or not at all.

An output is written to a *partial* file in the same folder, which is renamed when it is complete.
A run that is killed leaves its partial file behind, and the next run that writes the same output
removes it. So a run must show that its own partial file is in use: by a lock, or on Windows by a
marker file. The system releases either when the process ends, however it ends.
"""

import errno
import itertools
import os
import stat
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from mact_cli.images.failures import PathLike, Refusal, writing

PARTIAL_SUFFIX = ".mact-partial"

_IS_WINDOWS = sys.platform == "win32"
_DELETE_ON_CLOSE = getattr(os, "O_TEMPORARY", 0)
_MOST_MARKERS = 64  # if none of so many can be made, the folder is not writable
_SECONDS_BETWEEN_RENAMES = (0.01, 0.04, 0.15, 0.3, 0.5, 1.0)


@contextmanager
def atomic_file(path: PathLike) -> Iterator[BinaryIO]:
    """A binary file that takes the name `path` only if the block ends without an exception."""
    with writing(path):
        if _is_stream(path):
            with open(path, "wb") as stream:
                yield stream
            return
        claim = _marked_partial if _IS_WINDOWS else _locked_partial
        with claim(_partial_names(os.fspath(path))) as (name, file):
            with file:
                yield file
            _rename(name, path)


def _is_stream(path: PathLike) -> bool:
    """Whether it is a pipe or a device, which must be written to and never replaced."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        return False
    if stat.S_ISDIR(mode):
        raise Refusal("it is a folder; name a file")
    return not stat.S_ISREG(mode)


def _partial_names(path: str) -> Iterator[str]:
    """The names that a partial file for `path` may take, in the order to try them.

    They are predictable, so that leftovers are found without listing a folder of 100,000 files.
    Each machine has its own, because some shared file systems hide one machine's locks from others.
    """
    folder, name = os.path.split(path)
    host = os.uname().nodename if hasattr(os, "uname") else ""
    parts = (os.path.normcase(name), host)
    key = "".join(f"{zlib.crc32(os.fsencode(part)):08x}" for part in parts)
    return (os.path.join(folder, f".{key}-{slot}{PARTIAL_SUFFIX}") for slot in itertools.count())


def _rename(partial: str, path: PathLike) -> None:
    """Windows refuses while a program has either file open, as a virus scanner does briefly."""
    if not _IS_WINDOWS:
        os.replace(partial, path)
        return
    for seconds in (0, *_SECONDS_BETWEEN_RENAMES):
        time.sleep(seconds)
        with suppress(PermissionError):
            os.replace(partial, path)
            return
    raise Refusal(
        "it is open in another program, or is read-only; close it there, or choose another name"
    )


@contextmanager
def _locked_partial(names: Iterator[str]) -> Iterator[tuple[str, BinaryIO]]:
    """Creates and locks a file under the first free name. Removes it unless it gets renamed."""
    for name in names:
        _remove_unless_locked(name)
        try:
            file = open(name, "xb")  # noqa: SIM115
        except FileExistsError:
            continue
        identity = os.fstat(file.fileno())
        holder = None
        try:
            # A second descriptor keeps the lock between closing the file and renaming it.
            holder = _lock(file.fileno(), wait=True)
            if not _refers_to(name, identity):
                continue  # another run took it for a leftover before it was locked
            for other in itertools.takewhile(os.path.lexists, names):
                _remove_unless_locked(other)
            yield name, file
            return
        finally:
            with suppress(OSError):
                file.close()
            if _refers_to(name, identity):
                with suppress(OSError):
                    os.unlink(name)
            if holder is not None:
                os.close(holder)


def _remove_unless_locked(name: str) -> None:
    flags = os.O_RDWR | getattr(os, "O_NOFOLLOW", 0)
    with suppress(OSError), open(os.open(name, flags), "rb") as file:
        holder = _lock(file.fileno(), wait=False)
        if holder is not None:
            os.close(holder)
            if _refers_to(name, os.fstat(file.fileno())):
                os.unlink(name)


def _lock(descriptor: int, wait: bool) -> int | None:
    """A locked duplicate of the descriptor. None if the lock is taken, or there are no locks."""
    if sys.platform == "win32":  # for type checkers: Windows has no fcntl, and never gets here
        return None
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except OSError:
        return None
    return os.dup(descriptor)


def _refers_to(name: str, identity: os.stat_result) -> bool:
    try:
        return os.path.samestat(os.lstat(name), identity)
    except OSError:
        return False


@contextmanager
def _marked_partial(names: Iterator[str]) -> Iterator[tuple[str, BinaryIO]]:
    """Like `_locked_partial`, for Windows, where a file that is held open cannot be renamed."""
    for name in itertools.islice(names, _MOST_MARKERS):
        with _marker(name) as is_ours:
            if not is_ours:
                continue
            try:
                file = open(name, "xb")  # noqa: SIM115
            except FileExistsError:
                continue  # a leftover that could not be removed
            try:
                for other in itertools.takewhile(os.path.lexists, names):
                    with _marker(other):
                        pass  # which removes it if it is a leftover
                yield name, file
                return
            finally:
                with suppress(OSError):
                    file.close()
                with suppress(OSError):
                    os.unlink(name)
    raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


@contextmanager
def _marker(name: str) -> Iterator[bool]:
    """Claims `name`, unless a living run has it, and removes any leftover of that name.

    The claim is an empty file, which Windows deletes when it is closed or its process dies.
    """
    marker = name.removesuffix(PARTIAL_SUFFIX) + "-in-use" + PARTIAL_SUFFIX
    try:
        descriptor = os.open(marker, os.O_WRONLY | os.O_CREAT | os.O_EXCL | _DELETE_ON_CLOSE)
    except (FileExistsError, PermissionError):  # the second while a marker is being deleted
        descriptor = None
    if descriptor is None:
        yield False
        return
    try:
        with suppress(OSError):
            os.unlink(name)
        yield True
    finally:
        os.close(descriptor)
