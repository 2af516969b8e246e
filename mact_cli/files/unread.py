"""Notices for a folder's images in formats that mact does not read, such as GIF."""

from mact_cli.images import Unreadable, open_image


def why_unread(path: str) -> str | None:
    """The notice, if the image cannot be opened."""
    try:
        open_image(path).close()
    except Unreadable as error:
        return f"not read: {error}"
    return None
