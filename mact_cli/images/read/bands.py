"""Which bands are red, green and blue: by the user's word, or by the file's own marks."""

from collections.abc import Sequence
from dataclasses import replace

from mact_cli.images.description import Pixels, ReadOptions, Region
from mact_cli.images.failures import Refusal
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.raw_samples import Raster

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


def with_colors_first(
    raster: Raster, stored: StoredPage, options: ReadOptions
) -> tuple[Raster, StoredPage]:
    """The page as RGB, if --bands or the file's marks name its colours."""
    is_rgb = stored.model in (None, "rgb", "grey") and options.source in (None, "rgb")
    bands = options.bands or marked_bands(stored.marks)
    if options.bands and not is_rgb:
        raise Refusal(f"it says that it holds {stored.model}, not rgb; leave out --bands")
    if not (bands and is_rgb):
        return raster, stored
    order = band_order(bands, raster.shape.samples + 2 * (stored.palette is not None))
    kinds = ["other"] * (len(order) - len(stored.extras)) + list(stored.extras)
    for index, mark in enumerate(stored.marks):
        if mark == "alpha" and kinds[index] == "other":
            kinds[index] = "alpha"
    extras = tuple(kinds[index] for index in order[3:])
    stored = replace(stored, model="rgb", extras=extras, inverted=False)
    if order == sorted(order):
        return raster, stored
    if stored.ycbcr or stored.palette is not None:
        return raster, replace(stored, decoded_order=tuple(order))
    return _Reordered(raster, order), stored


class _Reordered(Raster):
    def __init__(self, raster: Raster, order: Sequence[int]) -> None:
        self.shape, self.block = raster.shape, raster.block
        self._raster, self._order = raster, order

    def read(self, region: Region) -> Pixels:
        return self._raster.read(region).take(self._order, axis=2)

    def held_bytes(self) -> int:
        return self._raster.held_bytes()

    def release(self) -> None:
        self._raster.release()
