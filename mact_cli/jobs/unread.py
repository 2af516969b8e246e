"""Notices for a folder's images in formats that mact does not read, such as GIF."""

from mact_cli.images import Unreadable, open_image


def untested(path: str) -> str:
    """The error under --fail-above, which must not pass an image that it has not seen."""
    return (
        f"{path}: mact does not read its format, so --fail-above cannot test it; "
        "save it as a TIFF or PNG, or move it out of the folder"
    )


def why_unread(path: str) -> str | None:
    """The notice, if the image cannot be opened."""
    try:
        open_image(path).close()
    except Unreadable as error:
        return f"not read: {error}"
    return None
