"""Checks the options that are whole numbers: --level, --tile, --quality and --region."""

import operator
from typing import Any

from mact_cli.errors import MactError
from mact_cli.images.description import Region

LARGEST_TILE = 4096


def whole_number(value: Any, option: str, valid: range, wanted: str) -> int:
    try:
        number = int(value) if isinstance(value, str) else operator.index(value)
    except (TypeError, ValueError):
        number = None
    if number is None or number not in valid or isinstance(value, bool):
        raise MactError(f"{option} {value}: give {wanted}")
    return number


def whole_numbers(value: Any) -> tuple[int, ...]:
    """From text such as "3,2,1", or from a sequence. It is empty if any item is not whole."""
    try:
        if isinstance(value, str):
            return tuple(map(int, value.split(",")))
        return tuple(map(operator.index, value))
    except (TypeError, ValueError):
        return ()


def parse_level(value: Any) -> int:
    return whole_number(value, "--level", range(2**31), "a whole number; 0 is the full size")


def parse_tile(value: Any) -> int:
    wanted = f"a multiple of 16, up to {LARGEST_TILE}, such as 256"
    return whole_number(value, "--tile", range(16, LARGEST_TILE + 1, 16), wanted)


def parse_quality(value: Any) -> int:
    return whole_number(value, "--quality", range(1, 101), "a whole number from 1 to 100")


def parse_region(value: Any) -> Region:
    """From X,Y,W,H, as text or as four numbers."""
    numbers = whole_numbers(value)
    left, top, width, height = numbers if len(numbers) == 4 else (0, 0, 0, 0)
    if min(left, top) < 0 or min(width, height) < 1:
        raise MactError(
            f"--region {value}: give the left, top, width and height in whole pixels, "
            "such as 0,0,640,480"
        )
    return Region(top, left, height, width)
