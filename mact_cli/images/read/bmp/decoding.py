"""Decodes a BMP's pixels.

Pillow is not used: it misreads some palettes and run lengths, and supports few bit fields.
"""

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import too_little_data, truncated
from mact_cli.images.read.bmp.header import RUN_BITS, BmpHeader
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.rasters import Shape, code_type

_END_OF_ROW, _END_OF_IMAGE, _MOVE = 0, 1, 2
_STRIPE_PIXELS = 1 << 18
_BEST_RUN_RATIO = 128  # pixels a byte
_HEX_VALUES = bytes.maketrans(b"0123456789abcdef", bytes(range(16)))


def decoded_shape(header: BmpHeader) -> Shape:
    if header.palette is not None:
        is_grey = (header.palette == header.palette[:, :1]).all()
        return Shape(header.height, header.width, 1 if is_grey else 3, np.dtype(np.uint8))
    bits = max(mask.bit_count() for mask in header.masks)
    return Shape(header.height, header.width, len(header.masks), code_type(bits))


def check_length(header: BmpHeader, size: int) -> None:
    """Refuses a file that is too short for its pixels. Its last row may lack the padding."""
    last_row = (header.width * header.bits + 7) // 8
    least = 2 if header.coding in RUN_BITS else (header.height - 1) * header.row_bytes + last_row
    if header.start + least > size:
        raise truncated("the pixel data")
    if header.height * header.width > max(_BEST_RUN_RATIO * size, 1 << 24):
        raise too_little_data(header.height, header.width)


def decode(input_file: InputFile, header: BmpHeader) -> Pixels:
    shape = decoded_shape(header)
    pixels = np.empty(shape[:3], shape.dtype)
    in_stored_order = pixels if header.top_down else pixels[::-1]
    runs = _expand_runs(input_file, header) if header.coding in RUN_BITS else None
    step = max(1, _STRIPE_PIXELS // header.width)
    for top in range(0, header.height, step):
        stripe = in_stored_order[top : top + step]
        rows = (
            _rows(input_file, header, top, len(stripe)) if runs is None else runs[top : top + step]
        )
        if header.palette is None:
            _split_fields(rows, header.masks, stripe)
        else:
            stripe[...] = header.palette[:, : shape.samples].take(rows[..., 0], axis=0)
    return pixels


def _rows(input_file: InputFile, header: BmpHeader, top: int, count: int) -> Pixels:
    """(rows, width, bytes): a palette's index, or a pixel's bytes."""
    start = header.start + top * header.row_bytes
    rows: Pixels = np.zeros((count, header.row_bytes), np.uint8)
    input_file.fill(rows.reshape(-1)[: input_file.size - start].data, start)
    if header.bits < 8:
        shifts = np.arange(8 - header.bits, -1, -header.bits, dtype=np.uint8)
        rows = (rows[..., None] >> shifts & (1 << header.bits) - 1).reshape(count, -1)
    return rows[:, : header.width * max(header.bits // 8, 1)].reshape(count, header.width, -1)


def _split_fields(rows: Pixels, masks: tuple[int, ...], result: Pixels) -> None:
    """Extracts each mask's bits into a channel of `result`, scaled to its full range."""
    full = np.iinfo(result.dtype).max
    words = None
    for channel, mask in enumerate(masks):
        shift = max((mask & -mask).bit_length() - 1, 0)
        largest = mask >> shift
        if largest == full == 255 and shift % 8 == 0:
            result[..., channel] = rows[..., shift // 8]
            continue
        if words is None:
            words = sum(rows[..., at].astype(np.uint32) << 8 * at for at in range(rows.shape[2]))
        result[..., channel] = np.rint(((words & mask) >> shift) * (full / max(largest, 1)))


def _expand_runs(input_file: InputFile, header: BmpHeader) -> Pixels:
    """Like `_rows`, for the whole of a run-length coded image. Skipped pixels are 0."""
    data = input_file.read(header.start, input_file.size - header.start)
    size = max(header.bits // 8, 1)
    row_bytes = header.width * size
    result = np.zeros((header.height, header.width, size), np.uint8)
    target = result.reshape(-1).data
    at = row = column = 0

    def take(count: int) -> bytes:
        nonlocal at
        at += count
        if at > len(data):
            raise truncated("the pixel data")
        return data[at - count : at]

    # It stops at the last pixel, so a missing end marker does no harm.
    while row < header.height - (column >= row_bytes):
        count, code = take(2)
        if count:
            value = bytes([code]) + take(2) if size == 3 else bytes([code])
            run = (_nibbles(value) if header.bits == 4 else value) * count
        elif code == _END_OF_IMAGE:
            break
        elif code == _END_OF_ROW:
            row, column = row + 1, 0
            continue
        elif code == _MOVE:
            right, onward = take(2)
            row, column = row + onward, column + right * size
            continue
        else:
            count, length = code, (code * header.bits + 7) // 8
            run = _nibbles(take(length)) if header.bits == 4 else take(length)
            at += length % 2
        # Some writers encode a row's padding too, so a run is cut at the end of its row.
        run = run[: max(0, min(count * size, row_bytes - column))]
        place = row * row_bytes + column
        target[place : place + len(run)] = run
        column += count * size
    return result


def _nibbles(data: bytes) -> bytes:
    """One byte for each four bits."""
    return data.hex().encode().translate(_HEX_VALUES)
