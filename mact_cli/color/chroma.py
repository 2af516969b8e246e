"""Y'CbCr in three planes, of which Cb and Cr may have fewer samples."""

from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors

EIGHTHS = 8  # places among the chroma samples are counted in these


class Planes(NamedTuple):
    """Each pair of numbers is for down and across."""

    luma: Colors
    cb: Colors
    cr: Colors
    first: tuple[int, int]  # the place of the first pixel
    steps: tuple[int, int]  # from one pixel to the next
    is_bilinear: bool  # or else each pixel takes the nearest sample

    @classmethod
    def sited(
        cls,
        planes: tuple[Colors, Colors, Colors],
        shares: tuple[int, int],
        is_centred: tuple[bool, bool] = (True, True),
        is_bilinear: bool = False,
    ) -> "Planes":
        """1, 2 or 4 pixels share a sample. It lies at their centre, or else on the first."""
        down, across = (EIGHTHS // count for count in shares)
        top, left = (
            (step - EIGHTHS) // 2 * centred
            for step, centred in zip((down, across), is_centred, strict=True)
        )
        return cls(*planes, (top, left), (down, across), is_bilinear)

    def cropped(self, top: int, left: int, height: int, width: int) -> "Planes":
        first = self.first[0] + top * self.steps[0], self.first[1] + left * self.steps[1]
        return self._replace(luma=self.luma[top:, left:][:height, :width], first=first)

    def flipped(self, axis: int) -> "Planes":
        last_pixel = self.first[axis] + (self.luma.shape[axis] - 1) * self.steps[axis]
        place = EIGHTHS * (self.cb.shape[axis] - 1) - last_pixel
        first = (self.first[0], place) if axis else (place, self.first[1])
        luma, cb, cr = (np.flip(plane, axis) for plane in self[:3])
        return Planes(luma, cb, cr, first, *self[4:])

    def transposed(self) -> "Planes":
        luma, cb, cr = (plane.T for plane in self[:3])
        return Planes(luma, cb, cr, self.first[::-1], self.steps[::-1], self.is_bilinear)

    def rows(self) -> Colors:
        """Y, Cb and Cr for each pixel, with NumPy. kernels/chroma.h gives the same numbers."""
        chroma = np.stack([self.cb, self.cr], axis=2).astype(np.float32)
        for axis, count in enumerate(self.luma.shape):
            places = self.first[axis] + self.steps[axis] * np.arange(count)
            if not self.is_bilinear:
                places = (places + EIGHTHS // 2) // EIGHTHS * EIGHTHS
            before, rest = np.divmod(places, EIGHTHS)
            one, other = (chroma.take(before + k, axis, mode="clip") for k in (0, 1))
            weights = np.float32(rest / EIGHTHS).reshape(-1, *[1] * (2 - axis))
            chroma = one + weights * (other - one)
        return np.dstack([self.luma, chroma]).reshape(-1, 3)


Samples = Colors | Planes


def as_rows(samples: Samples) -> Colors:
    return samples.rows() if isinstance(samples, Planes) else samples
