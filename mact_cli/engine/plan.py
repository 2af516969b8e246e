"""Chooses how to run a conversion, and states its worst error."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from math import inf
from typing import TYPE_CHECKING, Literal, cast

from mact_cli.color.arrays import Colors
from mact_cli.color.chroma import Samples
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.backends.coding import code_range
from mact_cli.engine.backends.isa import current_isa, float_cores
from mact_cli.engine.backends.pipeline import Pipeline
from mact_cli.engine.bounds.rounding import stated_bound
from mact_cli.engine.bounds.table import OUTSIDE_GAMUT, essentials, shipped_bounds, with_output
from mact_cli.engine.conversion import DEFAULT, EXACT, Conversion, Method
from mact_cli.engine.ends import after_decoding, background_stages, decoding_stages
from mact_cli.engine.lowering.candidates import CoreKind, candidate_schemes
from mact_cli.engine.lowering.machine import VECTOR_DOUBLES, VECTOR_FLOATS
from mact_cli.engine.lowering.scheme import EXACT_SCHEME, Scheme, lower_route, lower_stage
from mact_cli.engine.route import Route, route
from mact_cli.errors import MactError
from mact_cli.options import opt

if TYPE_CHECKING:
    from mact_cli.engine.backends.byte_tables import ByteTables
    from mact_cli.engine.bounds.domain import Domain
    from mact_cli.engine.edits import Match

BoundKind = Literal["proved", "measured"]
SEARCH_MARGIN = 1.05  # a search for a table's worst input may stop a little short of it
NEARLY_AS_TIGHT = 3
BYTE_PROMISE = 0.55 / 255  # the most error of byte tables, with the rounding to codes
# The threads of a batch wait for one proof, and do not each make their own.
_planning = threading.RLock()


class Plan:
    """A conversion with its scheme chosen. Its program and its bound are made on first use."""

    table_bytes: int | None = None  # of the table of --lut

    limit: float | None = None  # the --max-error that it was chosen for

    def __init__(
        self, conversion: Conversion, scheme: Scheme, isa: str, proved: float | None = None
    ) -> None:
        """`proved` is the bound of the conversion's essentials, if choosing the scheme found it."""
        self.conversion, self.scheme, self.isa, self._proved = conversion, scheme, isa, proved

    @property
    def method(self) -> Method:
        return self.conversion.method

    @cached_property
    def route(self) -> Route:
        return route(self.conversion)

    @cached_property
    def run(self) -> Pipeline:
        run, others = Pipeline(self.conversion, self.route, self.scheme, self.isa), self._for_others
        if not others:
            return run
        from mact_cli.engine.choosing import Chooser, ChoosingPipeline, toward_match

        match = cast("Match", self.conversion.edits[-1])
        chooser = Chooser(toward_match(others.conversion, match.white), match.conditions, make_plan)
        return ChoosingPipeline(run, others.run, chooser)

    @cached_property
    def _for_others(self) -> "Plan | None":
        """For the pixels that the last edit leaves as they are, if it has conditions."""
        edits = self.conversion.edits
        if not (edits and getattr(edits[-1], "conditions", ())):
            return None
        return Plan(replace(self.conversion, edits=edits[:-1]), self.scheme, self.isa)

    @cached_property
    def bound(self) -> float | None:
        """Against the float64 formulas, in the target's measure."""
        return self.bound_over(())

    @property
    def bound_kind(self) -> BoundKind | None:
        return None if self.bound is None else "proved"

    def bound_over(self, domains: Sequence["Domain"]) -> float | None:
        """The bound for the colours in `domains`, or for the usual ones if that is empty."""
        if not self.route.bounded:
            return None
        essential = essentials(self.conversion)
        claim = with_output(essential, self.conversion)
        space = SPACES[claim.target.space]
        if domains and self.conversion.codes and not (space.polar or space.measured_in):
            claim = replace(claim, held=tuple(code_range(self.conversion)))
        bound = None if domains else shipped_bounds(claim).get(self.scheme.name)
        if bound is None and claim == essential and not domains:
            bound = self._proved
        if bound is None:
            from mact_cli.engine.bounds.kept import prove

            with _planning:
                bound = prove(claim, self.scheme, domains=domains)
        stated = stated_bound(bound, self.conversion)
        others = self._for_others.bound_over(domains) if self._for_others else stated
        return None if stated is None or others is None else max(stated, others)

    @cached_property
    def bounds_outside_gamut(self) -> dict[tuple[float, float], float]:
        """Shipped bounds for ranges of the target's linear light, where they are nearly as tight
        as the usual one."""
        claim, found = with_output(essentials(self.conversion), self.conversion), {}
        for suffix, ends in OUTSIDE_GAMUT.items():
            proved = shipped_bounds(claim, suffix).get(self.scheme.name, inf)
            bound = stated_bound(proved, self.conversion)
            if bound and bound <= NEARLY_AS_TIGHT * (self.bound or 0):
                found[ends] = bound
        return found

    def apply(self, pixels: Samples) -> Colors:
        return self.run.apply(pixels)


