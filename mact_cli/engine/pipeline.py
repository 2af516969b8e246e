"""Runs a conversion's steps on pixels: in the C core, or with NumPy where that cannot."""

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import MatrixSpace
from mact_cli.color.sct import RIGHT_ANGLE
from mact_cli.engine.elementary import Scheme
from mact_cli.engine.native import compile_program
from mact_cli.engine.request import Conversion
from mact_cli.engine.route import SRGB_TOE_SLOPE, light_noise
from mact_cli.engine.spaces import SPACES
from mact_cli.engine.steps import Step

NUMPY_PIXELS = 1 << 14  # keeps NumPy's temporaries in cache


class Pipeline:
    def __init__(self, conversion: Conversion, steps: list[Step], scheme: Scheme, isa: str) -> None:
        self.conversion, self.scheme = conversion, scheme
        self.core = "exact" if scheme.exact else isa
        only_python = [k + 1 for k, step in enumerate(steps) if step.name is None or isa == "numpy"]
        split = max(only_python, default=0)
        self.python_steps, self.native_steps = steps[:split], steps[split:]
        self.unclipped = _unclipped_range(conversion)
        extra_scale = 1.0 if split else 1 / conversion.maximum
        self.program = compile_program(self.native_steps, extra_scale, self.unclipped)

    def __call__(self, source: Colors, target: Colors) -> int:
        """Both are contiguous, of shape (pixels, channels). Returns how many were clipped."""
        if not self.python_steps:
            return self._run_native(source, target)
        pieces = (slice(at, at + NUMPY_PIXELS) for at in range(0, len(source), NUMPY_PIXELS))
        with np.errstate(all="ignore"):
            return sum(self._run_python(source[piece], target[piece]) for piece in pieces)

    def _run_native(self, source: Colors, target: Colors) -> int:
        from mact_cli.engine import _core

        return _core.convert(self.core, *self.program, source, target, source.shape[1])

    def _run_python(self, source: Colors, target: Colors) -> int:
        values = source.astype(np.float64) / self.conversion.maximum
        colors, extras = np.split(values, [4 if self.conversion.source.space == "cmyk" else 3], 1)
        clipped = 0
        for step in self.python_steps:
            colors = step.mix(colors)
            if step.clips:
                clipped += int(step.clips(colors).sum())
            functions = {name: self.scheme.function(name) for name in step.functions}
            colors = step.formula(colors, **functions)
        values = np.concatenate([colors, extras], axis=1) if extras.size else colors
        if self.native_steps:
            dtype = np.float64 if self.scheme.exact else np.float32
            return clipped + self._run_native(np.ascontiguousarray(values, dtype), target)
        if target.dtype.kind == "u":
            inside = (values >= self.unclipped[0]) & (values <= self.unclipped[1])
            clipped += len(colors) - int(inside.all(axis=1).sum())
            values = np.nan_to_num(values).clip(0, 1) * np.iinfo(target.dtype).max + 0.5
        for c, channel in enumerate(SPACES[self.conversion.target.space].channels):
            if channel.kind == "angle" and target.dtype == np.float32:
                values[:, c] = np.minimum(values[:, c], RIGHT_ANGLE)
        target[:] = values
        return clipped


def _unclipped_range(conversion: Conversion) -> tuple[float, float]:
    """Rounding to a code is not clipping, and nor is the noise that a conversion leaves."""
    if not conversion.out_dtype.startswith("uint"):
        return 0.0, 1.0
    noise = light_noise(conversion)
    below = above = max(0.5 / np.iinfo(conversion.out_dtype).max, SRGB_TOE_SLOPE * noise)
    device = conversion.target.device
    if isinstance(device, MatrixSpace) and conversion.source != conversion.target:
        below = max(below, *(float(c.inverse()(np.array(noise))) for c in device.curves))
    return -below, 1 + above
