"""Proves the bound of a conversion as one scheme computes it, and chooses among schemes."""

from collections.abc import Callable, Sequence
from math import floor, inf, log10

from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.bounds.domain import Domain, domains_of, first_boxes
from mact_cli.engine.bounds.fingerprint import fingerprint
from mact_cli.engine.bounds.proof import Proof
from mact_cli.engine.bounds.search import Aim, worst_error
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.lowering.scheme import Scheme, lower_route
from mact_cli.engine.route import route

# The float64 formula that errors are measured against has roundings of its own.
REFERENCE_ERROR = 1e-12
# Where no scheme keeps the promise, the quickest within this factor of the closest is taken.
NEARLY_AS_CLOSE = 1.25

# By fingerprint, since many conversions and schemes come to the same steps.
_proved: dict[tuple[str, float | None], float] = {}


def prove(
    conversion: Conversion,
    scheme: Scheme,
    limit: float | None = None,
    domains: Sequence[Domain] = (),
) -> float:
    """Infinite if there is no bound, or none within `limit`."""
    steps = lower_route(conversion, route(conversion).stages, scheme)
    domains = domains or domains_of(conversion)
    key = fingerprint(conversion, scheme, steps, domains), limit
    if key not in _proved:
        goal = limit or SPACES[conversion.target.space].promise
        # Most conversions start from RGB, so those get the most care.
        aim = Aim(goal, 8 if conversion.source.space == "rgb" else 3, limit is not None)
        bound = 0.0
        for domain in domains:
            if bound <= (limit or inf):
                errors = Proof(conversion, scheme, steps, domain).errors
                bound = max(
                    bound, worst_error(errors, domain, *first_boxes(domain, conversion), aim)
                )
        bound = rounded_up(bound + REFERENCE_ERROR)
        _proved[key] = bound if bound <= (limit or inf) else inf
    return _proved[key]


def choose(
    conversion: Conversion,
    schemes: Sequence[Scheme],
    prover: Callable[[Conversion, Scheme, float | None], float] = prove,
) -> tuple[Scheme, float]:
    """The first scheme that keeps the target's promise, and its bound. The last is the closest."""
    *quick, closest = schemes
    limit = SPACES[conversion.target.space].promise
    for scheme in quick:
        if (bound := prover(conversion, scheme, limit)) < inf:
            return scheme, bound
    best = prover(conversion, closest, None)
    for scheme in quick if limit < best < inf else ():
        if (bound := prover(conversion, scheme, NEARLY_AS_CLOSE * best)) < inf:
            return scheme, bound
    return closest, best


def rounded_up(bound: float) -> float:
    """To three digits."""
    nearest = float(f"{bound:.2e}")
    if nearest >= bound:
        return nearest
    return float(f"{nearest + 10 ** (floor(log10(nearest)) - 2):.2e}")
