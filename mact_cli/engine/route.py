"""The stages from stored samples to a result: decoding, any edits, the target, any background.

From one space to another, they go back to linear light, through one matrix, and on again.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mact_cli.color import links
from mact_cli.color.arrays import Colors, join
from mact_cli.color.curves import LINEAR, Curves
from mact_cli.color.hdr import system_gamma, system_gamma_data
from mact_cli.color.rgb import SRGB, MatrixSpace, TableSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Transform
from mact_cli.color.whites import D50, White, adaptation
from mact_cli.engine.conversion import (
    OPENCV_LAB,
    RELATIVE,
    ColorSpec,
    Connection,
    Conversion,
    Edit,
    device_spec,
)
from mact_cli.engine.ends import after_decoding, background_stages, closing_stages, decoding_stages
from mact_cli.engine.looks import after_look, look_in
from mact_cli.engine.stage import (
    Stage,
    curve_stage,
    inputs_of,
    planes_of,
    rescaling_stages,
    transform_stage,
)
from mact_cli.errors import MactError
from mact_cli.graph.nodes import trace
from mact_cli.graph.numeric import evaluate
from mact_cli.options import opt

# Between spaces that share a primary, a matrix has exact zeros. Solving for it leaves this noise.
MATRIX_NOISE = 1e-14
# The two connection spaces of ICC profiles, which their tables lead to and start from. The second
# is XYZ divided by D50's, and is written as a linear RGB space whose primaries are X, Y and Z.
PROFILE_LAB = ColorSpec("lab", D50)
PROFILE_XYZ = ColorSpec(
    "rgb", device=MatrixSpace("xyz", (LINEAR,) * 3, tuple(map(tuple, np.diag(D50).tolist())), D50)
)


class Route(NamedTuple):
    stages: list[Stage]
    # Work for which there is no kernel, on arrays of shape (pixels, channels). Before the stages it
    # is Little CMS, or CMYK that has no profile. After them it is Little CMS.
    # Each also takes the stored alpha.
    before: Callable[[Colors, Colors | None], Colors] | None = None
    after: Callable[[Colors, Colors | None], Colors] | None = None
    bounded: bool = True  # false if Little CMS has a part in it
    decoding: int = 0  # how many of the stages decode the samples

    def apply(self, colors: Colors, alpha: Colors | None = None) -> Colors:
        """Converts by the float64 formulas, with no fits."""
        colors = self.before(colors, alpha) if self.before else colors
        planes = list(np.moveaxis(colors, -1, 0))
        for stage in self.stages:
            graph = trace(stage.formula)
            found = evaluate(graph, inputs_of(stage, planes, alpha), stage.data)
            planes[planes_of(stage)] = found[: graph.value_count]
        return self.after(join(*planes), alpha) if self.after else join(*planes)


def reference_route(
    from_spec: ColorSpec,
    target: ColorSpec,
    connection: Connection = RELATIVE,
    edits: tuple[Edit, ...] = (),
) -> Route:
    """The route for float64 values on 0…1."""
    plain = Conversion(from_spec, target, dtype="float64", full_scale=1.0)
    return route(replace(plain, connection=connection, edits=edits))


def without_tables(spec: ColorSpec) -> ColorSpec:
    """The same spec, with sRGB in place of a table profile."""
    return spec._replace(device=SRGB) if isinstance(spec.device, TableSpace) else spec


def measuring_ends(spec: ColorSpec) -> tuple[ColorSpec, ColorSpec]:
    """The two specs that take this space's values to where their errors are measured."""
    plain = without_tables(spec)
    return plain, plain._replace(space=SPACES[spec.space].measured_in)


def basis_matrix(from_spec: ColorSpec, target: ColorSpec) -> Colors:
    """From the linear values that one spec starts from to those of another."""
    (to_xyz, from_white), (from_xyz, target_white) = _basis(from_spec), _basis(target)
    matrix = np.linalg.solve(from_xyz, adaptation(from_white, target_white) @ to_xyz)
    whole = matrix.round() + 0.0
    return np.where(np.abs(matrix - whole) < MATRIX_NOISE, whole, matrix)


def _basis(spec: ColorSpec) -> tuple[Colors, White]:
    """The matrix from a spec's linear values to XYZ, and the white of that XYZ."""
    if basis := SPACES[spec.space].basis:
        return np.linalg.inv(basis(spec.white)), spec.white
    assert isinstance(spec.device, MatrixSpace)
    return spec.device.matrix, spec.device.white


def _is_balanced(spec: ColorSpec) -> bool:
    """Whether its linear values of 1, 1, 1 are its white."""
    return SPACES[spec.space].colorimetric or getattr(spec.device, "is_balanced", True)


