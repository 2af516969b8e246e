"""Runs byte tables in the C core."""

from functools import partial

from mact_cli.color.arrays import Colors
from mact_cli.color.chroma import Samples
from mact_cli.color.curves import apply_curves
from mact_cli.engine.backends.byte_tables import ByteTables
from mact_cli.engine.backends.c_core import compile_program
from mact_cli.engine.backends.coding import coding_of
from mact_cli.engine.backends.extremes import NEVER, RESULT, no_extremes
from mact_cli.engine.backends.pipeline import Pipeline
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.lowering.machine import VECTOR_FLOATS
from mact_cli.engine.route import Route


class BytePipeline(Pipeline):
    def __init__(self, conversion: Conversion, route: Route, tables: ByteTables, isa: str) -> None:
        from mact_cli.engine import _core

        self.conversion, self.route, self.coding = conversion, route, coding_of(conversion)
        self.steps, self.places, self.is_direct, self._tables = [], [NEVER] * 3, True, tables
        packed = tables.packed(conversion.bgr)
        self.program = compile_program(isa, VECTOR_FLOATS, [], self.coding, byte_tables=packed)
        self.in_core = partial(_core.run, *self.program)

    def __call__(
        self,
        samples: Samples,
        out: Colors,
        extremes: Colors | None = None,
        gains: Colors | None = None,
    ) -> int:
        # The core counts the clipped pixels only if it is given extremes.
        return super().__call__(samples, out, no_extremes() if extremes is None else extremes)

    def result_extremes(self, extremes: Colors) -> Colors:
        values: Colors = extremes[RESULT].copy()
        values[:, :3] = apply_curves(self._tables.curves, values[:, :3])
        return values
