"""Methods against the exact transform."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from mact_cli.color.arrays import Colors, split
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import ColorSpec, Conversion, Method
from mact_cli.engine.measuring import coordinates, exact_conversion, separation
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.threads import ordered_map
from mact_cli.engine.watch import RangeWatch
from mact_cli.images import Region
from mact_cli.jobs.options import TargetOptions
from mact_cli.measure.branches import count_branches
from mact_cli.measure.comparing import ErrorMap, summarise
from mact_cli.measure.statistics import Statistics
from mact_cli.measure.subjects import Subject


@dataclass
class Accuracy:
    rows: list[dict[str, Any]]
    branches: dict[str, float]
    page_rows: list[dict[str, Any]]


def through_lab(conversion: Conversion) -> tuple[Plan | None, Conversion]:
    """RGB to RGB is no test of `rgb`, so such pixels first go to Lab, by the plan returned."""
    if not conversion.source.space == conversion.target.space == "rgb":
        return None, conversion
    lab = ColorSpec("lab", device=conversion.source.device)
    outward = replace(exact_conversion(conversion), target=lab, out_dtype="float32")
    back = replace(conversion, source=lab, dtype="float32", maximum=1.0, from_codes=False)
    return make_plan(outward), back


def method_row(plan: Plan) -> dict[str, Any]:
    return {
        "space": plan.conversion.target.space,
        "method": plan.method.name,
        "coefficients": plan.method.coefficients,
        "table_bytes": plan.table_bytes,
    }


def measure_methods(
    subjects: Sequence[Subject],
    target: TargetOptions,
    methods: Sequence[Method],
    threads: int,
    advance: Callable[[int], None] = lambda pixels: None,
    error_map: ErrorMap | None = None,
    per_page: bool = False,
) -> Accuracy:
    """`advance` hears of the pixels done, once for each method."""
    totals, branches, pixels = [Statistics() for _ in methods], Counter[str](), 0
    bounds: list[list[float | None]] = []
    page_rows: list[dict[str, Any]] = []
    for page, subject in enumerate(subjects):
        conversion = replace(subject.conversion, target=target.spec(subject.conversion.source))
        outward, conversion = through_lab(conversion)
        plans = [make_plan(replace(conversion, method=method)) for method in methods]
        watch = RangeWatch(conversion)
        measure = partial(_measure_region, subject, page, outward, plans, watch, error_map)
        of_page = [Statistics() for _ in methods]
        for region, (found, taken) in zip(
            subject.regions, ordered_map(measure, subject.regions, threads), strict=True
        ):
            for total, part in zip(of_page, found, strict=True):
                total.add(part)
            branches.update(taken)
            advance(region.height * region.width * len(methods))
        # A table's bound would take this same measurement again, on all colours.
        bounds.append([None if plan.method.lut else watch.bound(plan) for plan in plans])
        for total, part, plan, bound in zip(totals, of_page, plans, bounds[-1], strict=True):
            total.add(part)
            if per_page:
                page_rows.append({"page": page} | _row(plan, part, [bound]))
        pixels += subject.height * subject.width
        subject.release()
    rows = [
        _row(plan, total, each)
        for plan, total, each in zip(plans, totals, zip(*bounds, strict=True), strict=True)
    ]
    return Accuracy(rows, {name: count / pixels for name, count in branches.items()}, page_rows)


def _row(plan: Plan, statistics: Statistics, bounds: Sequence[float | None]) -> dict[str, Any]:
    metric = SPACES[plan.conversion.target.space].measure
    return method_row(plan) | {"metric": metric} | statistics.row() | _bound_of_pages(bounds)


def _bound_of_pages(bounds: Sequence[float | None]) -> dict[str, Any]:
    if None in bounds:
        return {"error_bound": None, "bound_kind": None}
    return {"error_bound": max(filter(None, bounds)), "bound_kind": "proved"}


def _measure_region(
    subject: Subject,
    page: int,
    outward: Plan | None,
    plans: list[Plan],
    watch: RangeWatch,
    error_map: ErrorMap | None,
    region: Region,
) -> tuple[list[Statistics], dict[str, int]]:
    given, missing = subject.read(region)
    pixels = outward.apply(given) if outward else given
    watch.see(pixels)
    conversion = plans[0].conversion
    exact = make_plan(exact_conversion(conversion)).apply(pixels)
    found = []
    known: list[tuple[Colors, Colors]] = []
    with np.errstate(all="ignore"):
        reference = coordinates(conversion.target, exact)
        for plan in plans:
            result = plan.apply(pixels)
            errors = _errors(conversion.target, result, reference, known)
            if SPACES[conversion.target.space].measured_in:
                known.append((result, errors))
            colors = {"input": given, "reference": exact, "other": result}
            found.append(summarise(errors, colors, (page, region), error_map, missing=missing))
        return found, count_branches(conversion, pixels)


def _errors(
    target: ColorSpec, result: Colors, reference: Colors, known: list[tuple[Colors, Colors]]
) -> Colors:
    """A pixel on which an earlier method gave the same result keeps that one's error. SCT's
    degrees share most of their results, and its measure costs ten times its transform."""
    if not known:
        return separation(target, coordinates(target, result), reference)
    errors, new = np.empty(len(result)), np.ones(len(result), bool)
    for earlier, its_errors in known:
        first, second, third = split(result == earlier)
        same = first & second & third
        np.copyto(errors, its_errors, where=same)
        new &= ~same
    rows = np.flatnonzero(new)
    found = coordinates(target, result.take(rows, axis=0))
    errors[rows] = separation(target, found, reference.take(rows, axis=0))
    return errors
