"""Notices for the images in a folder that cannot be read, but that do not fail the run."""

from mact_cli.images import ReadOptions, Region, Unreadable, open_image


def unread_notice(message: object) -> str:
    return f"not read: {message}"


def why_unread(path: str, options: ReadOptions | None = None) -> str | None:
    """The notice if the image's first pixel cannot be read, else None."""
    try:
        with open_image(path, options or ReadOptions()) as image:
            image.pages[0].read(Region(0, 0, 1, 1))
    except Unreadable as error:
        return unread_notice(error)
    return None
