"""TIFF's subsampled YCbCr, which is stored in units: a few pixels' Y, then their Cb and Cr."""

from mact_cli.color.chroma import Planes
from mact_cli.images.description import Region
from mact_cli.images.read.raw_samples import PlanesRaster, Raster, Shape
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
        (top, above), (left, before) = (
            divmod(region.top, self._down),
            divmod(region.left, self._across),
        )
        rows, columns = (
            -(-(above + region.height) // self._down),
            -(-(before + region.width) // self._across),
        )
        units = self._inner.read(Region(top, left, rows, columns))
        luma = units[..., :-2].reshape(rows, columns, self._down, self._across).swapaxes(1, 2)
        planes = luma.reshape(rows * self._down, -1), units[..., -2], units[..., -1]
        whole = Planes.sited(planes, (self._down, self._across))
        return whole.cropped(above, before, region.height, region.width)
