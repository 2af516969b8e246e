"""CRC-32, and the arithmetic that joins the CRCs of a file's pieces."""

import itertools
import zlib
from functools import lru_cache

Data = bytes | memoryview

_POLYNOMIAL = 0xEDB88320
_ONE = 1 << 31  # polynomials are stored with their bits reversed
_large_pieces = itertools.count()


def checksum(data: Data, start: int = 0) -> int:
    # libdeflate is several times as fast, which pays for its import after some megabytes.
    if len(data) < 1 << 16 or next(_large_pieces) < 4:
        return zlib.crc32(data, start)
    from imagecodecs import deflate_crc32

    return deflate_crc32(data, start)  # type: ignore[arg-type]


def multiply(a: int, b: int) -> int:
    product = 0
    for bit in range(32):
        if a & _ONE >> bit:
            product ^= b
        b = b >> 1 ^ (_POLYNOMIAL if b & 1 else 0)
    return product


@lru_cache(maxsize=4096)
def shift(length: int) -> int:
    """x to the power 8·length: appending that many bytes multiplies a CRC by it."""
    if length <= 1:
        return _ONE >> 8 * length
    lowest = length & -length
    if lowest == length:
        return multiply(shift(length // 2), shift(length // 2))
    return multiply(shift(length - lowest), shift(lowest))
