"""Which bands are red, green and blue, according to --bands or to the file's own marks."""

from collections.abc import Sequence

from mact_cli.color.samples import Decoding
from mact_cli.images.description import Pixels, ReadOptions, Region
from mact_cli.images.failures import Refusal
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.rasters import FilteredRaster, Raster
from mact_cli.options import opt

COLOR_MARKS = ("red", "green", "blue")


def marked_bands(marks: Sequence[str]) -> tuple[int, ...] | None:
    """The bands that are marked red, green and blue, counted from 1 as in --bands.

    None unless each of the three marks exactly one band.
    """
    if any(marks.count(mark) != 1 for mark in COLOR_MARKS):
        return None
    return tuple(marks.index(mark) + 1 for mark in COLOR_MARKS)


def band_order(bands: Sequence[int], count: int) -> list[int]:
    """The index of each band, the three colours first and then the rest as they are stored."""
    if max(bands) > count:
        remedy = f"give three of 1…{count}" if count >= 3 else f"leave out {opt.BANDS}"
        raise Refusal(f"it has {count} band{'s' * (count > 1)}, so no band {max(bands)}; {remedy}")
    colors = [band - 1 for band in bands]
    return colors + [index for index in range(count) if index not in colors]


def with_colors_first(
    raster: Raster, stored: StoredPage, options: ReadOptions
) -> tuple[Raster, StoredPage]:
    """Reorders the page so that the bands which --bands or its marks name come first."""
    is_rgb = stored.model in (None, "rgb", "grey") and options.from_space in (None, "rgb")
    bands = options.bands or marked_bands(stored.marks)
    if options.bands and not is_rgb:
        raise Refusal(f"it says that it holds {stored.model}, not rgb; leave out {opt.BANDS}")
    if not (bands and is_rgb):
        return raster, stored
    # A palette's one sample stands for three bands.
    order = band_order(bands, raster.shape.samples + 2 * (stored.palette is not None))
    kinds = ["other"] * (len(order) - len(stored.extras)) + list(stored.extras)
    for index, mark in enumerate(stored.marks):
        if mark == "alpha" and kinds[index] == "other":
            kinds[index] = "alpha"
    extras = tuple(kinds[index] for index in order[3:])
    stored = stored._replace(model="rgb", extras=extras, inverted=False)
    if order == sorted(order):
        return raster, stored
    if stored.bands and stored.palette is None:
        stored = stored._replace(bands=tuple(stored.bands[index] for index in order))
    if ycbcr := stored.decoding.ycbcr:
        if max(bands) > 3:
            raise Refusal(f"its colours are stored as YCbCr; give {opt.BANDS} only 1, 2 and 3")
        return raster, stored._replace(
            decoding=Decoding(ycbcr=ycbcr._replace(order=tuple(order[:3])))
        )
    if stored.palette is not None:
        return raster, stored._replace(decoded_order=tuple(order))
    return Reordered(raster, order), stored


class Reordered(FilteredRaster):
    def __init__(self, inner: Raster, order: Sequence[int]) -> None:
        super().__init__(inner)
        self._order = order

    def read(self, region: Region) -> Pixels:
        return self._inner.read(region).take(self._order, axis=2)
