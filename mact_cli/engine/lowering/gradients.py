"""The steps of a backward pass, which computes gradients.

It runs each formula again, and then its pullback, which carries a gradient back through it.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product

from mact_cli.color import links
from mact_cli.color.curves import PowerCurve, SampledCurve
from mact_cli.color.difference import METRICS
from mact_cli.color.hdr import system_gamma
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.tone_mapping import TONE_MAPS
from mact_cli.engine.fits.shipped import default_fit
from mact_cli.engine.greys import along_hue, off_grey
from mact_cli.engine.lowering.machine import Arithmetic, Shapes, fit_names, lower
from mact_cli.engine.lowering.scheme import DEFAULT_FITS, Step
from mact_cli.engine.stage import Stage
from mact_cli.graph.gradient import pullback
from mact_cli.graph.nodes import Formula, Graph, trace

CLOSER = 1  # gradients use the more accurate of the two grades of fits


def values_only(graph: Graph) -> Graph:
    """The graph without the outputs that only say which pixels were clipped."""
    return Graph(graph.inputs, graph.outputs[: graph.value_count])


@cache
def _machine_graph(formula: Formula, arithmetic: Arithmetic, shapes: Shapes, back: int) -> Graph:
    graph = values_only(trace(formula))
    for _ in range(back):
        graph = pullback(graph)
    return lower(graph, arithmetic, shapes)


def plain_step(stage: Stage, arithmetic: Arithmetic, back: int = 0) -> Step:
    """The stage, pulled back so many times. No tone curve is fitted, so one kernel serves any."""
    names = [name for name in DEFAULT_FITS if name in fit_names(stage.formula)]
    fits = {name: default_fit(name, CLOSER) for name in names if arithmetic.vectors}
    shapes = tuple((name, fit.shape) for name, fit in fits.items())
    graph = _machine_graph(stage.formula, arithmetic, shapes, back)
    return Step(stage, graph, {**stage.data, **fits}, shapes)


def kernel_name(formula: Formula, back: bool) -> str:
    return formula.__name__ + "_pullback" * back


def _stage_formulas() -> Iterator[Formula]:
    """The formulas of every route that has neither inks nor a profile's tables."""
    yield from (links.mix, links.multiply_out, links.rescale, links.clip_negatives, system_gamma)
    yield from (formula for formula, _ in TONE_MAPS.values())
    for space in SPACES.values():
        if len(space.channels) == 3:
            yield from (formula for each in space.transforms for formula in each[:2])
    yield from (PowerCurve.formula, SampledCurve.formula)
    for device in NAMED_SPACES.values():
        yield from (each.formula for curve in device.curves for each in (curve, curve.inverse()))


def backward_catalogue() -> list[tuple[Formula, bool]]:
    """The kernels of backward passes: each one's formula, and whether it is the pullback."""
    stages = product(dict.fromkeys(_stage_formulas()), (False, True))
    # Nothing follows a metric, so no backward pass needs its value.
    metrics = ((formula, True) for formula in METRICS.values())
    return [*stages, *metrics, (off_grey, False), (along_hue, False)]
