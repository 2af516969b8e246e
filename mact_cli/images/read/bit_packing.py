"""Unpacks samples from rows of bytes: any bit depth, either byte order, and TIFF's predictors."""

from typing import Any, NamedTuple

import numpy as np

from mact_cli.images.description import Pixels


class Packing(NamedTuple):
    kind: str  # "u", "i" or "f"
    bits: int
    byte_order: str  # "<" or ">"
    reversed_bits: bool = False  # TIFF's FillOrder 2: each byte starts with its lowest bit

    @property
    def dtype(self) -> np.dtype[Any]:
        size = next(size for size in (1, 2, 4, 8) if self.bits <= 8 * size)
        return np.dtype(f"{self.kind}{size}")

    def row_bytes(self, run: int) -> int:
        return (run * self.bits + 7) // 8

    def unpack(self, data: Pixels, rows: int, run: int) -> Pixels:
        """Unpacks rows of `run` samples, each row starting on a byte. It may overwrite `data`."""
        if self.reversed_bits:
            data = reverse_bits(data)
        dtype = self.dtype
        if self.bits == 8 * dtype.itemsize:
            values = data.view(f"{self.byte_order}{self.kind}{dtype.itemsize}")
            return np.asarray(values, dtype).reshape(rows, run)
        if self.bits == 1:
            return np.unpackbits(data.reshape(rows, -1), axis=1, count=run).view(dtype)
        import imagecodecs

        if self.bits == 24 and self.byte_order == "<":
            data = data.reshape(-1, 3)[:, ::-1].ravel()
        if self.kind == "f":
            return imagecodecs.float24_decode(data.tobytes(), byteorder=">").reshape(rows, run)
        unsigned = f"u{dtype.itemsize}"
        values = imagecodecs.packints_decode(data.tobytes(), unsigned, self.bits, runlen=run)
        if self.kind == "i":
            spare = 8 * dtype.itemsize - self.bits
            values = (values << spare).view(dtype) >> spare
        return np.asarray(values).reshape(rows, run)

    def unpredict(self, data: Pixels, shape: tuple[int, int, int], predictor: int) -> Pixels:
        """Like `unpack`, for a segment stored under TIFF's predictor 1, 2 or 3."""
        import imagecodecs

        if predictor == 3:
            shuffled = data.view(self.dtype).reshape(shape)
            return np.asarray(imagecodecs.floatpred_decode(shuffled, axis=-2))
        values = self.unpack(data, shape[0], shape[1] * shape[2]).reshape(shape)
        if predictor == 1:
            return values
        # Predictor 2 takes the differences of integers, even where the samples are floats.
        words = values.view(f"u{values.itemsize}")
        return np.asarray(imagecodecs.delta_decode(words, axis=-2)).view(values.dtype)


def reverse_bits(data: Pixels) -> Pixels:
    return np.packbits(np.unpackbits(data, bitorder="little"))
