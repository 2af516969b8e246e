"""Stands in for mact_cli.engine._core, and passes its work to piped_core.c under an emulator."""

import ctypes
import os
import struct
import subprocess
import threading
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.array_utils import byte_bounds
from numpy.typing import NDArray

from mact_cli.color.chroma import Planes

Array = NDArray[Any]
MAX_AXES, MAX_ARRAYS, EXTREMES_BYTES = 64, 3, 192
EXISTS, FUSES, PERMUTES, HAS_KERNEL = 1, 2, 4, 8
_one_at_a_time = threading.Lock()


@cache
def _process() -> subprocess.Popen[bytes]:
    command = [os.environ["MACT_EMULATOR"], str(Path(__file__).with_name("piped_core"))]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _padded(numbers: list[int], count: int) -> list[int]:
    return numbers + [0] * (count - len(numbers))


def _ask(core: str, numbers: list[int], payload: bytes, answer_bytes: int) -> tuple[int, bytes]:
    count = 4 + MAX_AXES + MAX_ARRAYS * (5 + MAX_AXES)
    with _one_at_a_time:
        process = _process()
        assert process.stdin and process.stdout
        process.stdin.write(struct.pack(f"<64s{count}q", core.encode(), *_padded(numbers, count)))
        process.stdin.write(payload)
        process.stdin.flush()
        return int.from_bytes(process.stdout.read(8), "little"), process.stdout.read(answer_bytes)


def run(
    core: str,
    code: bytes,
    data: Array,
    axis: int,
    pixels: Array,
    out: Array,
    extremes: Any = None,
    chroma: Any = None,
) -> int:
    if chroma:  # the pipe carries no planes
        pixels = Planes(pixels[..., 0], *chroma).rows().reshape(*pixels.shape[:2], 3)
    clipped, seen = _work(core, code, data, axis, pixels, out)
    if extremes is not None:
        extremes[:, 0] = np.minimum(extremes[:, 0], seen[:, 0])
        extremes[:, 1] = np.maximum(extremes[:, 1], seen[:, 1])
    return clipped


def differ(core: str, code: bytes, data: Array, axis: int, *arrays: Array) -> int:
    return _work(core, code, data, axis, *arrays)[0]


def _work(
    core: str, code: bytes, data: Array, channel_axis: int, *arrays: Array
) -> tuple[int, Array]:
    """Sends all the memory that each array spans, so that the kernels see its real layout."""
    if not all(array.flags.aligned and array.dtype.isnative for array in arrays):
        raise ValueError("the samples are not aligned")
    lengths = list(arrays[0].shape)
    del lengths[channel_axis]
    numbers = [
        len(code),
        data.nbytes,
        len(arrays),
        len(lengths),
        *_padded(lengths, MAX_AXES),
    ]
    payload = code + data.tobytes()
    for k, array in enumerate(arrays):
        low, high = byte_bounds(array) if array.size else (array.ctypes.data,) * 2
        strides = list(array.strides)
        channel_stride = strides.pop(channel_axis) if k < 2 else 0
        numbers += [high - low, array.ctypes.data - low, "BHefd".index(array.dtype.char)]
        numbers += [array.shape[channel_axis] if k < 2 else 1]
        numbers += [channel_stride, *_padded(strides, MAX_AXES)]
        payload += ctypes.string_at(low, high - low)
    clipped, answer = _ask(core, numbers, payload, EXTREMES_BYTES + high - low)
    ctypes.memmove(low, answer[EXTREMES_BYTES:], high - low)
    return clipped, np.frombuffer(answer[:EXTREMES_BYTES]).reshape(3, 2, 4)


def _describe(core: str, kernel: str = "") -> int:
    return _ask(core, [len(kernel)], kernel.encode(), 0)[0]


def has_kernel(core: str, name: str) -> bool:
    return bool(_describe(core, name) & HAS_KERNEL)


def cores() -> dict[str, tuple[bool, bool]]:
    found = {name: _describe(name) for name in ("baseline", "plain")}
    return {
        name: (bool(traits & FUSES), bool(traits & PERMUTES))
        for name, traits in found.items()
        if traits & EXISTS
    }


def forced_isa() -> str | None:
    return os.environ.get("MACT_ISA")
