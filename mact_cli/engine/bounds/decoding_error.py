"""How far decoding can leave a value from the float64 formula's."""

from functools import lru_cache
from math import ceil, log2

import numpy as np

from mact_cli.engine.conversion import Conversion
from mact_cli.engine.ends import decodes_in_doubles, decoding_stages
from mact_cli.engine.lowering.machine import SCALAR_DOUBLES, VECTOR_DOUBLES, VECTOR_FLOATS
from mact_cli.engine.lowering.scheme import Scheme, Step, lower_route
from mact_cli.engine.stage import inputs_of, planes_of
from mact_cli.graph.nodes import reachable
from mact_cli.graph.precision import FLOAT64

# The usual kinds of Y'CbCr are within this, and so share their proofs. Video's BT.709 needs 8.3.
LEAST_STATED = 8.5


@lru_cache(maxsize=32)
def decoding_error(conversion: Conversion) -> float:
    """For any scheme that may run it, in units of that scheme's rounding error.

    It is 0 if the scheme gets what it would from float64 input that holds the formula's values.
    """
    stages, worst = decoding_stages(conversion), 0.0
    floats = [] if decodes_in_doubles(conversion) else [VECTOR_FLOATS]
    for arithmetic in (*floats, VECTOR_DOUBLES, SCALAR_DOUBLES):
        steps = lower_route(conversion, stages, Scheme(arithmetic), is_whole=False)
        if not _is_the_formula(steps, arithmetic.precision == FLOAT64):
            worst = max(worst, _enclosed(conversion, steps) / arithmetic.precision.unit)
    return worst and (LEAST_STATED if worst <= LEAST_STATED else 2.0 ** ceil(log2(worst)))


def _is_the_formula(steps: list[Step], in_doubles: bool) -> bool:
    """In doubles, the formula's own operations give its very bits, unless some are fused. In
    float32, one rounding of an exact result is what float64 input gets too."""
    if in_doubles:
        nodes = (node for step in steps for node in reachable(step.graph.outputs))
        return not any(node.op == "fusable" for node in nodes)
    if all(step.looked_up for step in steps):
        return True
    roundings = (
        [node for node in reachable([output]) if node.op in ("round", "fusable")] == [output]
        for output in steps[0].graph.outputs
    )
    return len(steps) == 1 and all(roundings)


def _enclosed(conversion: Conversion, steps: list[Step]) -> float:
    """Over all codes. A product that is not fused rounds once more, so that covers both."""
    from mact_cli.graph.enclosure import Analysis, Enclosure
    from mact_cli.graph.intervals import Interval

    assert conversion.decoding.ycbcr
    top = 2.0**conversion.decoding.ycbcr.bits - 1
    # One box has an alpha of 0, and the other any whole number above it.
    alpha = Enclosure(Interval(np.array([0.0, 1.0]), np.array([0.0, top])))
    state = [Enclosure(Interval(np.zeros(2), np.full(2, top)))] * 3
    with np.errstate(all="ignore"):
        for step in steps:
            known = zip(step.graph.inputs, inputs_of(step.stage, state, alpha), strict=True)
            state[planes_of(step.stage)] = map(Analysis(dict(known), step.data), step.graph.outputs)
    return float(np.max([value.error for value in state]))
