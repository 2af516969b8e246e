"""The eight orientations of TIFF and EXIF."""

from typing import NamedTuple

from mact_cli.color.chroma import Planes
from mact_cli.images.description import Pixels, Region


class Orientation(NamedTuple):
    """How stored pixels become upright: first the flips, then the transposition."""

    flip_rows: bool = False
    flip_columns: bool = False
    transposed: bool = False

    @classmethod
    def from_tag(cls, value: object) -> "Orientation":
        """From the Orientation tag, 1 to 8. Like viewers, it takes any other value for 1."""
        return cls(value in (3, 4, 6, 7), value in (2, 3, 7, 8), value in (5, 6, 7, 8))

    def size(self, height: int, width: int) -> tuple[int, int]:
        """The upright height and width from the stored ones, or the other way round."""
        return (width, height) if self.transposed else (height, width)

    def stored_region(self, region: Region, stored_height: int, stored_width: int) -> Region:
        """Where an upright region lies in the stored pixels."""
        top, left = self.size(region.top, region.left)
        height, width = self.size(region.height, region.width)
        return Region(
            stored_height - top - height if self.flip_rows else top,
            stored_width - left - width if self.flip_columns else left,
            height,
            width,
        )

    def upright_planes(self, planes: Planes) -> Planes:
        for axis, flips in enumerate(self[:2]):
            planes = planes.flipped(axis) if flips else planes
        return planes.transposed() if self.transposed else planes

    def upright(self, pixels: Pixels) -> Pixels:
        pixels = pixels[:: -1 if self.flip_rows else 1, :: -1 if self.flip_columns else 1]
        return pixels.swapaxes(0, 1) if self.transposed else pixels