class LutPlan(Plan):
    """The plan of --lut. A table's error has no formula, so inputs are tried."""

    def __init__(self, conversion: Conversion, isa: str) -> None:
        from mact_cli.engine.backends.lut_work import lut_step
        from mact_cli.engine.lut import LutGrid

        super().__init__(conversion, Scheme(VECTOR_FLOATS), isa)
        assert conversion.method.lut
        grid = LutGrid(after_decoding(conversion), conversion.method.lut)
        self.table_bytes, self._step = grid.table.nbytes, lut_step(grid)

    @cached_property
    def run(self) -> Pipeline:
        conversion, decoded = self.conversion, after_decoding(self.conversion)
        decoding = decoding_stages(conversion)
        first = lower_route(
            conversion, decoding + background_stages(decoded, True), self.scheme, False
        )
        last = [lower_stage(stage, self.scheme) for stage in background_stages(decoded, False)]
        way = Route([], decoding=len(decoding))
        return Pipeline(conversion, way, self.scheme, self.isa, [*first, self._step, *last])

    @property
    def bound_kind(self) -> BoundKind | None:
        if self.bound is None:
            return None
        return "proved" if after_decoding(self.conversion).dtype == "uint8" else "measured"

    def bound_over(self, domains: Sequence["Domain"]) -> float | None:
        """The worst error found, plus the exact method's bound. That covers the output's rounding,
        and the error of the values that the table was compared with."""
        from mact_cli.engine.bounds.kept import remembered

        rounding = make_plan(replace(self.conversion, method=EXACT)).bound
        if domains or rounding is None or self.conversion.background:
            return None
        plain = replace(after_decoding(self.conversion), out_dtype="float32", codes=(), bgr=False)
        (found,) = remembered(("lut", plain, self.isa), lambda: [_worst_of_lut(plain)])
        return found + rounding


def _worst_of_lut(conversion: Conversion) -> float:
    from mact_cli.engine.trial import worst_found, worst_of_all_colors

    if conversion.dtype == "uint8":
        return worst_of_all_colors([make_plan(conversion).run])[0]
    on_floats = make_plan(replace(conversion, dtype="float32", full_scale=1.0))
    return SEARCH_MARGIN * worst_found(on_floats.run)


class BytePlan(Plan):
    """From 8-bit RGB to 8-bit RGB by tables of integers, which the bound is derived from."""

    def __init__(self, conversion: Conversion, isa: str, tables: "ByteTables") -> None:
        super().__init__(conversion, Scheme(VECTOR_FLOATS), isa, tables.worst_error())
        self._tables = tables

    @cached_property
    def run(self) -> Pipeline:
        from mact_cli.engine.backends.byte_pipeline import BytePipeline

        return BytePipeline(self.conversion, self.route, self._tables, self.isa)

    def bound_over(self, domains: Sequence["Domain"]) -> float | None:
        """No byte lies outside the usual domain."""
        return self._proved


