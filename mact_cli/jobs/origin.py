"""Tells an output's source from other files of the same name, such as day1/a.tif and day2/a.tif.

The output's record keeps checksums of the source's path and content. It does not keep the path
itself, which could tell a person's name to whoever gets the file.
"""

import os
import zlib
from pathlib import Path

from mact_cli.images import Record
from mact_cli.images.description import Origin

PIECE_BYTES = 1 << 16
MOST_PIECES = 64  # a longer file is sampled, so that it is not read twice


def origin_of(path: str, destination: str) -> Origin:
    source_folder, output_folder = _folder(path), _folder(destination)
    return Origin(
        _folder_hint(source_folder, output_folder),
        _path_checksum(source_folder, output_folder),
        _content_checksum(path),
    )


def lies_elsewhere(path: str, destination: str, origin: Origin) -> bool:
    """Whether `path` is in another folder than the source was.

    Both are taken relative to the output, so moving the whole tree changes nothing.
    """
    return origin.path_crc32 != _path_checksum(_folder(path), _folder(destination))


def has_source_name(path: str, record: Record) -> bool:
    return os.path.normcase(record.source or "") == os.path.normcase(os.path.basename(path))


def is_source(path: str, destination: str, record: Record) -> bool:
    """Whether the output came from this file, which may since have been edited or moved."""
    origin, same_name = record.origin, has_source_name(path, record)
    if origin is None:  # release 1.0.0 kept only the name
        return same_name
    if same_name and not lies_elsewhere(path, destination, origin):
        return True
    return (
        record.request.get("source_length") == file_length(path, -1)
        and not _is_still_there(path, destination, record.source or "", origin)
        and origin.content_crc32 == _content_checksum(path)
    )


def source_title(path: str, record: Record) -> str:
    """How a message names the output's source, so that it is not mistaken for `path`."""
    folder = record.origin.folder if record.origin else ""
    name = Path(folder, record.source or "").as_posix()
    reads_alike = (_folder(path) / os.path.basename(path)).as_posix().endswith(f"/{name}")
    return f"another {set_apart(name)}" if reads_alike else set_apart(name)


def set_apart(name: str) -> str:
    """A file's name, in quotes if it could be taken for a flag or for a message's own words."""
    return repr(name) if " " in name or name.startswith("-") else name


def _folder(path: str) -> Path:
    return Path(os.path.realpath(os.path.dirname(path)))


def file_length(path: str, unknown: int = 0) -> int:
    try:
        return os.path.getsize(path)
    except (OSError, ValueError):
        return unknown


def _folder_hint(source_folder: Path, output_folder: Path) -> str:
    """Just enough of the source's folder to recognise it: "day1/red" for data/day1/red to out/red.

    That is the part which the output's folder repeats, and one name more.
    """
    if output_folder.is_relative_to(source_folder):
        return ""
    mirrored = Path()
    while source_folder.name and source_folder.name == output_folder.name:
        mirrored = source_folder.name / mirrored
        source_folder, output_folder = source_folder.parent, output_folder.parent
    is_home = source_folder == Path(os.path.realpath(os.path.expanduser("~")))  # a person's name
    return "/".join((mirrored if is_home else source_folder.name / mirrored).parts)


def _path_checksum(source_folder: Path, output_folder: Path) -> int:
    try:
        way = Path(os.path.relpath(source_folder, output_folder))
    except ValueError:  # they are on different drives
        way = source_folder
    return zlib.crc32(os.fsencode(way.as_posix()))


def _content_checksum(path: str) -> int | None:
    length, crc = file_length(path), 0
    count = min(-(-length // PIECE_BYTES), MOST_PIECES)
    last = max(length - PIECE_BYTES, 0)
    try:
        with open(path, "rb") as file:
            for index in range(count):
                file.seek(last * index // max(count - 1, 1))
                crc = zlib.crc32(file.read(PIECE_BYTES), crc)
    except OSError:
        return None
    return crc


def _is_still_there(path: str, destination: str, name: str, origin: Origin) -> bool:
    """Whether the source is still in its folder, so that `path` is a copy of it and not it, moved.

    Only that folder's checksum is known, so the folders above `path` and the output are tried.
    """
    output_folder = _folder(destination)
    above = {*(_folder(path) / name).parents, *(output_folder / name).parents}
    return any(
        _path_checksum(folder, output_folder) == origin.path_crc32 and os.path.isfile(folder / name)
        for folder in (each / origin.folder for each in above)
    )
