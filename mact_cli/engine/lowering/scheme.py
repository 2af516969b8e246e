"""A scheme is one way to compute a route: its arithmetic, and the fit for each costly function."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from mact_cli.color import links
from mact_cli.color.curves import PowerCurve
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.fits.piecewise import Piecewise
from mact_cli.engine.fits.rational import Rational
from mact_cli.engine.fits.shipped import FITTED_CURVES, KernelFit, curve_fit, default_fit
from mact_cli.engine.lowering.machine import (
    SCALAR_DOUBLES,
    SHADER_FLOATS,
    VECTOR_DOUBLES,
    VECTOR_FLOATS,
    Arithmetic,
    Shapes,
    fit_names,
    machine_graph,
)
from mact_cli.engine.lowering.numbers import slots
from mact_cli.engine.stage import Stage
from mact_cli.graph.nodes import Graph, Node
from mact_cli.graph.precision import PRECISIONS, Precision

DEFAULT_FITS = (
    "atan",
    "hue_atan",
    "sine_to_60",
    "pq_shortfall",
    "pq_octaves",
    "tone_signal",
    "tone_octaves",
)
# A tone curve's fit takes the samples unscaled, with their full scale folded into its
# coefficients. One outside this range could overflow them.
FOLDABLE_SCALES = (1e-3, 1e5)


class Scheme(NamedTuple):
    arithmetic: Arithmetic
    fused: bool = False  # the processor rounds a multiply and an add once
    grade: int = 0  # 0 for the quickest default fits, and 1 for more accurate ones
    piecewise: bool = False  # tone curves are fitted in pieces, whose tables stay in registers
    chosen: tuple[tuple[str, Rational], ...] = ()  # the fits that --degree or a file asks for

    @property
    def name(self) -> str:
        """As the table of bounds names it. The chosen fits are not part of the name."""
        traits = ["fused"] * self.fused + ["pieces"] * self.piecewise + ["closer"] * self.grade
        return "+".join([self.arithmetic.name, *traits])

    def fits_for(self, stage: Stage) -> dict[str, KernelFit]:
        names = fit_names(stage.formula)
        fits: dict[str, KernelFit] = {}
        curve, doubles = stage.curve, self.arithmetic == VECTOR_DOUBLES
        if doubles and "atan" in names:
            fits["atan"] = default_fit("atan_double", 0)
        if self.arithmetic == VECTOR_FLOATS:
            fits = {name: default_fit(name, self.grade) for name in DEFAULT_FITS if name in names}
        is_foldable = FOLDABLE_SCALES[0] < stage.full_scale < FOLDABLE_SCALES[1]
        if (
            self.arithmetic.vectors
            and is_foldable
            and isinstance(curve, PowerCurve)
            and curve in FITTED_CURVES
        ):
            fit = curve_fit(curve, self.grade, self.piecewise and not doubles, doubles)
            fits["curve"] = fit.for_input_on(stage.full_scale)
        unrolls = self.arithmetic == VECTOR_FLOATS
        return fits | {
            name: fit._replace(unrolled=fit.unrolled and unrolls)
            for name, fit in self.chosen
            if name in names
        }


EXACT_SCHEME = Scheme(SCALAR_DOUBLES)


class ExportScheme(Scheme):
    """The kernels' fits. But at grade 0 a shader leaves tone curves to the GPU's quick powers."""

    def fits_for(self, stage: Stage) -> dict[str, KernelFit]:
        fits = Scheme(VECTOR_FLOATS, grade=self.grade, chosen=self.chosen).fits_for(stage)
        if self.arithmetic == SHADER_FLOATS and not self.grade:
            fits.pop("curve", None)
        return fits


class ByHand(NamedTuple):
    """A step that has no graph: a hand-written kernel's name and data, and the same for NumPy."""

    kernel: str
    numbers: list[float]
    table: Any
    with_numpy: Callable[[Any], tuple[Any, Any]]  # also flags the pixels that it clips


class Step(NamedTuple):
    """A stage with the machine graph that computes it."""

    stage: Stage
    graph: Graph
    data: Mapping[str, Any]  # the stage's parameters, and its fits
    shapes: Shapes
    looked_up: bool = False  # NumPy computes it beforehand, for every code of the input
    by_hand: ByHand | None = None

    @property
    def kernel(self) -> str:
        shapes = dict.fromkeys(str(shape) for _, shape in self.shapes)
        return "_".join([self.stage.formula.__name__, *shapes])


def lower_stage(stage: Stage, scheme: Scheme) -> Step:
    fits = scheme.fits_for(stage)

    def shapes_of(names: Any) -> Shapes:
        return tuple((name, fits[name].shape) for name in sorted(fits) if name in names)

    # A function inside one that is fitted needs no fit of its own.
    graph = machine_graph(stage.formula, scheme.arithmetic, shapes_of(fits))
    shapes = shapes_of(slots(graph)[0])
    graph = machine_graph(stage.formula, scheme.arithmetic, shapes)
    return Step(stage, graph, {**stage.data, **fits}, shapes)


def lower_route(
    conversion: Conversion, stages: list[Stage], scheme: Scheme, is_whole: bool = True
) -> list[Step]:
    """Integers are decoded by a table, except where computing 16-bit curves is quicker."""
    if is_whole:
        stages = [*stages, *_range_keepers(conversion, scheme.arithmetic.precision)]
    steps = [lower_stage(stage, scheme) for stage in stages]
    if not (conversion.dtype.startswith("uint") and stages and stages[0].decodes):
        return steps
    count = sum(stage.decodes for stage in stages)
    in_pieces = all(isinstance(step.data.get("curve"), Piecewise) for step in steps[:count])
    if conversion.dtype == "uint16" and in_pieces:
        return steps
    return [_looked_up(stage, scheme) for stage in stages[:count]] + steps[count:]


def _range_keepers(conversion: Conversion, working: Precision) -> Iterator[Stage]:
    """Stages to keep a hue below a full turn, and an angle in range, in a shorter float."""
    stored = PRECISIONS.get(conversion.out_dtype, working)
    for plane, channel in enumerate(SPACES[conversion.target.space].channels):
        if stored.unit > working.unit and channel.kind in ("hue", "angle"):
            last = stored.rounded(math.nextafter(channel.high, 0), -1)
            halfway = (last + stored.rounded(channel.high, 1)) / 2
            limit, instead = (halfway, 0.0) if channel.kind == "hue" else (last, last)
            if limit < channel.high:
                yield Stage(links.keep_in_range, {"limit": limit, "instead": instead}, plane)


def _looked_up(stage: Stage, scheme: Scheme) -> Step:
    inputs, (value,) = machine_graph(stage.formula, SCALAR_DOUBLES)
    entry = Node("round", value, detail=scheme.arithmetic.precision)
    return Step(stage, Graph(inputs, (entry,)), stage.data, (), looked_up=True)
