"""Keeps the results of slow work from one run to the next, as one file for each.

A file starts with a digest of its key and its content, so one that is damaged, half written or
misplaced is never used. Without the folder, or the right to write there, the work is done again.
"""

import hashlib
import os
import re
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

DIGEST_BYTES = 32
DISK_BLOCK = 4096  # the least room that a file takes
# Other files in the folder are never removed.
OWN_NAME = re.compile(r"[0-9a-f]{64}(\.\d+-\d+)?")


def cache_folder() -> str:
    if chosen := os.environ.get("MACT_CACHE"):
        return os.path.expanduser(chosen)
    from platformdirs import user_cache_dir

    return user_cache_dir("mact", appauthor=False)


class DiskCache(NamedTuple):
    name: str  # of its folder
    most_bytes: int  # beyond this, the files that were used longest ago are removed

    def get(self, key: bytes, make: Callable[[], bytes]) -> bytes:
        """`key` must cover all that the result of `make` depends on."""
        name = hashlib.sha256(key).hexdigest()
        path = os.path.join(cache_folder(), self.name, name)
        if (kept := self._read(path, name)) is not None:
            return kept
        content = make()
        with suppress(OSError):
            _write(path, _digest(name, content) + content)
            self._trim(os.path.dirname(path))
        return content

    def _read(self, path: str, name: str) -> bytes | None:
        if not os.path.isfile(path):  # opening a pipe would wait for ever
            return None
        try:
            with open(path, "rb") as file:
                digest, content = file.read(DIGEST_BYTES), file.read(self.most_bytes)
        except OSError:
            return None
        with suppress(OSError):
            os.utime(path)
        return content if digest == _digest(name, content) else None

    def _trim(self, folder: str) -> None:
        files = []
        with os.scandir(folder) as entries:
            for entry in entries:
                with suppress(OSError):  # another process may remove it first
                    if OWN_NAME.fullmatch(entry.name):
                        status = entry.stat(follow_symlinks=False)
                        files.append((status.st_mtime_ns, status.st_size, entry.path))
        total = 0
        for _, size, path in sorted(files, reverse=True):
            total += -(-max(size, 1) // DISK_BLOCK) * DISK_BLOCK
            if total > self.most_bytes:
                with suppress(OSError):
                    os.unlink(path)


def _digest(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()


def _write(path: str, content: bytes) -> None:
    """Writes and then renames, since many processes may write the same file at once."""
    os.makedirs(os.path.dirname(path), 0o700, exist_ok=True)
    partial = f"{path}.{os.getpid()}-{threading.get_ident()}"
    try:
        with open(partial, "xb") as file:
            file.write(content)
        os.replace(partial, path)
    finally:
        with suppress(OSError):
            os.unlink(partial)
