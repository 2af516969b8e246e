"""Turns a table's elements into stages, in as few passes as give the same values."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from mact_cli.color import links
from mact_cli.color.arrays import Colors
from mact_cli.color.curves import LINEAR, PowerCurve
from mact_cli.color.icc import INTENTS, little_cms
from mact_cli.color.icc import elements as formulas
from mact_cli.color.icc.tables import Affine, CurveSet, Element, Nodes
from mact_cli.color.rgb import DeviceSpace, MatrixSpace, TableSpace
from mact_cli.engine.stage import Stage, curve_stage, rescaling_stages
from mact_cli.engine.table_ways import way_of
from mact_cli.graph.grid import Grid


class Table:
    """One direction of a table profile. Use `little_cms` if that is set, which is for a table of
    floats. Else use `fallback` if that is set, where there is no table. Else use `stages`."""

    def __init__(self, device: DeviceSpace, intent: str, to_device: bool) -> None:
        assert isinstance(device, TableSpace)
        self._key, way = (device, intent, to_device), way_of(device, intent, to_device)
        self.is_lab = way is None or device.profile[20:24] == b"Lab "
        self.fallback = way if isinstance(way, MatrixSpace) else None
        self.little_cms: Callable[[Colors], Colors] | None = None
        if way is None:
            there = partial(little_cms.device_from_lab, device.profile, device.channels)
            back = partial(little_cms.lab_from_device, device.profile)
            self.little_cms = partial(there if to_device else back, intent=INTENTS.index(intent))

    def stages(
        self, full_scale: float = 1.0, first: bool = False, codes: bool = False
    ) -> list[Stage]:
        """`full_scale` is the input that stands for 1. `first` says that no stage comes before
        these, and `codes` that the route's input is unsigned integers."""
        return _table_stages(*self._key, full_scale, first, codes)


@lru_cache(maxsize=8)  # a grid keeps what the proofs have learned about it
def _table_stages(
    device: TableSpace, intent: str, to_device: bool, full_scale: float, first: bool, codes: bool
) -> list[Stage]:
    way, count = way_of(device, intent, to_device), 3 if to_device else device.channels
    assert isinstance(way, list)
    return stages_of(way, count, full_scale, first, codes)


def stages_of(
    table: Sequence[Element], count: int, full_scale: float, first: bool, codes: bool
) -> list[Stage]:
    """`count` is that of the table's inputs. `Table.stages` explains the rest."""
    elements = _merged([_scaling([1 / full_scale] * count), *_spelled_out(table)])
    stages: list[Stage] = []
    # A diagonal matrix needs no stage of its own. It is folded into the samples or the grid before
    # it, or else waits here to be folded into the stages after it.
    waiting: Affine | None = None
    while elements:
        element = elements.pop(0)
        if isinstance(element, Affine) and element.is_diagonal:
            waiting = element
            continue
        after = None
        if elements and isinstance(elements[0], Affine) and _takes_in(element, elements[0]):
            after = elements[0]
            del elements[0]
        if isinstance(element, Affine):
            stages += _matrix_stages(element)
        elif isinstance(element, Nodes):
            stages += [*_rescalings(waiting, first and not stages), _grid_stage(element, after)]
        else:
            decodes = first and not stages
            stages += _curve_stages(element, waiting, after, decodes, codes and decodes)
        waiting = None
    return stages + _rescalings(waiting, first and not stages)


def _scaling(factors: Sequence[float]) -> Affine:
    return Affine(np.diag(np.array(factors, float)), np.zeros(len(factors)))


def _is_identity(curve: PowerCurve | Colors) -> bool:
    if isinstance(curve, PowerCurve):
        has_no_toe = curve.knee <= 0 or (curve.toe_slope, curve.toe_lift) == (1, 0)
        return has_no_toe and replace(curve, knee=0, toe_slope=0, toe_lift=0) == LINEAR
    return bool(np.abs(curve - np.linspace(0, 1, len(curve))).max() < 1e-15)


