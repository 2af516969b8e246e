"""Stands in for mact_cli.engine._core, and passes its work to piped_core.c under an emulator."""

import os
import struct
import subprocess
import threading
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
NO_METRIC = 99
_one_at_a_time = threading.Lock()


@cache
def _process() -> subprocess.Popen[bytes]:
    command = [os.environ["MACT_EMULATOR"], str(Path(__file__).with_name("piped_core"))]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _call(core: str, code: bytes, metric: int, channels: int, arrays: list[Array]) -> int:
    other, source, target = arrays
    types = ["BHfd".index(array.dtype.char) for array in (source, target)]
    lengths = [len(code), other.nbytes, source.nbytes, target.nbytes]
    header = [core == "exact", metric, channels, source.size // channels, *types, *lengths]
    with _one_at_a_time:
        process = _process()
        assert process.stdin and process.stdout
        process.stdin.write(
            struct.pack("<10Q", *header) + code + other.tobytes() + source.tobytes()
        )
        process.stdin.flush()
        answer = process.stdout.read(8 + target.nbytes)
    target[...] = np.frombuffer(answer, target.dtype, offset=8).reshape(target.shape)
    return int.from_bytes(answer[:8], "little")


def convert(
    core: str, code: bytes, tables: Array, source: Array, target: Array, channels: int
) -> int:
    return _call(core, code, NO_METRIC, channels, [tables, source, target])


def differ(core: str, code: bytes, metric: int, first: Array, second: Array, out: Array) -> None:
    _call(core, code, metric, 3, [second, first, out])


def instruction_sets() -> dict[str, bool]:
    return {"baseline": True}
