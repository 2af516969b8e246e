"""Writes the files of `mact fit`, each whole or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from mact_cli.errors import MactError


def check_writable(names: list[str]) -> None:
    """Refuse before the fitting, rather than lose it afterwards."""
    for name in names:
        if not name or "\0" in name:
            raise MactError(f"{name!r} is not a file name; give one such as fit.json")
        path = _real(name)
        if os.path.isdir(path) or name.endswith(("/", os.sep)):
            raise MactError(f"{name}: is a folder; give a file's name")
        if not os.path.isdir(path.parent):
            raise MactError(f"{name}: its folder does not exist; create it first")
        if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
            raise MactError(f"{name}: no permission to write it; choose another place")
    if len(set(map(_real, names))) < len(names):
        raise MactError(f"{names[0]}: named by both --save and --plot; give each its own file")


def write_whole(name: str, content: bytes) -> None:
    path = _real(name)
    draft = path.with_name(f".mact-{secrets.token_hex(6)}.part")
    try:
        if os.path.exists(name) and not os.path.isfile(name):  # a pipe or a device must stay one
            Path(name).write_bytes(content)
            return
        try:
            draft.write_bytes(content)
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise MactError(f"{name}: {error.strerror}; choose another place") from None


def _real(name: str) -> Path:
    return Path(os.path.realpath(os.path.expanduser(name)))