def _byte_plan(conversion: Conversion, isa: str) -> Plan | None:
    """If byte tables suit the conversion, and are close enough."""
    method = conversion.method
    is_bytes = conversion.dtype == conversion.out_dtype == "uint8" and isa != "numpy"
    if not is_bytes or method._replace(max_error=None) != DEFAULT:
        return None
    from mact_cli.engine.backends.byte_tables import byte_tables

    plain = replace(conversion, method=DEFAULT)
    if not (tables := byte_tables(plain)):
        return None
    plan = BytePlan(plain, isa, tables)
    plan.limit = method.max_error
    return plan if (plan.bound or inf) <= min(BYTE_PROMISE, plan.limit or inf) else None


def in_doubles(conversion: Conversion, isa: str) -> Plan:
    """A plan that needs no proof to be chosen."""
    return Plan(conversion, EXACT_SCHEME if isa == "numpy" else Scheme(VECTOR_DOUBLES), isa)


def make_plan(conversion: Conversion) -> Plan:
    with _planning:
        return (_lut_plan if conversion.method.lut else _plan)(conversion, current_isa())


_lut_plan = lru_cache(maxsize=2)(LutPlan)  # their tables can be large


def _schemes(conversion: Conversion, isa: str) -> list[Scheme]:
    core = float_cores().get(isa)
    return candidate_schemes(conversion, CoreKind(core.fuses, core.permutes) if core else None)


@lru_cache(maxsize=128)
def _plan(conversion: Conversion, isa: str) -> Plan:
    """The quickest plan that keeps the space's promise, before any rounding to integers."""
    if by_bytes := _byte_plan(conversion, isa):
        return by_bytes
    if conversion.method.max_error is not None:
        return quickest_within(conversion, isa, conversion.method.max_error)
    schemes = _schemes(conversion, isa)
    quickest = Plan(conversion, schemes[0], isa)
    if len(schemes) == 1 or not quickest.route.bounded:
        return quickest
    essential = essentials(conversion)
    shipped = shipped_bounds(essential)
    if scheme := next((each for each in schemes if each.name in shipped), None):
        return quickest if scheme == quickest.scheme else Plan(conversion, scheme, isa)
    if conversion.is_unproved:
        return quickest
    from mact_cli.engine.bounds.kept import choose

    scheme, proved = choose(essential, schemes)
    return Plan(conversion, scheme, isa, proved)


def quickest_within(
    conversion: Conversion,
    isa: str,
    limit: float,
    bound_of: Callable[[Plan], float | None] = lambda plan: plan.bound,
    after: Scheme | None = None,
) -> Plan:
    """The plan of --max-error. It tries no --degree, since none is quicker than the default.

    `after` is a scheme that was not close enough for the values that the input really has.
    """
    schemes = _schemes(replace(conversion, method=DEFAULT), isa)
    schemes = list(dict.fromkeys([*schemes, EXACT_SCHEME]))
    for scheme in schemes[schemes.index(after) + 1 if after else 0 :] or schemes[-1:]:
        method = EXACT if scheme == EXACT_SCHEME else DEFAULT
        plan = Plan(replace(conversion, method=method), scheme, isa)
        if not plan.route.bounded:
            raise MactError(
                "Little CMS applies this profile's table of floats, and its error has no bound; "
                f"leave out {opt.MAX_ERROR}"
            )
        if ((bound := bound_of(plan)) or inf) <= limit and scheme != after:
            plan.limit = limit
            return plan
    what = "its values" if after else "this conversion"
    if bound is None:
        raise MactError(f"no error bound can be proved for {what}; leave out {opt.MAX_ERROR}")
    is_half = conversion.stored_light.clips_to_half
    deeper = f", or write {opt.DEPTH('float')}" if conversion.codes or is_half else ""
    raise MactError(
        f"no method reaches {opt.MAX_ERROR(limit)}: the best bound for {what} is {bound:.3g} "
        f"{SPACES[conversion.target.space].measure}, with {opt.EXACT}; allow more{deeper}"
    )
