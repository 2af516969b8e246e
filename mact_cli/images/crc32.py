"""CRC-32 of a file whose pieces are written in any order."""

import itertools
import zlib
from functools import lru_cache

Data = bytes | memoryview

_POLYNOMIAL = 0xEDB88320
_ONE = 1 << 31  # polynomials are stored with their bits reversed
_large_pieces = itertools.count()


def checksum(data: Data, start: int = 0) -> int:
    """The same as `zlib.crc32`."""
    # libdeflate is several times as fast, but only a large file repays importing it.
    if len(data) < 1 << 16 or next(_large_pieces) < 4:
        return zlib.crc32(data, start)
    from imagecodecs import deflate_crc32

    return deflate_crc32(data, start)  # type: ignore[arg-type]


def combine(first: int, second: int, second_length: int) -> int:
    """The CRC of two pieces end to end, from the CRC of each. Python's zlib lacks this."""
    return _multiply(_shift(second_length), first) ^ second


def _multiply(a: int, b: int) -> int:
    """The product of two polynomials, modulo the CRC's."""
    product = 0
    for bit in range(32):
        if a & _ONE >> bit:
            product ^= b
        b = b >> 1 ^ (_POLYNOMIAL if b & 1 else 0)
    return product


@lru_cache(maxsize=4096)
def _shift(length: int) -> int:
    """x to the power 8·length: appending that many bytes multiplies a CRC by it."""
    if length <= 1:
        return _ONE >> 8 * length
    lowest = length & -length
    if lowest == length:
        return _multiply(_shift(length // 2), _shift(length // 2))
    return _multiply(_shift(length - lowest), _shift(lowest))
