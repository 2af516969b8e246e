"""The stages from one colour spec to another: back to linear light, one matrix, and on again."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mact_cli.color import links
from mact_cli.color.arrays import Colors, join
from mact_cli.color.curves import LINEAR, SRGB_CURVE, Curve
from mact_cli.color.rgb import SRGB, MatrixSpace, TableSpace
from mact_cli.color.spaces.lab import LAB
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Transform
from mact_cli.color.whites import D50, White, adaptation
from mact_cli.engine.conversion import OPENCV_LAB, ColorSpec, Conversion
from mact_cli.graph.nodes import Formula, trace
from mact_cli.graph.numeric import evaluate

SRGB_TOE_SLOPE = 1 / SRGB_CURVE.toe_slope
# Where two spaces share a primary, a matrix has zeros that solving for it leaves as noise.
MATRIX_NOISE = 1e-14


class Stage(NamedTuple):
    """A formula, and the values of its keywords."""

    formula: Formula
    data: Mapping[str, Any]
    plane: int | None = None  # the channel, for a formula of one value
    decodes: bool = False  # it is the first to see that channel, so a table can replace it
    curve: Curve | None = None
    maximum: float = 1.0  # the curve's input that stands for 1
    matrix: Colors | None = None
    undoes: Transform | None = None


class Route(NamedTuple):
    stages: list[Stage]
    # What only Python can do, on arrays of shape (pixels, channels): from inks or a table profile
    # before the stages, and to a table profile after them.
    before: Callable[[Colors], Colors] | None = None
    after: Callable[[Colors], Colors] | None = None
    bounded: bool = True

    def apply(self, colors: Colors) -> Colors:
        """By the float64 formulas."""
        colors = self.before(colors) if self.before else colors
        planes = list(np.moveaxis(colors, -1, 0))
        for stage in self.stages:
            part = planes_of(stage)
            planes[part] = evaluate(trace(stage.formula), planes[part], stage.data)[:3]
        return self.after(join(*planes)) if self.after else join(*planes)


def planes_of(stage: Stage) -> slice:
    return slice(3) if stage.plane is None else slice(stage.plane, stage.plane + 1)


def curve_stage(curve: Curve, plane: int, maximum: float = 1.0, decodes: bool = False) -> Stage:
    return Stage(curve.formula, curve.data(maximum), plane, decodes, curve, maximum)


def transform_stage(formula: Formula, white: White, maximum: float = 1.0) -> Stage:
    return Stage(formula, {"xn": white[0], "zn": white[2], "maximum": maximum})


def light_noise(conversion: Conversion) -> float:
    """What a trip to another space and back can leave in linear light: by the default's fits,
    and ten times that through a 16-bit file. Clipping so little is not worth a warning."""
    return 1.5e-4 if conversion.from_codes else 1.5e-5


def reference_route(source: ColorSpec, target: ColorSpec) -> Route:
    return route(Conversion(source, target, dtype="float64", maximum=1.0))


def with_formulas(spec: ColorSpec) -> ColorSpec:
    """The same, with sRGB standing in for a profile that has no formula."""
    return spec._replace(device=SRGB) if isinstance(spec.device, TableSpace) else spec


def measuring_route(spec: ColorSpec) -> tuple[ColorSpec, ColorSpec]:
    """The ends of the way to the space in which this one's errors are measured."""
    plain = with_formulas(spec)
    return plain, plain._replace(space=SPACES[spec.space].measured_in)


def basis_matrix(source: ColorSpec, target: ColorSpec) -> Colors:
    """From the linear values that one spec starts from to those of another."""
    (to_xyz, source_white), (from_xyz, target_white) = _basis(source), _basis(target)
    return denoised(np.linalg.solve(from_xyz, adaptation(source_white, target_white) @ to_xyz))


def denoised(matrix: Colors) -> Colors:
    whole = matrix.round() + 0.0
    return np.where(np.abs(matrix - whole) < MATRIX_NOISE, whole, matrix)


def _basis(spec: ColorSpec) -> tuple[Colors, White]:
    """The matrix from a spec's linear values to XYZ, and the white of that XYZ."""
    if basis := SPACES[spec.space].basis:
        return np.linalg.inv(basis(spec.white)), spec.white
    if isinstance(spec.device, MatrixSpace):
        return spec.device.matrix, spec.device.white
    return np.diag(D50), D50


def _is_balanced(spec: ColorSpec) -> bool:
    """Whether its linear values of 1, 1, 1 are its white."""
    return SPACES[spec.space].colorimetric or getattr(spec.device, "is_balanced", True)


def _share_a_start(source: ColorSpec, target: ColorSpec) -> bool:
    first, second = SPACES[source.space].basis, SPACES[target.space].basis
    if first and second:
        return source.white == target.white and first is second
    return first is second and source.device == target.device


