"""Measures each method's error against the exact transform, for `mact compare` on one image."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from mact_cli.color.arrays import Colors, split
from mact_cli.color.chroma import as_rows
from mact_cli.color.samples import AS_STORED, rgb_from_ycbcr
from mact_cli.color.spaces.registry import SPACES
from mact_cli.compare.branches import count_branches
from mact_cli.compare.comparing import ErrorMap, place_of, summarise
from mact_cli.compare.statistics import Statistics
from mact_cli.engine.conversion import ColorSpec, Conversion, Method
from mact_cli.engine.looks import after_look
from mact_cli.engine.measuring import coordinates, exact_conversion, separation
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.rendering import Rendering
from mact_cli.engine.watch import RangeWatch
from mact_cli.errors import about
from mact_cli.file_job.report import joint_bound
from mact_cli.images import Region
from mact_cli.request import Request
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.source import Source
from mact_cli.sources.views import Reader, View, scan


@dataclass
class Accuracy:
    rows: list[dict[str, Any]]  # one for each method
    branches: dict[str, float]  # the share of the pixels that takes each branch of the formula
    page_rows: list[dict[str, Any]]  # for --per-page
    conversions: list[Conversion]  # from the stored samples


def through_lab(conversion: Conversion, rendering: Rendering) -> tuple[Plan | None, Conversion]:
    """Turns RGB to RGB, which would test nothing, into Lab to RGB.

    Returns the exact plan that first takes the pixels to Lab, if any, and the conversion to test.
    """
    if not conversion.from_spec.space == conversion.target.space == "rgb":
        return None, conversion
    lab = ColorSpec("lab", device=conversion.from_spec.device)
    there = rendering.between(after_look(conversion.from_spec, conversion.edits), lab)
    to_lab = replace(
        exact_conversion(conversion), target=lab, out_dtype="float32", connection=there
    )
    # The intent has done its work on the way to Lab.
    plain = Rendering(reference_white=rendering.reference_white).between(lab, conversion.target)
    back = replace(
        conversion,
        from_spec=lab,
        dtype="float32",
        full_scale=1.0,
        decoding=AS_STORED,
        edits=(),
        connection=plain,
    )
    return make_plan(to_lab), back


def method_row(plan: Plan) -> dict[str, Any]:
    """The keys that say which method a row is about."""
    return {
        "space": plan.conversion.target.space,
        "method": plan.method.name,
        "coefficients": plan.method.coefficients,
        "table_bytes": plan.table_bytes,
    }


def measure_methods(
    source: Source,
    request: Request,
    methods: Sequence[Method],
    advance: Callable[[int], None] = lambda pixels: None,
    error_map: ErrorMap | None = None,
) -> Accuracy:
    """`advance` is called with the number of pixels done, times the number of methods."""
    totals, branches = [Statistics() for _ in methods], Counter[str]()
    bounds: set[tuple[float | None, ...]] = set()
    page_rows: list[dict[str, Any]] = []
    conversions, pixels = dict[Conversion, None](), 0
    for page in source.in_order():
        pixels += page.info.height * page.info.width
        to_lab, conversion = through_lab(
            page.conversion(request.target(page.meaning.spec)), page.rendering
        )
        conversions[to_lab.conversion if to_lab else conversion] = None
        plans = [make_plan(replace(conversion, method=method)) for method in methods]
        exact, is_settled = make_plan(exact_conversion(conversion)), False
        while not is_settled:
            watch, of_page, taken = (
                RangeWatch(plans[0]),
                [Statistics() for _ in methods],
                Counter[str](),
            )
            measure = partial(
                _measure_region, page, exact if to_lab else None, plans, watch, error_map
            )
            for found, counts in scan(
                [View(page, to_lab or exact)],
                measure,
                request.thread_count,
                lambda n: advance(n * len(methods)),
            ):
                for total, part in zip(of_page, found, strict=True):
                    total.add(part)
                taken.update(counts)
            with about(source.path):
                closer = [watch.closer_plan(plan) or plan for plan in plans]
            is_settled, plans = closer == plans, closer
            if not is_settled:
                advance(-page.info.height * page.info.width * len(methods))
        branches.update(taken)
        # A look-up table's bound is found by trying all colours, which would double the work.
        bounds.add(own := tuple(None if plan.method.lut else watch.bound(plan) for plan in plans))
        for total, part, plan, bound in zip(totals, of_page, plans, own, strict=True):
            total.add(part)
            if request.per_page:
                page_rows.append(place_of([page]) | _row(plan, part, [bound]))
        page.release()
    rows = [
        _row(plan, total, each)
        for plan, total, each in zip(plans, totals, zip(*bounds, strict=True), strict=True)
    ]
    shares = {name: count / pixels for name, count in branches.items()}
    return Accuracy(rows, shares, page_rows, list(conversions))


def _row(plan: Plan, statistics: Statistics, bounds: Sequence[float | None]) -> dict[str, Any]:
    metric = SPACES[plan.conversion.target.space].measure
    bound, kind = joint_bound((each, "proved") for each in bounds)
    bounded = {"error_bound": bound, "bound_kind": kind}
    return method_row(plan) | {"metric": metric} | statistics.row() | bounded


def _measure_region(
    page: SourcePage,
    from_lab: Plan | None,
    plans: list[Plan],
    watch: RangeWatch,
    error_map: ErrorMap | None,
    region: Region,
    read: Reader,
) -> tuple[list[Statistics], dict[str, int]]:
    """The view gives the exact result; or Lab, if the exact way back, `from_lab`, is tested."""
    ((stored, missing, values, _),) = read(region)
    samples = as_rows(stored)
    if not page.info.decoding.premultiplied:
        samples = np.ascontiguousarray(samples[:, : page.info.colors])
    given, values = samples[:, : page.info.colors], np.ascontiguousarray(values[:, :3])
    if ycbcr := page.info.decoding.ycbcr:  # people know a colour by its RGB
        planes = given.astype(np.float64).T
        given = np.stack(rgb_from_ycbcr(*planes, **ycbcr.data(page.info.full_scale)), axis=1)
    pixels, exact = (values, from_lab.apply(values)) if from_lab else (samples, values)
    conversion = plans[0].conversion
    found = []
    known: list[tuple[Colors, Colors]] = []
    with np.errstate(all="ignore"):
        reference = coordinates(conversion.target, exact)
        for plan in plans:
            result = np.empty(plan.run.shape_for(pixels), plan.conversion.out_dtype)
            (watch.run if plan is watch.plan else plan.run)(pixels, result)
            result = np.ascontiguousarray(result[:, :3])
            errors = _errors(conversion.target, result, reference, known)
            if SPACES[conversion.target.space].measured_in:
                known.append((result, errors))
            colors = {"input": given, "reference": exact, "other": result}
            found.append(
                summarise(errors, colors, (page.number, region), error_map, missing=missing)
            )
        return found, count_branches(conversion, pixels)


def _errors(
    target: ColorSpec, result: Colors, reference: Colors, known: list[tuple[Colors, Colors]]
) -> Colors:
    """Each pixel's error. `known` has the results and errors of the methods already measured.

    Where a result is the same as a known one, so is its error. That pays for SCT, whose degrees
    agree on most pixels, and whose error takes ten times as long to measure as its transform.
    """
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