def _share_a_start(from_spec: ColorSpec, target: ColorSpec) -> bool:
    """Whether both spaces' transforms start from the same values, so that no matrix is needed."""
    first, second = SPACES[from_spec.space].basis, SPACES[target.space].basis
    if first and second:
        return from_spec.white == target.white and first is second
    return first is second and from_spec.device == target.device


def _plain_cmyk(inks: Colors) -> Colors:
    return join(*links.rgb_from_inks(*np.moveaxis(inks, -1, 0)))


def route(conversion: Conversion) -> Route:
    return _Router(conversion).route


def is_table(spec: ColorSpec) -> bool:
    return not SPACES[spec.space].colorimetric and isinstance(spec.device, TableSpace)


def starts_in_grid(conversion: Conversion) -> bool:
    """Whether any RGB on its way comes from a table, whose error does not shrink toward black."""
    from_spec, edits = conversion.from_spec, conversion.edits
    return from_spec.is_a_press or bool(look_in(edits) or (edits and is_table(from_spec)))


class _Router:
    """Builds a route, by adding stages from the first spec toward the target."""

    def __init__(self, conversion: Conversion) -> None:
        self.connection = conversion.connection
        stages = decoding_stages(conversion)
        self.route = Route(stages, decoding=len(stages))
        self.conversion = conversion = after_decoding(conversion)
        self.full_scale = conversion.full_scale  # until a stage takes the samples to 0…1
        # After a table or a scaling, the proof cannot get the values straight from the input's.
        self.has_left_start = False
        from_spec, target = conversion.from_spec, conversion.target
        edits, look = conversion.edits, look_in(conversion.edits)
        if from_spec.has_plain_inks and from_spec != target and not look:
            self._begin_in_python(_plain_cmyk)
            from_spec = from_spec._replace(space="rgb")
        if conversion.opencv and from_spec.space == "lab":
            lines = ((1 / scale, -zero / scale) for scale, zero in OPENCV_LAB)
            factors, shifts = zip(*lines, strict=True)
            self._add(*rescaling_stages(factors, shifts, decodes=True))
        self.route.stages.extend(background_stages(conversion, is_light=True))
        if look:
            codes = conversion.dtype.startswith("uint")
            self._add(*look.stages(self.full_scale, self._is_at_start, codes))
            from_spec, edits, self.has_left_start = after_look(from_spec, edits), edits[1:], True
        if is_table(from_spec) and (edits or not _share_a_start(from_spec, target)):
            self._undo(SPACES[from_spec.space].transforms, from_spec)
            from_spec = self._leave_table(from_spec)
        for edit in edits:
            self._go(from_spec, from_spec := edit.space(from_spec), scales=False)
            self._to_unit_range()
            self._add(*edit.stages())
            self.has_left_start = True
        if is_table(target) and not _share_a_start(from_spec, target):
            from_spec = self._enter_table(from_spec, target)
        self._go(from_spec, target, self.connection.scales and not is_table(target))
        self._to_unit_range()
        if self.connection.keeps_black and (edits or conversion.from_spec != target):
            self._keep_black()
        last, after = closing_stages(conversion), self.route.after
        if after:
            self.route = self.route._replace(after=lambda x, a: Route(last).apply(after(x, a), a))
        else:
            self.route.stages.extend(last)

    def _go(self, from_spec: ColorSpec, target: ColorSpec, scales: bool) -> None:
        """Undoes `from_spec`'s transforms and applies the target's, but for those they share.
        `scales` asks for the connection's gains and offsets in between."""
        back, forth = SPACES[from_spec.space].transforms, SPACES[target.space].transforms
        shared = _share_a_start(from_spec, target) and not scales
        while shared and back and forth and back[0] is forth[0]:
            back, forth = back[1:], forth[1:]
        self._undo(back, from_spec)
        if not shared:
            self._change_basis(from_spec, target, scales)
        may_be_negative = self.route.stages or not self.conversion.dtype.startswith("uint")
        if forth and not SPACES[target.space].colorimetric and may_be_negative:
            self.route.stages.append(Stage(links.clip_negatives, {}))
        for transform in forth:
            by_degree = transform.by_degree if self.conversion.method.degree else None
            formula = by_degree or transform.forward
            self._add(transform_stage(formula, target.white, self.full_scale, self.connection))

    def _add(self, *stages: Stage) -> None:
        self.route.stages.extend(stages)
        self.full_scale = 1.0

    @property
    def _is_at_start(self) -> bool:
        return not (self.route.stages or self.route.before)

    def _to_unit_range(self) -> None:
        if self.full_scale != 1:
            count = len(SPACES[self.conversion.from_spec.space].channels)
            self._add(*rescaling_stages([1 / self.full_scale] * count, [0.0] * count))

    def _undo(self, transforms: Sequence[Transform], from_spec: ColorSpec) -> None:
        for transform in reversed(transforms):
            stage = transform_stage(transform.inverse, from_spec.white, 1.0, self.connection)
            self._add(stage._replace(undoes=None if self.has_left_start else transform))

    def _change_basis(self, from_spec: ColorSpec, target: ColorSpec, scales: bool) -> None:
        if not SPACES[from_spec.space].colorimetric:
            if curves := self._curves(from_spec):
                first = self._is_at_start
                self._add(
                    *(curve_stage(c, k, self.full_scale, first) for k, c in enumerate(curves))
                )
            self._to_unit_range()
            self._system_gamma(from_spec, inverted=False)
        if scales:
            self._multiply(from_spec, PROFILE_XYZ)
            self._add(*rescaling_stages(self.connection.gains, self.connection.offsets))
            from_spec, self.has_left_start = PROFILE_XYZ, True
        self._multiply(from_spec, target)
        self._system_gamma(target, inverted=True)
        if not SPACES[target.space].colorimetric and (curves := self._curves(target)):
            self._add(*(curve_stage(c.inverse(), k) for k, c in enumerate(curves)))

    def _curves(self, spec: ColorSpec) -> Curves | None:
        """None if its values are linear light already."""
        assert isinstance(spec.device, MatrixSpace)
        if curve := spec.hdr(self.connection):
            return curve, curve, curve
        return None if spec.device.is_linear else spec.device.curves

    def _system_gamma(self, spec: ColorSpec, inverted: bool) -> None:
        if (curve := spec.hdr(self.connection)) and curve.is_hlg:
            shares = _basis(spec)[0][1]
            self._add(Stage(system_gamma, system_gamma_data(shares, curve.peak, inverted)))

    def _multiply(self, from_spec: ColorSpec, target: ColorSpec) -> None:
        matrix, toward = basis_matrix(from_spec, target), None if self.has_left_start else target
        if not (_is_balanced(from_spec) and _is_balanced(target)):
            weights = links.matrix_weights(matrix)
            self._add(Stage(links.multiply_out, weights, matrix=matrix, toward=toward))
        elif np.abs(matrix - np.eye(3)).max() > 1e-12:
            self._add(Stage(links.mix, links.mix_weights(matrix), matrix=matrix, toward=toward))

    def _keep_black(self) -> None:
        from mact_cli.engine.lone_black import keeping_black

        if not self.route.bounded:
            raise MactError(f"{opt.KEEP_BLACK} cannot pass a table of floats; leave it out")
        conversion, own = self.conversion, Connection(self.connection.intent)
        # Only the absolute intent's scaling counts: black point compensation changes lightness.
        start = self.connection._replace(keeps_black=False) if own.intent == "absolute" else own
        self.route.stages[self.route.decoding :] = keeping_black(
            self.route.stages[self.route.decoding :],
            conversion.full_scale,
            reference_route(conversion.from_spec, PROFILE_LAB, start, conversion.edits).apply,
            reference_route(conversion.target, PROFILE_LAB, own).apply,
        )

    def _begin_in_python(self, function: Callable[[Colors], Colors]) -> None:
        """Python's work must come before all kernels, so it takes over the stages so far too."""
        earlier, full_scale = Route(self.route.stages, self.route.before), self.full_scale
        self.route = Route([], lambda x, alpha: function(earlier.apply(x, alpha) / full_scale))
        self.full_scale = 1.0

    def _leave_table(self, from_spec: ColorSpec) -> ColorSpec:
        """Adds a profile's table from the device's values. Returns the spec of its output."""
        from mact_cli.engine.table_stages import Table

        table = Table(from_spec.device, self.connection.intent, to_device=False)
        if table.fallback:
            return ColorSpec("rgb", device=table.fallback)
        if table.little_cms:
            self._begin_in_python(table.little_cms)
            self.route = self.route._replace(bounded=False)
        else:
            codes = self.conversion.dtype.startswith("uint")
            self._add(*table.stages(self.full_scale, self._is_at_start, codes))
        self.has_left_start = True
        return PROFILE_LAB if table.is_lab else PROFILE_XYZ

    def _enter_table(self, from_spec: ColorSpec, target: ColorSpec) -> ColorSpec:
        """Adds the way to a profile's table, and that table. Returns the spec of its output."""
        from mact_cli.engine.table_stages import Table

        connection = self.connection
        table = Table(target.device, connection.intent, to_device=True)
        entry = PROFILE_LAB if table.is_lab else PROFILE_XYZ
        if table.fallback:
            entry = ColorSpec("rgb", device=table.fallback)
        self._go(from_spec, entry, connection.scales)
        self._to_unit_range()
        if little_cms := table.little_cms:
            self.route = self.route._replace(after=lambda lab, _: little_cms(lab), bounded=False)
        elif not table.fallback:
            self._add(*table.stages())
        return device_spec(target.device)
