"""OpenColorIO, as the peer for a .cube file."""

import os
from collections.abc import Callable
from typing import Any

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.errors import MactError
from mact_cli.options import opt

DEPTHS = {"uint8": "BIT_DEPTH_UINT8", "uint16": "BIT_DEPTH_UINT16", "float32": "BIT_DEPTH_F32"}


def prepared(ocio: Any, path: str, pixels: Colors) -> Callable[[], Colors]:
    """Applies the file tetrahedrally, with one type on both sides."""
    depth, out = getattr(ocio, DEPTHS[pixels.dtype.name]), np.empty_like(pixels)
    ocio.ClearAllCaches()  # it remembers a file by its name
    try:
        table = ocio.FileTransform(os.path.abspath(path), interpolation=ocio.INTERP_TETRAHEDRAL)
        processor = ocio.Config.CreateRaw().getProcessor(table)
    except (ocio.Exception, ocio.ExceptionMissingFile):
        raise MactError(f"{path}: OpenColorIO cannot read it; leave out {opt.PEERS}") from None
    on_cpu = processor.getOptimizedCPUProcessor(depth, depth, ocio.OPTIMIZATION_DEFAULT)
    height, width, channels = pixels.shape
    images = [
        ocio.PackedImageDesc(each, width, height, channels, depth, *each.strides[::-1])
        for each in (pixels, out)
    ]

    def run() -> Colors:
        on_cpu.apply(*images)
        return out[..., :3]

    return run
