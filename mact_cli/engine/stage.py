"""A stage: one formula of a route, with the values of its keywords."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from mact_cli.color import links
from mact_cli.color.arrays import Colors
from mact_cli.color.curves import Curve
from mact_cli.color.hdr import PQ_PEAK
from mact_cli.color.spaces.space import Transform
from mact_cli.color.whites import White
from mact_cli.engine.conversion import RELATIVE, ColorSpec, Connection
from mact_cli.graph.nodes import Formula

Item = TypeVar("Item")


class Stage(NamedTuple):
    formula: Formula
    data: Mapping[str, Any]  # the values of its keywords, and any samples or grid
    plane: int | None = None  # the channel, for a formula of one value
    decodes: bool = False  # it reads the input itself, so for integers a table can replace it
    curve: Curve | None = None
    full_scale: float = 1.0  # the curve's input that stands for 1
    reads_alpha: bool = False  # the formula's last input is the stored alpha
    reads_gains: bool = False  # its last three are a gain map's values, on 0…1
    # The rest tell the proof what the stage's exact results are (see bounds/exact_values.py).
    matrix: Colors | None = None  # that it applies
    undoes: Transform | None = None  # the transform of the input's space whose inverse it is
    toward: ColorSpec | None = None  # whose linear values its matrix gives, from the input's
    passes_last: bool = False  # a value after the colours waits for a later stage


def planes_of(stage: Stage) -> slice:
    """The channels that a stage reads and writes."""
    if stage.plane is None:
        return slice(-1 if stage.passes_last else None)
    return slice(stage.plane, stage.plane + 1)


def inputs_of(
    stage: Stage, planes: list[Item], alpha: Item, gains: Sequence[Item] = ()
) -> list[Item]:
    return planes[planes_of(stage)] + [alpha] * stage.reads_alpha + [*gains] * stage.reads_gains


def curve_stage(curve: Curve, plane: int, full_scale: float = 1.0, decodes: bool = False) -> Stage:
    return Stage(curve.formula, curve.data(full_scale), plane, decodes, curve, full_scale)


def transform_stage(
    formula: Formula, white: White, full_scale: float = 1.0, connection: Connection = RELATIVE
) -> Stage:
    data = {"xn": white[0], "zn": white[2], "full_scale": full_scale}
    if "peak" in formula.__code__.co_varnames:
        data["peak"] = PQ_PEAK / connection.reference_white
    return Stage(formula, data)


def rescaling_stages(
    factors: Sequence[float], shifts: Sequence[float], decodes: bool = False
) -> list[Stage]:
    lines = enumerate(zip(factors, shifts, strict=True))
    return [Stage(links.rescale, {"factor": a, "shift": b}, c, decodes) for c, (a, b) in lines]
