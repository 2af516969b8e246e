"""Integer RGB whose white is not the largest code, as --output-max 4095 asks for."""

from dataclasses import replace

import numpy as np

from mact_cli.engine.backends.coding import coding_of
from mact_cli.engine.conversion import Conversion
from mact_cli.errors import MactError
from mact_cli.images import Depth, Pixels, output_format
from mact_cli.options import opt


def depth_for_full_scale(
    destination: str, asked: Depth | None, source_depth: Depth, full_scale: float
) -> Depth:
    """The depth that was asked for, else the original's, else the least that holds white."""
    if output_format(destination) == "npy":
        raise MactError(
            f"{destination}: a .npy file holds floats, whose white is 1; "
            f"write a .tif, or leave out {opt.OUTPUT_MAX}"
        )
    return asked or ("16" if full_scale > 255 or source_depth == "16" else "8")


class OutputMaxRounder:
    """Scales floats on 0…1 to integers. Values above white are kept, as far as the type reaches."""

    def __init__(self, conversion: Conversion, depth: Depth, full_scale: float) -> None:
        self._dtype, self._full_scale = np.dtype(f"uint{depth}"), full_scale
        self._top = np.iinfo(self._dtype).max
        # Rounding errors can leave black a little below 0. As in the kernels, that is not clipping.
        noise = coding_of(replace(conversion, out_dtype="uint16")).lowest
        self._lowest = min(-0.5, noise * full_scale)
        self.passes_white = False

    def __call__(self, values: Pixels) -> tuple[Pixels, int]:
        """The integers for values of shape (pixels, channels), and the count of clipped pixels."""
        codes = np.multiply(values, self._full_scale, dtype=np.float64)
        clipped, low, high = 0, codes.min(), codes.max()
        if not (low >= self._lowest and high <= self._top + 0.5):
            inside = (codes >= self._lowest) & (codes <= self._top + 0.5)
            clipped = len(codes) - int(np.count_nonzero(inside.all(axis=1)))
            codes[np.isnan(codes)] = 0
        rounded: Pixels = (
            np.rint(codes, out=codes).clip(0, self._top, out=codes).astype(self._dtype)
        )
        if not high <= self._full_scale and rounded[:, :3].max() > np.ceil(self._full_scale):
            self.passes_white = True
        return rounded, clipped
