"""The plan of --lut. A table's error has no formula, so inputs are tried."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from mact_cli.engine.backends.pipeline import Pipeline
from mact_cli.engine.conversion import EXACT, NO_CODES, Conversion
from mact_cli.engine.lowering.machine import VECTOR_FLOATS
from mact_cli.engine.lowering.scheme import Scheme
from mact_cli.engine.lut import LutGrid
from mact_cli.engine.plan import BoundKind, Plan, make_plan
from mact_cli.engine.route import Route
from mact_cli.engine.trial import worst_found, worst_of_all_colors

if TYPE_CHECKING:
    from mact_cli.engine.bounds.domain import Domain

SEARCH_MARGIN = 1.05  # a search may stop a little short of the worst input


class LutPlan(Plan):
    def __init__(self, conversion: Conversion, isa: str) -> None:
        super().__init__(conversion, Scheme(VECTOR_FLOATS), isa)
        assert conversion.method.lut
        self.grid = LutGrid(conversion, conversion.method.lut)
        self.table_bytes = self.grid.table.nbytes

    @cached_property
    def run(self) -> Pipeline:
        return Pipeline(self.conversion, Route([]), self.grid.work, self.isa)

    @property
    def bound_kind(self) -> BoundKind | None:
        if self.bound is None:
            return None
        return "proved" if self.conversion.dtype == "uint8" else "measured"

    def bound_over(self, domains: Sequence["Domain"]) -> float | None:
        """The worst error found, plus the exact method's bound. That covers the output's rounding,
        and the error of the values that the table was compared with."""
        rounding = make_plan(replace(self.conversion, method=EXACT)).bound
        if domains or rounding is None:
            return None
        plain = replace(self.conversion, out_dtype="float32", code_steps=NO_CODES, bgr=False)
        if plain.dtype == "uint8":
            return worst_of_all_colors([make_plan(plain)])[0] + rounding
        on_floats = make_plan(replace(plain, dtype="float32", maximum=1.0))
        return SEARCH_MARGIN * worst_found(on_floats) + rounding
