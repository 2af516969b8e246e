"""Checks the paths of the reports and pictures that a command writes, before it does any work."""

import os
from collections.abc import Iterable, Sequence

from mact_cli.errors import MactError


def check_side_files(paths: Iterable[str | None], kept: Sequence[str] = ()) -> None:
    """Each must be writable, differ from the others, and be none of the images in `kept`."""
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
        if any(is_same_file(path, other) for other in named[:index]):
            raise MactError(f"{path}: named by two options; give each its own file")
        if any(is_same_file(path, other) for other in kept):
            raise MactError(f"{path}: it is an image of this command; choose another name")


def check_reports(csv: str | None, picture: str | None = None, force: bool = False) -> None:
    """Refuses a path for --csv, --preview or --heatmap that would replace a user's image."""
    from mact_cli.images import looks_like_image

    if csv and os.path.isfile(csv) and looks_like_image(csv):
        raise MactError(f"{csv}: it is an image, which CSV would replace; choose another name")
    if picture:
        from mact_cli.plots.panels import check_picture_path

        check_picture_path(picture, force)


def is_same_file(first: str, second: str) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.samefile(first, second)
    return len({os.path.normcase(os.path.realpath(path)) for path in (first, second)}) == 1
