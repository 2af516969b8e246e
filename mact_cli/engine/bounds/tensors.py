"""The bound of a conversion of tensors, whose scheme may be a GPU's and so have no `Plan`."""

from mact_cli.engine.bounds.kept import prove
from mact_cli.engine.bounds.promise import promise_of
from mact_cli.engine.bounds.rounding import stated_bound
from mact_cli.engine.bounds.table import essentials, shipped_bounds, with_output
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.lowering.scheme import Scheme


def tensor_bound(conversion: Conversion, scheme: Scheme) -> float | None:
    claim = with_output(essentials(conversion), conversion)
    # With the promise as its limit the proof splits other boxes, and so may end lower.
    bound = shipped_bounds(claim).get(scheme.name) or min(
        prove(claim, scheme, promise_of(claim)), prove(claim, scheme)
    )
    return stated_bound(bound, conversion)
