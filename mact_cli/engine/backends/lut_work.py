"""Interpolates in a table of --lut: by the kernels of kernels/lut.h, or with NumPy."""

import numpy as np

from mact_cli.engine.backends.c_core import call_of
from mact_cli.engine.lowering.machine import VECTOR_FLOATS
from mact_cli.engine.lowering.scheme import ByHand, Scheme, Step, lower_stage
from mact_cli.engine.lut import LutGrid, angle_of_vector
from mact_cli.engine.stage import Stage

LUT_NUMBERS = 16  # the numbers that describe a table are padded to this many


def lut_step(grid: LutGrid) -> Step:
    dtype, full_scale, lut = grid.conversion.dtype, grid.conversion.full_scale, grid.lut
    clips = not dtype.startswith("uint") or np.iinfo(dtype).max > full_scale
    clips |= grid.conversion.background is not None
    numbers = [full_scale, lut.size, lut.cached, clips, sum(1 << c for c in grid.angles)]
    numbers += [0] * (LUT_NUMBERS - len(numbers))
    angles = lower_stage(Stage(angle_of_vector, {"turn": grid.turn}), Scheme(VECTOR_FLOATS))
    numbers += call_of(angles).numbers
    return angles._replace(by_hand=ByHand(lut.method, numbers, grid.table, grid.apply))
