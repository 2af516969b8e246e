"""Chooses how to run a conversion, and states its worst error."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.engine.bounds import derive_bound
from mact_cli.engine.coefficients import at_degree
from mact_cli.engine.elementary import SCALAR_GRADE, Scheme
from mact_cli.engine.isa import current_isa, fuses
from mact_cli.engine.pipeline import Pipeline
from mact_cli.engine.request import DEFAULT, EXACT, Conversion, Method, degrees_of
from mact_cli.engine.route import route
from mact_cli.engine.spaces import SPACES
from mact_cli.engine.steps import Step
from mact_cli.errors import MactError


@dataclass(frozen=True, eq=False)
class Plan:
    conversion: Conversion  # with the method that was chosen
    steps: list[Step]
    scheme: Scheme
    isa: str

    @property
    def method(self) -> Method:
        return self.conversion.method

    @cached_property
    def run(self) -> Pipeline:
        return Pipeline(self.conversion, self.steps, self.scheme, self.isa)

    @cached_property
    def bound(self) -> float | None:
        """Against the float64 formulas, in the target's measure. A table's is measured."""
        if self.method.lut and self.steps[0].bounded:
            from mact_cli.engine.table_error import measure_bound

            return measure_bound(self)
        return derive_bound(self.conversion, self.steps, self.scheme)

    @property
    def table_bytes(self) -> int | None:
        table = self.steps[0].table
        return table.nbytes if self.method.lut and table is not None else None

    def apply(self, pixels: Colors) -> Colors:
        """For contiguous pixels with no extra channels, a row each, on this thread."""
        found = np.empty((len(pixels), 3), self.conversion.out_dtype)
        self.run(pixels, found)
        return found


def make_plan(conversion: Conversion) -> Plan:
    # Tables can be large, so fewer of them are kept.
    return (_table_plan if conversion.method.lut else _plan)(conversion, current_isa())


@lru_cache(maxsize=2)
def _table_plan(conversion: Conversion, isa: str) -> Plan:
    from mact_cli.engine.tables import table_step

    assert conversion.method.lut
    return Plan(conversion, [table_step(conversion, conversion.method.lut)], Scheme(), isa)


@lru_cache(maxsize=128)
def _plan(conversion: Conversion, isa: str) -> Plan:
    method = conversion.method
    if method.max_error is not None:
        return _quickest_within(conversion, isa, method.max_error)
    if method == DEFAULT:
        return _default_plan(conversion, isa)
    scheme = Scheme(fuses(isa), exact=method.exact)
    if method.degree:
        saved = dict([method.saved] if method.saved else [])
        for function, part in degrees_of(SPACES[conversion.target.space]).functions.items():
            scheme.chosen[function] = saved.get(function) or at_degree(
                function, method.degree[part], method.paper
            )
    return Plan(conversion, route(conversion, scheme), scheme, isa)


def _default_schemes(isa: str) -> Iterator[Scheme]:
    if isa == "numpy":  # its own functions are quicker than any fit
        yield Scheme(exact=True)
    if isa == "avx512":  # sixteen lanes compute a tone curve in fewer operations than they load it
        yield Scheme(fused=True, computes_curves=True)
    for grade in range(SCALAR_GRADE + 1):
        yield Scheme(fuses(isa), grade)


def _default_plans(conversion: Conversion, isa: str) -> Iterator[Plan]:
    """The quickest first. The last is in doubles: some profiles magnify float32's own rounding."""
    for scheme in (*_default_schemes(isa), Scheme(exact=True)):
        yield Plan(conversion, route(conversion, scheme), scheme, isa)


def _default_plan(conversion: Conversion, isa: str) -> Plan:
    """The quickest that keeps the space's promise, whatever the output's depth adds."""
    unquantised = replace(conversion, steps=(0.0, 0.0, 0.0))
    promise = SPACES[conversion.target.space].promise
    for plan in _default_plans(unquantised, isa):
        if promise == np.inf or plan.bound is None or plan.bound <= promise:
            break
    return plan if conversion == unquantised else replace(plan, conversion=conversion)


def _quickest_within(conversion: Conversion, isa: str, limit: float) -> Plan:
    """No degree of the paper's is quicker than the default, so none is ever the answer."""
    for plan in _default_plans(replace(conversion, method=DEFAULT), isa):
        if plan.bound is None:
            raise MactError(
                "Little CMS applies this profile, and its error has no bound; leave out --max-error"
            )
        if plan.bound <= limit:
            method = EXACT if plan.scheme.exact else DEFAULT
            return replace(plan, conversion=replace(conversion, method=method))
    deeper = ", or write --depth float" if any(conversion.steps) else ""
    raise MactError(
        f"no method reaches --max-error {limit:g}: the best bound here is {plan.bound:.3g} "
        f"{SPACES[conversion.target.space].measure}, with --exact; allow more{deeper}"
    )
