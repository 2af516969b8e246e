"""Tells an output's source from other files, such as day1/a.tif from day2/a.tif.

The output keeps checksums of the source's name, path and content. It does not keep the name or the
path, which could tell a patient's or a client's name to whoever gets the file.
"""

import os
import zlib

from mact_cli.images.description import Origin
from mact_cli.images.formats.record import name_crc32
from mact_cli.images.read.sides.finding import find_sides

PIECE_BYTES = 1 << 16
MOST_PIECES = 64  # a longer file is sampled, so that it is not read twice


def origin_of(path: str, destination: str, names_folder: bool = False) -> Origin:
    source_folder, output_folder = _folder(path), _folder(destination)
    return Origin(
        _folder_hint(source_folder, output_folder) if names_folder else None,
        _path_checksum(source_folder, output_folder),
        content_checksum(path),
        name_crc32(path),
        _date_checksum(path),
    )


def is_at_origin(path: str, destination: str, origin: Origin, length: object) -> bool:
    """Whether `path` has the name and the place that the source had. `length` was the source's.

    The place is taken relative to the output, so moving the whole tree changes nothing.
    """
    if origin.name_crc32 != name_crc32(path):
        return False
    if origin.path_crc32 is None:  # release 1.0.0 kept only the name and the length
        return _folder(path) == _folder(destination) or length == file_length(path, -1)
    return origin.path_crc32 == _path_checksum(_folder(path), _folder(destination))


def is_source(path: str, destination: str, origin: Origin, length: object) -> bool:
    """Whether the output came from this file, which may since have been edited or moved."""
    return is_at_origin(path, destination, origin, length) or (
        length == file_length(path, -1)
        and origin.modified_crc32 == _date_checksum(path)
        and origin.content_crc32 == content_checksum(path)
    )


def source_summary(path: str, level: int) -> dict[str, int]:
    """What --skip-existing compares of a source, besides its date.

    A side file can be added, changed or removed while the image stays as it is.
    """
    summary = {"source_length": file_length(path)}
    if sides := find_sides(path, level > 0).usable:
        stem = len(os.path.splitext(path)[0])
        states = [
            (side[stem:], file_length(side), content_checksum(side), _date_checksum(side))
            for side in sides
        ]
        summary["side_files_crc32"] = zlib.crc32(ascii(states).encode())
    return summary


def _folder(path: str) -> str:
    return os.path.realpath(os.path.dirname(path))


def file_length(path: str, unknown: int = 0) -> int:
    try:
        return os.path.getsize(path)
    except (OSError, ValueError):
        return unknown


def _folder_hint(source: str, output: str) -> str:
    """Just enough of the source's folder to recognise it: "day1/red" for data/day1/red to out/red.

    That is the part which the output's folder repeats, and one name more.
    """
    from pathlib import Path  # which would cost every command two milliseconds

    source_folder, output_folder = Path(source), Path(output)
    if output_folder.is_relative_to(source_folder):
        return ""
    mirrored = Path()
    while source_folder.name and source_folder.name == output_folder.name:
        mirrored = source_folder.name / mirrored
        source_folder, output_folder = source_folder.parent, output_folder.parent
    is_home = source_folder == Path(os.path.realpath(os.path.expanduser("~")))  # a person's name
    return "/".join((mirrored if is_home else source_folder.name / mirrored).parts)


def _path_checksum(source_folder: str, output_folder: str) -> int:
    try:
        way = os.path.relpath(source_folder, output_folder)
    except ValueError:  # they are on different drives
        way = source_folder
    return zlib.crc32(os.fsencode(way.replace(os.sep, "/")))


def _date_checksum(path: str) -> int | None:
    """Two long scans may agree in every sample. Moving a file keeps its date, so that decides."""
    if file_length(path) <= MOST_PIECES * PIECE_BYTES:
        return None
    return zlib.crc32(b"%d" % os.path.getmtime(path))


def content_checksum(path: str) -> int | None:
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
