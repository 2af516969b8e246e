"""The bound of a conversion as one scheme computes it on tensors, whose output may be bfloat16."""

from dataclasses import replace

from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.bounds.promise import promise_of
from mact_cli.engine.bounds.proving import prove
from mact_cli.engine.bounds.rounding import coding_error
from mact_cli.engine.bounds.table import essentials, shipped_bounds
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.lowering.scheme import Scheme


def tensor_bound(conversion: Conversion, scheme: Scheme) -> float | None:
    claim, space = essentials(conversion), SPACES[conversion.target.space]
    if conversion.out_dtype in ("float16", "bfloat16"):
        claim = replace(claim, out_dtype=conversion.out_dtype)
    # A search that must get under the promise can end lower than one that need not.
    bound = shipped_bounds(claim).get(scheme.name) or min(
        prove(claim, scheme, promise_of(claim)), prove(claim, scheme)
    )
    largest = max(channel.high for channel in space.channels)
    return bound + coding_error(conversion) if bound < 100 * largest else None
