"""A computation on tensors as a tape: steps that read and write numbered values of one pixel.

The C core, the CUDA kernels and PyTorch's own operations all run the same tapes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from mact_cli.color.difference import METRICS
from mact_cli.color.rgb import MatrixSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.greys import METRICS_WITH_CHROMA, along_hue, off_grey
from mact_cli.engine.lowering.gradients import plain_step, values_only
from mact_cli.engine.lowering.machine import Arithmetic
from mact_cli.engine.lowering.scheme import Step
from mact_cli.engine.route import route
from mact_cli.engine.stage import Stage, planes_of
from mact_cli.errors import MactError
from mact_cli.graph.nodes import Formula

Values = tuple[int, ...]  # the numbers by which a tape knows some values


@dataclass(frozen=True, eq=False)
class Computation:
    """One conversion, or one for each side of a metric. Caches know it by its identity."""

    conversions: tuple[Conversion, ...]
    metric: str | None = None

    @property
    def metric_stage(self) -> Stage:
        return Stage(METRICS[str(self.metric)], {})

    @property
    def is_double(self) -> bool:
        return any("float64" in (each.dtype, each.out_dtype) for each in self.conversions)


class Entry(NamedTuple):
    step: Step
    arithmetic: Arithmetic
    reads: Values
    writes: Values
    back: bool = False  # the step is its stage's pullback


class Tape(NamedTuple):
    inputs: tuple[Values, ...]  # the channels of each array that it reads
    entries: tuple[Entry, ...]
    targets: tuple[Values, ...]  # and of each that it writes


def check_supported(*specs: ColorSpec) -> None:
    """Refuses CMYK and table profiles, which a tape cannot compute."""
    for spec in specs:
        space = SPACES[spec.space]
        if len(space.channels) != 3:
            raise MactError(
                f"{spec.space} has {len(space.channels)} channels, and tensors and CuPy arrays "
                "take spaces of three; give mact.convert a NumPy array"
            )
        if not space.colorimetric and not isinstance(spec.device, MatrixSpace):
            raise MactError(
                f"the profile {spec.device.title} is made of tables, and tensors and CuPy arrays "
                "need one with a matrix; give mact.convert a NumPy array"
            )


class _Recorder:
    def __init__(self) -> None:
        self.numbers = count()
        self.entries: list[Entry] = []

    def new(self, how_many: int) -> Values:
        return tuple(next(self.numbers) for _ in range(how_many))

    def run(self, step: Step, arithmetic: Arithmetic, reads: Values, back: bool = False) -> Values:
        step = step._replace(graph=values_only(step.graph))
        writes = self.new(len(step.graph.outputs))
        self.entries.append(Entry(step, arithmetic, reads, writes, back))
        return writes

    def through(self, steps: Sequence[Step], arithmetic: Arithmetic, first: Values) -> list[Values]:
        """The colour before each step, and after the last."""
        colors = [first]
        for step in steps:
            color, part = list(colors[-1]), planes_of(step.stage)
            color[part] = self.run(step, arithmetic, colors[-1][part])
            colors.append(tuple(color))
        return colors

    def tape(self, inputs: Sequence[Values], targets: Sequence[Values]) -> Tape:
        """What was recorded, without the steps that no target needs."""
        needed, kept = {value for target in targets for value in target}, []
        for entry in reversed(self.entries):
            if not needed.isdisjoint(entry.writes):
                needed.update(entry.reads)
                kept.append(entry)
        return Tape(tuple(inputs), tuple(reversed(kept)), tuple(targets))


def _ordered(color: Values, is_bgr: bool) -> Values:
    return color[::-1] if is_bgr else color


def forward_tape(
    computation: Computation,
    routes: Sequence[tuple[Sequence[Step], Arithmetic]],
    arithmetic: Arithmetic,
) -> Tape:
    """`routes` has the steps of each conversion, and `arithmetic` is the metric's."""
    recorder, inputs, result = _Recorder(), [], tuple[int, ...]()
    for conversion, (steps, own) in zip(computation.conversions, routes, strict=True):
        inputs.append(color := recorder.new(3))
        last = recorder.through(steps, own, _ordered(color, conversion.reads_bgr))[-1]
        result += _ordered(last, conversion.writes_bgr)
    if computation.metric:
        result = recorder.run(plain_step(computation.metric_stage, arithmetic), arithmetic, result)
    return recorder.tape(inputs, [result])


def backward_tape(computation: Computation, arithmetic: Arithmetic, wanted: Sequence[bool]) -> Tape:
    """From the inputs and the result's gradient to the gradients of the inputs that are wanted."""
    recorder, conversions = _Recorder(), computation.conversions
    inputs = [recorder.new(3) for _ in conversions]
    given = recorder.new(1 if computation.metric else 3)
    routes = [route(conversion).stages for conversion in conversions]
    colors = [
        recorder.through(
            [plain_step(stage, arithmetic) for stage in stages],
            arithmetic,
            _ordered(color, conversion.reads_bgr),
        )
        for color, conversion, stages in zip(inputs, conversions, routes, strict=True)
    ]
    if computation.metric:
        pulls = _metric_pulls(recorder, computation, arithmetic, [c[-1] for c in colors], given)
    else:
        pulls = _ordered(given, conversions[0].writes_bgr)
    targets = []
    for side in (side for side, is_wanted in enumerate(wanted) if is_wanted):
        pull = list(pulls[3 * side : 3 * side + 3])
        for stage, color in reversed(list(zip(routes[side], colors[side], strict=False))):
            part, step = planes_of(stage), plain_step(stage, arithmetic, back=True)
            pull[part] = recorder.run(step, arithmetic, (*color[part], *pull[part]), back=True)
        targets.append(_ordered(tuple(pull), conversions[side].reads_bgr))
    return recorder.tape([*inputs, given], targets)


def _metric_pulls(
    recorder: _Recorder,
    computation: Computation,
    arithmetic: Arithmetic,
    pair: list[Values],
    given: Values,
) -> Values:
    """The gradients of both colours' channels, from that of their difference."""

    def run(formula: Formula, reads: Values, back: bool = False) -> Values:
        step = plain_step(Stage(formula, {}), arithmetic, back)
        return recorder.run(step, arithmetic, reads, back)

    (first, second), metric = pair, computation.metric_stage.formula
    if computation.metric not in METRICS_WITH_CHROMA:
        return run(metric, first + second + given, back=True)
    ours, theirs = first[1:] + second[1:], second[1:] + first[1:]
    moved = first[:1] + run(off_grey, ours) + second[:1] + run(off_grey, theirs)
    pulls = run(metric, moved + given, back=True)
    on_first, on_second = run(along_hue, ours + pulls[1:3]), run(along_hue, theirs + pulls[4:])
    return pulls[:1] + on_first + pulls[3:4] + on_second
