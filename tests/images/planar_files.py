"""TIFFs of subsampled YCbCr in separate planes, which no library at hand can write."""

import imagecodecs
import numpy as np
from images.image_helpers import handmade_tiff, noise

ENCODERS = {
    1: np.ndarray.tobytes,
    5: lambda block: imagecodecs.lzw_encode(block.tobytes()),
    8: lambda block: imagecodecs.zlib_encode(block.tobytes()),
    32773: lambda block: imagecodecs.packbits_encode(block.tobytes()),
    34712: lambda block: imagecodecs.jpeg2k_encode(block, codecformat="j2k"),
    34933: imagecodecs.png_encode,
    7: lambda block: imagecodecs.jpeg_encode(block, lossless=True),
}


def ycbcr_planes(steps, size=(37, 53), dtype="uint8"):
    small = -(-size[0] // steps[1]), -(-size[1] // steps[0])
    return [noise(shape, dtype, seed) for seed, shape in enumerate((size, small, small))]


def repeated(planes, steps):
    """Each plane at the full size."""
    (height, width), (across, down) = planes[0].shape, steps
    chroma = [each.repeat(down, 0).repeat(across, 1)[:height, :width] for each in planes[1:3]]
    return [planes[0], *chroma, *planes[3:]]


def write_planes(path, planes, steps, block=None, compression=1, *, cut=None, more=None):
    """`block` is the rows of a strip, or a tile's rows and columns. `cut` is how many times smaller
    those of chroma are, across and down; by default as `steps` say."""
    (height, width), more = planes[0].shape, more or {}
    is_tiled = isinstance(block, tuple)
    rows, columns = block if is_tiled else (block or height, width)
    segments = []
    for index, plane in enumerate(planes):
        across, down = (cut or steps) if index in (1, 2) else (1, 1)
        high, wide = -(-rows // down), columns // across if is_tiled else plane.shape[1]
        if is_tiled:
            plane = np.pad(plane, [(0, -plane.shape[0] % high), (0, -plane.shape[1] % wide)])
        for top, left in np.ndindex(-(-plane.shape[0] // high), plane.shape[1] // wide):
            part = plane[top * high :, left * wide :][:high, :wide].copy()
            if more.get(317) == [2]:
                part[:, 1:] = np.diff(part)
            segments.append(ENCODERS[compression](part))
    lengths = list(map(len, segments))
    offsets = np.cumsum([8, *lengths[:-1]]).tolist()
    tags = {256: [width], 257: [height], 258: [8 * planes[0].itemsize] * len(planes)}
    tags |= {259: [compression], 262: [6], 277: [len(planes)], 284: [2], 530: steps}
    if is_tiled:
        tags |= {273: None, 279: None, 322: [columns], 323: [rows], 324: offsets, 325: lengths}
    else:
        tags |= {273: offsets, 278: [rows], 279: lengths}
    return handmade_tiff(path, tags | more, b"".join(segments))
