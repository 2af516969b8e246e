"""TIFF's subsampled YCbCr: in separate planes, or in units of a few pixels' Y, then Cb and Cr."""

from collections.abc import Sequence

import numpy as np

from mact_cli.color.chroma import Planes
from mact_cli.images.description import Pixels, Region
from mact_cli.images.read.rasters import (
    FilteredRaster,
    PlanarRaster,
    PlanesRaster,
    Raster,
    Shape,
)
from mact_cli.images.read.tiff.layout import Layout


class UnitRaster(PlanesRaster):
    def __init__(self, units: Raster, layout: Layout) -> None:
        super().__init__(units)
        self._across, self._down = layout.subsampling
        self.shape = Shape(layout.height, layout.width, 3, units.shape.dtype)
        rows, columns = units.block
        self.block = (
            min(rows * self._down, layout.height),
            min(columns * self._across, layout.width),
        )

    def planes(self, region: Region) -> Planes:
        """As in libtiff, a unit's pixels all take its chroma, whatever siting the tags state."""
        covering, above, before = _chroma_region(region, self._across, self._down)
        units, (rows, columns) = self._inner.read(covering), covering[2:]
        luma = units[..., :-2].reshape(rows, columns, self._down, self._across).swapaxes(1, 2)
        planes = luma.reshape(rows * self._down, -1), units[..., -2], units[..., -1]
        whole = Planes.sited(planes, (self._down, self._across))
        return whole.cropped(above, before, region.height, region.width)


def joined_planes(planes: Sequence[Raster], steps: tuple[int, int]) -> Raster:
    """From Y, the smaller Cb and Cr, and any extra channels. `steps` are across and down."""
    luma, blue, red, *extras = planes
    repeated = [_Repeated(each, luma.shape, steps) for each in (blue, red)]
    whole = PlanarRaster([luma, *repeated, *extras])
    return whole if extras else _SeparatePlanes(whole, planes, steps)


class _SeparatePlanes(PlanesRaster):
    def __init__(self, whole: Raster, planes: Sequence[Raster], steps: tuple[int, int]) -> None:
        super().__init__(whole)
        self._planes, self._steps = planes, steps

    def read(self, region: Region) -> Pixels:
        return self._inner.read(region)

    def planes(self, region: Region) -> Planes:
        covering, above, before = _chroma_region(region, *self._steps)
        top, left, height, width = region
        aligned = Region(top - above, left - before, height + above, width + before)
        luma = self._planes[0].read(aligned)[..., 0]
        blue, red = (each.read(covering)[..., 0] for each in self._planes[1:])
        whole = Planes.sited((luma, blue, red), self._steps[::-1])
        return whole.cropped(above, before, height, width)


class _Repeated(FilteredRaster):
    """A plane of chroma, at the full size."""

    def __init__(self, inner: Raster, shape: Shape, steps: tuple[int, int]) -> None:
        super().__init__(inner)
        self.shape, self._steps = shape, steps

    def read(self, region: Region) -> Pixels:
        across, down = self._steps
        covering, above, before = _chroma_region(region, across, down)
        samples = np.repeat(self._inner.read(covering), down, axis=0).repeat(across, axis=1)
        return samples[above : above + region.height, before : before + region.width]


def _chroma_region(region: Region, across: int, down: int) -> tuple[Region, int, int]:
    """The samples of chroma that cover a region, and how many pixels they reach above and left."""
    (top, above), (left, before) = divmod(region.top, down), divmod(region.left, across)
    rows, columns = -(-(above + region.height) // down), -(-(before + region.width) // across)
    return Region(top, left, rows, columns), above, before
