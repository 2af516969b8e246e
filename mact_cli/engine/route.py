"""The steps from one encoding to another: back to linear light, one matrix, and on again."""

from dataclasses import replace
from functools import partial

import numpy as np

from mact_cli.color import little_cms
from mact_cli.color.arrays import Colors
from mact_cli.color.curves import LINEAR, SRGB_CURVE
from mact_cli.color.rgb import SRGB, MatrixSpace, TableSpace
from mact_cli.color.whites import D50, White, adaptation
from mact_cli.engine.curve_steps import decode_step, encode_step
from mact_cli.engine.elementary import Scheme
from mact_cli.engine.request import Conversion, Encoding
from mact_cli.engine.spaces import LAB, SPACES, Kernel
from mact_cli.engine.steps import Step, clip_step, kernel_step, scale_step

SRGB_TOE_SLOPE = 1 / SRGB_CURVE.toe_slope


def light_noise(conversion: Conversion) -> float:
    """What a trip to another space and back can leave in linear light: by the default's fits,
    and ten times that through a 16-bit file. Clipping so little is not worth a warning."""
    through_codes = conversion.narrowed and conversion.source.space not in ("rgb", "cmyk")
    return 1.5e-4 if through_codes else 1.5e-5


def route(conversion: Conversion, scheme: Scheme) -> list[Step]:
    return _Route(conversion, scheme).steps


def reference_route(source: Encoding, target: Encoding) -> list[Step]:
    """For the float64 formulas alone."""
    conversion = Conversion(source, target, dtype="float64", maximum=1.0)
    return route(conversion, Scheme(exact=True))


def measured_encoding(encoding: Encoding) -> Encoding:
    """The encoding in which this one's errors are measured."""
    return replace(encoding, space=SPACES[encoding.space].measured_in or encoding.space)


def with_formulas(encoding: Encoding) -> Encoding:
    """The same, with sRGB standing in for a profile that has no formula."""
    return replace(encoding, device=SRGB) if isinstance(encoding.device, TableSpace) else encoding


def _basis(encoding: Encoding) -> tuple[Colors, White]:
    """The matrix from an encoding's linear values to XYZ, and the white of that XYZ."""
    space, device = SPACES[encoding.space], encoding.device
    if space.cones is not None:
        return np.linalg.inv(space.cones), encoding.white
    if space.colorimetric:
        return np.diag(encoding.white), encoding.white
    if isinstance(device, MatrixSpace):
        return device.matrix, device.white
    return np.diag(D50), D50


def _share_a_start(source: Encoding, target: Encoding) -> bool:
    first, second = SPACES[source.space], SPACES[target.space]
    if first.colorimetric and second.colorimetric:
        return source.white == target.white and first.cones is second.cones
    return first.colorimetric == second.colorimetric and source.device == target.device


def _plain_cmyk(inks: Colors) -> Colors:
    rgb: Colors = (1 - inks[..., :3]) * (1 - inks[..., 3:])
    return rgb


class _Route:
    def __init__(self, conversion: Conversion, scheme: Scheme) -> None:
        self.scheme = scheme
        self.steps: list[Step] = []
        self.dtype, self.maximum = conversion.dtype, conversion.maximum
        self.matrix: Colors | None = None
        source, target = conversion.source, conversion.target
        if source.space == "cmyk":
            source = self._leave_cmyk(source)
        back, forth = SPACES[source.space].transforms, SPACES[target.space].transforms
        shared = _share_a_start(source, target)
        while shared and back and forth and back[0] is forth[0]:
            back, forth = back[1:], forth[1:]

        for transform in reversed(back):
            self._add_kernel(transform.inverse, source.white)
        if not shared:
            self._change_basis(source, target)
        if forth and not SPACES[target.space].colorimetric and not self.dtype.startswith("uint"):
            noise = SRGB_TOE_SLOPE * light_noise(conversion) if self.steps else 0.0
            self._add(clip_step(noise), scales=False)
        for transform in forth:
            by_degree = transform.by_degree if scheme.chosen else None
            self._add_kernel(by_degree or transform.forward, target.white)
        if self.matrix is not None or not self.steps or self.steps[-1].name in (None, "lookup"):
            self._add(scale_step(self.maximum))

    def _add(self, step: Step, scales: bool = True) -> None:
        """The first step that `scales` takes the source's samples to 0…1."""
        last = self.steps[-1] if self.steps else None
        light = last.table if last and last.name == "lookup" else None
        within = light is not None and light.min() >= 0 and light.max() <= 1
        at_most_one = bool(within and (self.matrix is None or self.matrix.min() > -1e-12))
        self.steps.append(replace(step, matrix=self.matrix, at_most_one=at_most_one))
        self.matrix = None
        if scales:
            self.dtype, self.maximum = "float32", 1.0

    def _add_kernel(self, kernel: Kernel, white: White) -> None:
        self._add(kernel_step(kernel, self.scheme, white, self.maximum))

    def _leave_cmyk(self, source: Encoding) -> Encoding:
        if isinstance(source.device, TableSpace) and source.device.channels == 4:
            self._leave_by_table(source.device)
            return Encoding("lab", D50)
        self._add(Step(None, _plain_cmyk, roundings=(0, (1, 1, 1))))
        return replace(source, space="rgb")

    def _leave_by_table(self, device: TableSpace) -> None:
        self._add(Step(None, partial(little_cms.lab_from_device, device.profile), bounded=False))

    def _change_basis(self, source: Encoding, target: Encoding) -> None:
        if not SPACES[source.space].colorimetric:
            self._decode(source)
        (to_xyz, source_white), (from_xyz, target_white) = _basis(source), _basis(target)
        matrix = np.linalg.solve(from_xyz, adaptation(source_white, target_white) @ to_xyz)
        if np.abs(matrix - np.eye(3)).max() > 1e-12:
            self.matrix = matrix
        if not SPACES[target.space].colorimetric:
            self._encode(target)

    def _decode(self, source: Encoding) -> None:
        if isinstance(source.device, TableSpace):
            self._leave_by_table(source.device)
            self._add_kernel(LAB.inverse, D50)
        elif set(source.device.curves) != {LINEAR}:
            self._add(decode_step(source.device.curves, self.scheme, self.dtype, self.maximum))
        elif self.maximum != 1:
            self._add(scale_step(self.maximum))

    def _encode(self, target: Encoding) -> None:
        if isinstance(target.device, TableSpace):
            self._add(kernel_step(LAB.forward, Scheme(), D50, 1.0))
            to_device = partial(little_cms.rgb_from_lab, target.device.profile)
            self._add(Step(None, to_device, bounded=False))
        elif set(target.device.curves) != {LINEAR}:
            self._add(encode_step(target.device.curves, self.scheme))
