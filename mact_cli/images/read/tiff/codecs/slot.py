"""Checks that a compressed image is the right size for its strip or tile."""

from typing import NamedTuple

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged
from mact_cli.images.read.tiff.layout import Layout

_LARGEST_PADDED_STRIP = 1 << 20  # pixels


class Slot(NamedTuple):
    """The sizes that one strip's or tile's stream may have.

    It must cover the `rows` and `columns` that lie within the image, and may be padded up to
    `most_rows` and `most_columns`.
    """

    rows: int
    columns: int
    most_rows: int
    most_columns: int
    samples: int

    @classmethod
    def of(cls, layout: Layout, index: int) -> "Slot":
        most_rows, most_columns = layout.block
        if not layout.tiled and layout.grid[0] == 1:
            # The only strip may be padded to a RowsPerStrip that exceeds the image.
            most_rows = max(most_rows + 15, _LARGEST_PADDED_STRIP // most_columns)
        columns = min(most_columns, layout.width - index % layout.grid[1] * most_columns)
        return cls(layout.rows_in(index), columns, most_rows, most_columns, layout.segment_samples)

    def check(self, codec: str, height: int, width: int, samples: int) -> None:
        if not (
            self.rows <= height <= self.most_rows and self.columns <= width <= self.most_columns
        ):
            raise damaged(
                f"a {codec} stream claims {width} × {height} pixels, "
                f"in a strip or tile of {self.columns} × {self.rows}"
            )
        if samples != self.samples:
            raise damaged(f"a {codec} stream has {samples} channels in place of {self.samples}")

    def buffer(self, itemsize: int) -> memoryview:
        """An output buffer of the largest valid size.

        Given this, imagecodecs refuses a stream that claims to be larger, before decoding it.
        """
        size = self.most_rows * self.most_columns * self.samples * itemsize
        return np.empty(size, np.uint8).data

    def fitted(self, codec: str, pixels: Pixels) -> Pixels:
        """Checks the decoded size, and cuts off any padding."""
        pixels = np.atleast_3d(pixels)
        if pixels.ndim > 3:
            raise damaged(f"a {codec} stream holds several pictures")
        self.check(codec, *pixels.shape)
        return pixels[: self.rows, : self.columns]
