"""The strips or tiles of a TIFF page that is being written: their places and their bytes."""

from collections.abc import Iterator

import numpy as np

from mact_cli.images.description import PageInfo, Pixels, Size
from mact_cli.images.tiling import grid
from mact_cli.images.write.encoder import little_endian_bytes

_LEVELS = {"lzw": {}, "deflate": {"level": 4}, "zstd": {"level": 3}}


class SegmentGrid:
    """The offset and length of each strip or tile of one page or level, by plane and index.

    There is one plane, except for ImageJ and OME, where a channel may have its own directory.
    """

    def __init__(
        self, page: PageInfo, block: Size, tiled: bool, planes: int, samples: int, itemsize: int
    ) -> None:
        self.page, self.block, self.tiled = page, block, tiled
        self.planes, self.samples = planes, samples
        rows, columns = block
        self._across = -(-page.width // columns)
        count = -(-page.height // rows) * self._across
        row_bytes = columns * samples * itemsize
        self.lengths = np.full((planes, count), rows * row_bytes, np.int64)
        if not tiled:
            self.lengths[:, -1] = (page.height - (count - 1) * rows) * row_bytes
        self.offsets = np.zeros_like(self.lengths)

    def place(self, start: int) -> int:
        """Lays the segments end to end, uncompressed, and returns where they stop."""
        ends = start + np.cumsum(self.lengths).reshape(self.lengths.shape)
        self.offsets[:] = ends - self.lengths
        return int(ends[-1, -1])

    def segments(
        self, top: int, left: int, codes: Pixels, repeats_edge: bool
    ) -> Iterator[tuple[tuple[int, int], Pixels]]:
        """Cuts codes that start at `top` and `left` into segments, each with its (plane, index).

        A tile that reaches past the image is padded with zeros. With `repeats_edge` it repeats the
        last pixels instead, because JPEG would leave ripples beside a black border.
        """
        rows, columns = self.block
        for row, column, height, width in grid(codes.shape[0], codes.shape[1], self.block):
            index = (top + row) // rows * self._across + (left + column) // columns
            part = codes[row : row + height, column : column + width]
            if self.tiled and (height, width) != self.block:
                padding = ((0, rows - height), (0, columns - width), (0, 0))
                part = np.pad(part, padding, "edge" if repeats_edge else "constant")
            for plane in range(self.planes):
                yield (plane, index), part[..., plane * self.samples : (plane + 1) * self.samples]


def compressed(segment: Pixels, compression: str, predictor: int, quality: int) -> bytes:
    import imagecodecs

    if compression == "jpeg":
        from mact_cli.images.write.jpeg import jpeg_stream

        return jpeg_stream(np.ascontiguousarray(segment), quality)
    if predictor == 3:
        coded = imagecodecs.floatpred_encode(np.ascontiguousarray(segment), axis=-2)
        data = coded.ravel().view(np.uint8).data
    elif predictor == 2:
        differences = np.empty_like(segment)
        differences[:, 0] = segment[:, 0]
        np.subtract(segment[:, 1:], segment[:, :-1], out=differences[:, 1:])
        data = little_endian_bytes(differences)
    else:
        data = little_endian_bytes(segment)
    return bytes(getattr(imagecodecs, f"{compression}_encode")(data, **_LEVELS[compression]))
