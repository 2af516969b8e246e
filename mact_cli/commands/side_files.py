"""Checks the paths of the reports and pictures that a command writes, before it does any work."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from mact_cli.errors import MactError
from mact_cli.files.csv_file import has_own_header
from mact_cli.files.replacing import (
    check_place,
    claim,
    file_start,
    identity,
    named_inputs,
    refuse_input,
)
from mact_cli.images import Destination, image_kind
from mact_cli.images.read.signatures import DRAWN_BY
from mact_cli.options import opt

_MOST_BYTES = 1 << 24  # no plot or saved fit is longer


def _is_drawing(path: str) -> bool:
    start, mark = file_start(path, _MOST_BYTES), DRAWN_BY.encode()
    if start.startswith(b"%PDF-"):
        return b"/Creator (%b)" % mark in start
    is_svg = start.startswith(b"<?xml") and b"<dc:title>%b</dc:title>" % mark in start
    return is_svg or image_kind(path) == "drawing"


def _is_saved_fit(path: str) -> bool:
    try:
        record = json.loads(file_start(path, _MOST_BYTES))
    except (ValueError, RecursionError):
        return False
    return isinstance(record, dict) and {"mact", "function", "interval"} <= record.keys()


def _is_export(path: str) -> bool:
    from mact_cli.export.heading import has_mark

    return has_mark(file_start(path, 100))


# For each option that writes a file: what mact writes there, and how to know one.
_KINDS = {
    "csv": ("a table that mact wrote", has_own_header),
    "export_output": ("a file that mact exported", _is_export),
    "save": ("a fit that mact saved", _is_saved_fit),
    **dict.fromkeys(("preview", "heatmap", "plot"), ("a picture that mact drew", _is_drawing)),
}


def claim_side_files(
    given: Mapping[str, Any], inputs: Iterable[str] = (), outputs: Iterable[str] = ()
) -> dict[str, Destination]:
    """The files to write, by option. `outputs` are the others that the command writes.

    None may be an input, even under --force. An input may be a folder of images.
    """
    paths = {name: given[name] for name in _KINDS if name in given}
    taken = list(outputs)
    if "force" in given and not (paths or taken):
        raise MactError(f"{opt.FORCE} has no use, since no file is written; leave it out")
    for name, path in paths.items():
        check_place(path)
        _check_format(name, path)
        if any(_is_same_file(path, other) for other in taken):
            raise MactError(f"{path}: named by two options; give each its own file")
        taken.append(path)
    if any(map(os.path.isfile, paths.values())):
        read = set(map(identity, _files_read(given, inputs)))
        for path in paths.values():
            refuse_input(path, read)
    return {name: _claimed(name, path, "force" in given) for name, path in paths.items()}


def _claimed(name: str, path: str, force: bool) -> Destination:
    title, is_own = _KINDS[name]
    return claim(path, force, lambda: None if is_own(path) else f"it exists, and is not {title}")


def _check_format(name: str, path: str) -> None:
    if name == "plot":
        from mact_cli.plots.canvas import check_plot_path

        check_plot_path(path)
    elif name in ("preview", "heatmap") and not path.lower().endswith(".png"):
        raise MactError(f"{path}: this picture is a PNG; end the name in .png")


def _files_read(given: Mapping[str, Any], inputs: Iterable[str]) -> Iterator[str]:
    for path in (*inputs, *named_inputs(given)):
        if os.path.isdir(path):
            from mact_cli.files.discovery import kinds_in

            yield from kinds_in(path)
        else:
            yield path


def _is_same_file(first: str, second: str) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.isfile(first) and os.path.samefile(first, second)
    return len({os.path.normcase(os.path.realpath(path)) for path in (first, second)}) == 1