def _plain_cmyk(inks: Colors) -> Colors:
    return join(*links.rgb_from_inks(*np.moveaxis(inks, -1, 0)))


def route(conversion: Conversion) -> Route:
    return _Router(conversion).route


class _Router:
    def __init__(self, conversion: Conversion) -> None:
        self.route = Route([])
        self.maximum = conversion.maximum  # until a stage takes the samples to 0…1
        source, target = conversion.source, conversion.target
        if source.space == "cmyk":
            source = self._leave_cmyk(source)
        if conversion.opencv and source.space == "lab":
            self._rescale([(1 / scale, -zero / scale) for scale, zero in OPENCV_LAB], True)
        back, forth = SPACES[source.space].transforms, SPACES[target.space].transforms
        shared = _share_a_start(source, target)
        while shared and back and forth and back[0] is forth[0]:
            back, forth = back[1:], forth[1:]

        for transform in reversed(back):
            self._add(transform_stage(transform.inverse, source.white)._replace(undoes=transform))
        if not shared:
            self._change_basis(source, target)
        may_be_negative = self.route.stages or not conversion.dtype.startswith("uint")
        if forth and not SPACES[target.space].colorimetric and may_be_negative:
            noise = SRGB_TOE_SLOPE * light_noise(conversion) if self.route.stages else 0.0
            self.route.stages.append(Stage(links.clip_negatives, {"noise": noise}))
        for transform in forth:
            by_degree = transform.by_degree if conversion.method.degree else None
            self._add(transform_stage(by_degree or transform.forward, target.white, self.maximum))
        self._to_unit_range()

    def _add(self, *stages: Stage) -> None:
        self.route.stages.extend(stages)
        self.maximum = 1.0

    def _rescale(self, lines: list[tuple[float, float]], decodes: bool = False) -> None:
        keywords = ({"factor": factor, "shift": shift} for factor, shift in lines)
        self._add(*(Stage(links.rescale, data, c, decodes) for c, data in enumerate(keywords)))

    def _to_unit_range(self) -> None:
        if self.maximum != 1:
            self._rescale([(1 / self.maximum, 0.0)] * 3)

    def _begin_in_python(self, function: Callable[[Colors], Colors], bounded: bool) -> None:
        maximum, self.maximum = self.maximum, 1.0
        self.route = self.route._replace(before=lambda x: function(x / maximum), bounded=bounded)

    def _leave_cmyk(self, source: ColorSpec) -> ColorSpec:
        if isinstance(source.device, TableSpace) and source.device.channels == 4:
            self._leave_by_table(source.device)
            return ColorSpec("lab", D50)
        self._begin_in_python(_plain_cmyk, bounded=True)
        return source._replace(space="rgb")

    def _leave_by_table(self, device: TableSpace) -> None:
        from mact_cli.color.icc.little_cms import lab_from_device

        # Inks by the plain formula may come first, and the profile takes over from their RGB.
        earlier = self.route.before or np.asarray
        self._begin_in_python(lambda x: lab_from_device(device.profile, earlier(x)), bounded=False)

    def _change_basis(self, source: ColorSpec, target: ColorSpec) -> None:
        if not SPACES[source.space].colorimetric:
            self._decode(source)
        matrix = basis_matrix(source, target)
        if not (_is_balanced(source) and _is_balanced(target)):
            self._add(Stage(links.multiply_out, links.matrix_weights(matrix), matrix=matrix))
        elif np.abs(matrix - np.eye(3)).max() > 1e-12:
            self._add(Stage(links.mix, links.mix_weights(matrix), matrix=matrix))
        if not SPACES[target.space].colorimetric:
            self._encode(target)

    def _decode(self, source: ColorSpec) -> None:
        if isinstance(source.device, TableSpace):
            if self.route.stages:  # HSI and the like come back to the profile's values first
                self._begin_in_python(Route(self.route.stages[:]).apply, bounded=False)
                self.route.stages.clear()
            self._leave_by_table(source.device)
            self._add(transform_stage(LAB.inverse, D50))
        elif set(source.device.curves) != {LINEAR}:
            curves, first = source.device.curves, not (self.route.stages or self.route.before)
            self._add(*(curve_stage(c, k, self.maximum, first) for k, c in enumerate(curves)))
        self._to_unit_range()

    def _encode(self, target: ColorSpec) -> None:
        if isinstance(target.device, TableSpace):
            from mact_cli.color.icc.little_cms import rgb_from_lab

            self._add(transform_stage(LAB.forward, D50))
            to_device = partial(rgb_from_lab, target.device.profile)
            self.route = self.route._replace(after=to_device, bounded=False)
        elif set(target.device.curves) != {LINEAR}:
            self._add(*(curve_stage(c.inverse(), k) for k, c in enumerate(target.device.curves)))
