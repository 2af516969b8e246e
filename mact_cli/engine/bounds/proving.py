"""Proves the bound of a conversion as one scheme computes it, and chooses among schemes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from math import inf

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import MatrixSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.bounds.domain import Domain, domains_of, first_boxes
from mact_cli.engine.bounds.fingerprint import fingerprint
from mact_cli.engine.bounds.promise import promise_of
from mact_cli.engine.bounds.proof import Proof
from mact_cli.engine.bounds.rounding import rounded_up
from mact_cli.engine.bounds.search import Aim, worst_error
from mact_cli.engine.conversion import DEFAULT, RELATIVE, Conversion
from mact_cli.engine.looks import after_look, look_in
from mact_cli.engine.lowering.scheme import Scheme, Step, lower_route
from mact_cli.engine.route import route
from mact_cli.graph.precision import FLOAT64

# The float64 formula that errors are measured against has roundings of its own.
REFERENCE_ERROR = 1e-12
# A tone curve in doubles is off by under 1e-13 in light, which moves Luv by under 1e5 times that.
CURVE_IN_DOUBLES = 1e-8
# Where no scheme keeps the promise, the quickest within this factor of the best bound is taken.
NEARLY_AS_CLOSE = 1.25

# By fingerprint, since many conversions and schemes come to the same steps.
_proved: dict[tuple[str, float | None], float] = {}


def prove(
    conversion: Conversion,
    scheme: Scheme,
    limit: float | None = None,
    domains: Sequence[Domain] = (),
) -> float:
    """The bound over `domains`, or the usual ones. Infinite if there is none within `limit`."""
    steps = lower_route(conversion, route(conversion).stages, scheme)
    if not domains and _starts_from_light(conversion, scheme, steps):
        return _prove_from_light(conversion, scheme, limit)
    domains = domains or domains_of(conversion)
    from_spec = conversion.from_spec
    has_inks = from_spec.space == "cmyk" and after_look(from_spec, conversion.edits).is_a_press
    if has_inks and SPACES[conversion.target.space].reshapes_rgb:
        return _prove_by_way_of_rgb(conversion, scheme, domains[0])
    key = fingerprint(conversion, scheme, steps, domains), limit
    if key not in _proved:
        goal = limit or promise_of(conversion)
        # Most conversions start from RGB, so those get the most care.
        aim = Aim(goal, 8 if conversion.from_spec.space == "rgb" else 3, limit is not None)
        bound = 0.0
        for domain in domains:
            if bound <= (limit or inf):
                bound = max(bound, _searched(Proof(conversion, scheme, steps, domain), aim))
        if bound > goal and look_in(conversion.edits):
            bound = min(bound, _prove_from_look(conversion, scheme, domains, aim))
        bound = rounded_up(bound + REFERENCE_ERROR)
        _proved[key] = bound if bound <= (limit or inf) else inf
    return _proved[key]


def _proof_of(
    conversion: Conversion, scheme: Scheme, domain: Domain, carried_error: float = 0.0
) -> Proof:
    steps = lower_route(conversion, route(conversion).stages, scheme)
    return Proof(conversion, scheme, steps, domain, carried_error)


def _searched(proof: Proof, aim: Aim) -> float:
    boxes = first_boxes(proof.domain, proof.conversion)
    return worst_error(proof.errors, proof.domain, *boxes, aim)


def rough_bound(conversion: Conversion, scheme: Scheme, domain: Domain) -> float:
    """With no search. In doubles, even a loose bound is next to nothing."""
    proof = _proof_of(conversion, scheme, domain)
    return float(proof.errors(*first_boxes(domain, conversion)).max())


def _starts_from_light(conversion: Conversion, scheme: Scheme, steps: Sequence[Step]) -> bool:
    """Whether the proof should start after the tone curves, from linear light.

    Luv divides by the light, so boxes must get small where that reaches zero. The first boxes do
    so at the cube's corner, but a curve with a flat start reaches zero inside the cube. Such a
    curve can be skipped if it is computed in doubles, since its error is then negligible.
    """
    if (conversion.from_spec.space, conversion.target.space) != ("rgb", "luv"):
        return False
    if conversion.input_error or not isinstance(conversion.from_spec.device, MatrixSpace):
        return False
    if look_in(conversion.edits):
        return False
    curves = [step for step in steps if step.stage.curve]
    in_doubles = scheme.arithmetic.precision == FLOAT64
    return any(
        step.stage.curve(np.array(1e-6)) == 0 for step in curves if step.stage.curve
    ) and all(not step.shapes and (in_doubles or step.looked_up) for step in curves)


def _prove_from_light(conversion: Conversion, scheme: Scheme, limit: float | None) -> float:
    device = conversion.from_spec.device
    assert isinstance(device, MatrixSpace)
    ends = [curve(np.array([0.0, 1.0])) for curve in device.curves]
    from_spec = conversion.from_spec._replace(device=device.without_curves())
    light = replace(conversion, from_spec=from_spec, dtype="float64", full_scale=1.0)
    domain = Domain(None, min(float(np.min(ends)), 0.0), max(float(np.max(ends)), 1.0))
    return rounded_up(prove(light, scheme, limit, [domain]) + CURVE_IN_DOUBLES)


def _prove_from_look(
    conversion: Conversion, scheme: Scheme, domains: Sequence[Domain], aim: Aim
) -> float:
    """Luv and the like need small boxes near black, which a look can give anywhere in its cube.
    So one proof ends at the look's result, and another starts there. That has the look's worst
    error even at black, which only doubles can afford."""
    looked = after_look(conversion.from_spec, conversion.edits)
    if scheme.arithmetic.precision != FLOAT64 or looked.space != "rgb" or conversion.background:
        return inf
    first = replace(conversion, target=looked, edits=conversion.edits[:1], connection=RELATIVE)
    first = replace(first, out_dtype="float64", codes=(), held=())
    moved, ends = 0.0, []
    for domain in domains:
        way, boxes = _proof_of(first, scheme, domain), first_boxes(domain, first)
        moved = max(moved, float(way.errors(*boxes).max()))
        ends += [(np.min(x.low), np.max(x.high)) for x in way.reaches(*boxes)]
    low, high = float(np.min(ends)), float(np.max(ends))
    if not moved + high - low < inf:
        return inf
    second = replace(conversion, from_spec=looked, dtype="float64", full_scale=1.0)
    second = replace(second, edits=conversion.edits[1:], input_error=0.0)
    domain = Domain(None, min(low, 0.0), max(high, 1.0), darkest=domains[0].darkest)
    return _searched(_proof_of(second, scheme, domain, moved), aim)


@lru_cache(maxsize=16)
def _prove_by_way_of_rgb(conversion: Conversion, scheme: Scheme, inks: Domain) -> float:
    """HSI and the like need small boxes near black and the faces of the RGB cube. Boxes of four
    inks would be too many, so one proof ends at linear RGB, and another starts there."""
    assert scheme.arithmetic.precision == FLOAT64
    rgb = conversion.target._replace(space="rgb")
    if isinstance(rgb.device, MatrixSpace):
        rgb = rgb._replace(device=rgb.device.without_curves())
    first = replace(conversion, target=rgb, method=DEFAULT, out_dtype="float64", codes=(), held=())
    way = _proof_of(first, scheme, inks)

    def brightness(low: Colors, high: Colors) -> Colors:
        largest = np.max([x.high for x in way.reaches(low, high)], axis=0)
        return np.where(np.isnan(largest), inf, largest)

    top = worst_error(brightness, inks, *first_boxes(inks, first), Aim(2, 0))
    moved = prove(first, scheme, domains=[inks])
    if not max(top, moved) < inf:
        return inf
    second = replace(conversion, from_spec=rgb, dtype="float64", full_scale=1.0)
    second = replace(second, connection=RELATIVE, edits=(), input_error=0.0)
    # What is negative ends as 0 does, and going to 0 moves no two values further apart.
    domain = Domain(None, 0.0, max(top, 1.0), darkest=inks.darkest)
    aim = Aim(promise_of(conversion), 3)
    return rounded_up(_searched(_proof_of(second, scheme, domain, moved), aim))


def choose(
    conversion: Conversion,
    schemes: Sequence[Scheme],
    prover: Callable[[Conversion, Scheme, float | None], float] = prove,
) -> tuple[Scheme, float]:
    """The first scheme that keeps the target's promise, and its bound. The schemes go from the
    quickest to the most accurate."""
    *quick, closest = schemes
    limit = promise_of(conversion)
    for scheme in quick:
        if (bound := prover(conversion, scheme, limit)) < inf:
            return scheme, bound
    best = prover(conversion, closest, None)
    for scheme in quick if limit < best < inf else ():
        if (bound := prover(conversion, scheme, NEARLY_AS_CLOSE * best)) < inf:
            return scheme, bound
    return closest, best
