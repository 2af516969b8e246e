"""The bound of a colour difference between two converted colours, where one can be proved."""

from collections.abc import Sequence

import numpy as np

from mact_cli.color.difference import METRICS
from mact_cli.engine.bounds.domain import domains_of, first_boxes
from mact_cli.engine.bounds.rounding import rounded_up
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.differences import PROVED_METRICS
from mact_cli.engine.lowering.gradients import plain_step
from mact_cli.engine.lowering.machine import VECTOR_FLOATS
from mact_cli.engine.lowering.scheme import Scheme, lower_stage
from mact_cli.engine.route import route
from mact_cli.engine.stage import Stage, planes_of
from mact_cli.engine.tape import Computation
from mact_cli.graph.enclosure import Analysis, Enclosure
from mact_cli.graph.intervals import Interval
from mact_cli.graph.nodes import trace
from mact_cli.graph.spans import spans_of


def difference_bound(computation: Computation, bounds: Sequence[float]) -> float | None:
    """The two conversions' `bounds`, plus the metric's own roundings. Those are counted for
    float32 without fused multiply-add, which is the worst that any kernel does."""
    if computation.metric not in PROVED_METRICS:
        return None
    step = plain_step(computation.metric_stage, VECTOR_FLOATS)
    with np.errstate(all="ignore"):
        colors = [
            Enclosure(span.widened(bound))
            for conversion, bound in zip(computation.conversions, bounds, strict=True)
            for span in _range_of(conversion)
        ]
        known = dict(zip(step.graph.inputs, colors, strict=True))
        own = Analysis(known, step.data)(step.graph.outputs[0]).error
    return rounded_up(sum(bounds) + float(np.max(own)))


def distance_bound(metric: str, bounds: Sequence[float], largest: float) -> float:
    """The same, for colours whose differences are known to be at most `largest`. The metric's
    roundings are a share of the difference, and any box of colours shows what share."""
    step = lower_stage(Stage(METRICS[metric], {}), Scheme(VECTOR_FLOATS))
    colors = [Enclosure(Interval(np.full(1, side), np.full(1, side + 1))) for side in (2.0, 0.0)]
    known = dict(zip(step.graph.inputs, np.repeat(np.array(colors), 3), strict=True))
    own = Analysis(known, step.data)(step.graph.outputs[0]).relative.at(2 * largest)
    return rounded_up(sum(bounds) + float(np.max(own)))


def _range_of(conversion: Conversion) -> list[Interval]:
    """Encloses each channel of the result, for a conversion from RGB."""
    (domain,) = domains_of(conversion)
    spans = [Interval(*ends) for ends in zip(*first_boxes(domain, conversion), strict=True)]
    for stage in route(conversion).stages:
        part = planes_of(stage)
        spans[part] = spans_of(trace(stage.formula), spans[part], stage.data)[:3]
    return [Interval(np.min(span.low)[None], np.max(span.high)[None]) for span in spans]
