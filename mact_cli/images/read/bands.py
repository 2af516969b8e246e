"""Which bands are red, green and blue: by the user's word, or by the file's own marks."""

from collections.abc import Sequence

from mact_cli.images.description import Pixels
from mact_cli.images.failures import Refusal

_PRIMARIES = ("red", "green", "blue")


def marked_bands(marks: Sequence[str]) -> tuple[int, ...] | None:
    """Counted from 1, as --bands is. None unless each primary marks exactly one band."""
    if any(marks.count(primary) != 1 for primary in _PRIMARIES):
        return None
    return tuple(marks.index(primary) + 1 for primary in _PRIMARIES)


def band_order(bands: Sequence[int], count: int) -> list[int]:
    """The index of each band, the three colours first and then the rest as they are stored."""
    if max(bands) > count:
        remedy = f"give three of 1…{count}" if count >= 3 else "leave out --bands"
        raise Refusal(f"it has {count} band{'s' * (count > 1)}, so no band {max(bands)}; {remedy}")
    colors = [band - 1 for band in bands]
    return colors + [index for index in range(count) if index not in colors]


def reorder(order: Sequence[int], pixels: Pixels) -> Pixels:
    return pixels.take(order, axis=2)