def _spelled_out(elements: Sequence[Element]) -> Iterator[Element]:
    """With each grid's scaling to positions, and without curves that change nothing."""
    for k, element in enumerate(elements):
        if isinstance(element, Nodes):
            yield _scaling([size - 1 for size in element.values.shape[:-1]])
        elif isinstance(element, CurveSet) and all(map(_is_identity, element.curves)):
            # Sampled curves clip their input. Beside a grid they can still go, since that clips
            # too. At the very end a clip stays, so that the grid's rounding cannot leave 0…1.
            beside = [*elements[k + 1 : k + 2], *elements[max(k - 1, 0) : k]]
            clips = not all(isinstance(curve, PowerCurve) for curve in element.curves)
            if k == len(elements) - 1 and any(isinstance(each, Nodes) for each in beside):
                element = CurveSet((np.array([0.0, 1.0]),) * len(element.curves))
            elif not clips or any(isinstance(each, Nodes) for each in beside):
                continue
        yield element


def _merged(elements: Sequence[Element]) -> list[Element]:
    """With neighbouring matrices multiplied into one."""
    found: list[Element] = []
    for element in elements:
        if found and isinstance(found[-1], Affine) and isinstance(element, Affine):
            found[-1] = found[-1].then(element)
        else:
            found.append(element)
    return found


def _takes_in(element: Element, following: Affine) -> bool:
    """Whether the matrix that follows can be applied beforehand, to the element's stored values."""
    if isinstance(element, CurveSet):
        is_sampled = not any(isinstance(curve, PowerCurve) for curve in element.curves)
        return is_sampled and following.is_diagonal
    return isinstance(element, Nodes)


def _rescalings(line: Affine | None, decodes: bool = False) -> list[Stage]:
    if line is None or ((line.matrix.diagonal() == 1).all() and not line.offset.any()):
        return []
    return rescaling_stages(line.matrix.diagonal().tolist(), line.offset.tolist(), decodes)


def _matrix_stages(element: Affine) -> list[Stage]:
    matrix, offset = element
    product = Stage(links.multiply_out, links.matrix_weights(matrix), matrix=matrix)
    return [product, *_rescalings(Affine(np.eye(3), offset))]


def _grid_stage(element: Nodes, after: Affine | None) -> Stage:
    values = element.values if after is None else element.values @ after.matrix.T + after.offset
    to_inks = values.shape[-1] == 4
    if values.ndim == 5:
        grid = Grid(np.ascontiguousarray(np.moveaxis(values, 0, 3)), "tetrahedral_linear")
        return Stage(formulas.ink_grid_to_inks if to_inks else formulas.ink_grid, {"nodes": grid})
    if element.is_over_lab:
        formula = formulas.lab_grid_to_inks if to_inks else formulas.lab_grid
        return Stage(formula, {"nodes": Grid(values, "trilinear")})
    cube = formulas.cube_grid_to_inks if to_inks else formulas.cube_grid
    return Stage(cube, {"nodes": Grid(values, "tetrahedral")})


def _curve_stages(
    element: CurveSet, before: Affine | None, after: Affine | None, decodes: bool, codes: bool
) -> list[Stage]:
    """A stage for each channel. A parametric curve needs a second one in front, which clips
    negative input, since `power_curve` would mirror it. Codes are never negative, and need none."""
    stages, powers = [], []
    for c, curve in enumerate(element.curves):
        factor, shift = (before.matrix[c, c], before.offset[c]) if before else (1.0, 0.0)
        line = {"factor": float(factor), "shift": float(shift)}
        if not isinstance(curve, PowerCurve):
            if after is None and _is_identity(curve):
                stages.append(Stage(links.rescale_within, line | {"top": 1.0}, c, decodes))
                continue
            samples = curve * after.matrix[c, c] + after.offset[c] if after else curve
            data = {name: number * (len(curve) - 1) for name, number in line.items()}
            grid = Grid(samples[:, None], "linear")
            stages.append(Stage(formulas.table_curve, data | {"nodes": grid}, c, decodes))
        elif _is_identity(curve):
            stages.append(Stage(links.rescale, line, c, decodes))
        elif codes:
            stages.append(curve_stage(curve, c, 1 / line["factor"], decodes))
        else:
            stages.append(Stage(links.rescale_within, line | {"top": links.NO_TOP}, c, decodes))
            powers.append(curve_stage(curve, c))
    return stages + powers
