"""Interpolates in a table of --lut: by the kernels of kernels/lut.h, or with NumPy."""

import numpy as np

from mact_cli.engine.backends.c_core import Call, call_of
from mact_cli.engine.backends.pipeline import Work
from mact_cli.engine.lowering.machine import VECTOR_FLOATS
from mact_cli.engine.lowering.scheme import Scheme, lower_stage
from mact_cli.engine.lut import LutGrid, angle_of_vector
from mact_cli.engine.stage import Stage

LUT_NUMBERS = 16  # the numbers that describe a table are padded to this many


def lut_work(grid: LutGrid) -> Work:
    dtype, full_scale, lut = grid.conversion.dtype, grid.conversion.full_scale, grid.lut
    clips = not dtype.startswith("uint") or np.iinfo(dtype).max > full_scale
    numbers = [full_scale, lut.size, lut.cached, clips, sum(1 << c for c in grid.angles)]
    numbers += [0] * (LUT_NUMBERS - len(numbers))
    stage = Stage(angle_of_vector, {"turn": grid.turn})
    numbers += call_of(lower_stage(stage, Scheme(VECTOR_FLOATS))).numbers
    return Work(VECTOR_FLOATS, lambda _: [Call(lut.method, numbers, table=grid.table)], grid.apply)
