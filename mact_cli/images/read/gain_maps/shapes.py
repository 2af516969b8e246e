"""Tells from its shape which picture a gain map was made for."""

from mact_cli.images.description import Size
from mact_cli.images.failures import Refusal


def has_shape_of(size: Size, picture: Size) -> bool:
    """Whether the picture could be scaled to this size, with each side rounded up or down."""
    (height, width), (down, across) = size, picture
    return abs(height * across - width * down) < down + across


def lies_across(size: Size, picture: Size) -> bool:
    return has_shape_of((size[1], size[0]), picture) and not has_shape_of(size, picture)


def check_direction(size: Size, picture: Size) -> None:
    """A map may be stretched. But an editor that turns a picture may leave its map as it was."""
    if lies_across(size, picture):
        raise Refusal(
            f"it is {size[1]} × {size[0]} and the picture is {picture[1]} × {picture[0]}, so one "
            "was turned without the other"
        )
