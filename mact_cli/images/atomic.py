"""Files that appear whole or not at all.

An output is written to a *partial* file in the same folder, which is renamed when it is complete.
A run that is killed leaves its partial file behind, and the next run that writes the same output
removes it. So a run must show that its own partial file is in use: by a lock, or on Windows by a
marker file. The system releases either when the process ends, however it ends.
"""

import errno
import itertools
import os
import re
import stat
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, NamedTuple

from mact_cli.images.failures import PathLike, Refusal, writing
from mact_cli.options import opt

PARTIAL_SUFFIX = ".mact-partial"

_ACCESS_LIST = "system.posix_acl_access"
_IS_WINDOWS = sys.platform == "win32"
_DELETE_ON_CLOSE = getattr(os, "O_TEMPORARY", 0)
_MOST_MARKERS = 64  # if none of so many can be made, the folder is not writable
_SECONDS_BETWEEN_RENAMES = (0.01, 0.04, 0.15, 0.3, 0.5, 1.0)


class Destination(NamedTuple):
    """An output's path, and what stood there when it was judged safe to replace."""

    path: str
    seen: tuple[int, int, int] | None  # None if there was no file
    forced: bool = False  # whatever stands there may be replaced

    @classmethod
    def as_it_is(cls, path: PathLike, forced: bool = False) -> "Destination":
        return cls(os.fspath(path), _state(path), forced)

    def __fspath__(self) -> str:
        return self.path


def _state(path: PathLike) -> tuple[int, int, int] | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


@contextmanager
def atomic_file(path: PathLike) -> Iterator[BinaryIO]:
    """A binary file that takes the name `path` only if the block ends without an exception.

    It replaces only the file that a `Destination` saw, or else the one that is there now. It takes
    that file's permissions, and a link keeps pointing to it.
    """
    destination = path if isinstance(path, Destination) else Destination.as_it_is(path)
    with writing(path):
        descriptor = open_descriptor(destination.path)
        if descriptor is not None or _is_stream(path):
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                yield stream
            return
        target = os.path.realpath(path) if os.path.islink(path) else destination.path
        claim = _marked_partial if _IS_WINDOWS else _locked_partial
        with claim(_partial_names(target)) as (name, file):
            with file:
                mode = _inherit_access(name, target)
                yield file
            if mode is not None:
                _set_mode(name, mode)
            _put_in_place(name, destination._replace(path=target))


def open_descriptor(path: str) -> int | None:
    """The number, if the path is one such as /dev/stdout.

    The shell may have sent that to a file, which must be added to and not replaced.
    """
    if path in ("/dev/stdout", "/dev/stderr"):
        return 1 if path == "/dev/stdout" else 2
    numbered = path.startswith("/") and re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,9})", path)
    return int(numbered[1]) if numbered else None


def _inherit_access(partial: str, path: str) -> int | None:
    """Returns the mode of the file at `path`. What was private must be so while it is written."""
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if sys.platform != "win32":
        for owner in (-1, status.st_uid):  # anyone may keep a group of theirs; only root an owner
            with suppress(OSError):
                os.chown(partial, owner, status.st_gid)
    if sys.platform == "linux":
        with suppress(OSError):
            os.setxattr(partial, _ACCESS_LIST, os.getxattr(path, _ACCESS_LIST))
    mode = stat.S_IMODE(status.st_mode)
    _set_mode(partial, mode | stat.S_IRUSR | stat.S_IWUSR)  # so that a leftover can be removed
    return mode


def _set_mode(path: str, mode: int) -> None:
    with suppress(OSError):  # memory cards and some network drives have no modes
        os.chmod(path, mode)


def _put_in_place(partial: str, destination: Destination) -> None:
    if destination.seen is None and not _IS_WINDOWS:
        # Unlike a rename, a link fails if the name is taken. Not every file system has links.
        with suppress(OSError):
            os.link(partial, destination.path)
            return
    if not destination.forced and _state(destination) not in (None, destination.seen):
        raise Refusal(
            "another program wrote it during this run, so it was left as it is; "
            f"choose another name, or add {opt.FORCE} to replace it"
        )
    _rename(partial, destination.path)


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


def _rename(partial: str, path: str) -> None:
    """Windows refuses while a program has either file open, as a virus scanner does briefly."""
    if not _IS_WINDOWS:
        os.replace(partial, path)
        return
    if os.path.exists(path) and not os.access(path, os.W_OK):  # read-only, and so under --force
        _set_mode(path, stat.S_IWUSR)
    for seconds in (0, *_SECONDS_BETWEEN_RENAMES):
        time.sleep(seconds)
        with suppress(PermissionError):
            os.replace(partial, path)
            return
    raise Refusal("it is open in another program; close it there, or choose another name")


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
