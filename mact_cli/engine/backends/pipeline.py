"""Runs a conversion's steps on pixels: in the C core, or with NumPy where that cannot."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.engine.backends.c_core import Call, calls_of, compile_program, core_name, lookup_table
from mact_cli.engine.backends.coding import Coding, coding_of
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.lowering.machine import Arithmetic
from mact_cli.engine.lowering.scheme import Scheme, lower_route
from mact_cli.engine.route import Route

NUMPY_PIXELS = 1 << 14  # keeps NumPy's temporaries in cache


def no_extremes() -> Colors:
    """The lows and the highs of up to four colours, before any pixel is seen."""
    return np.zeros((2, 4))


def widen(extremes: Colors, colors: Colors) -> None:
    """`colors` has the shape (pixels, colours)."""
    for channel, values in enumerate(colors.T):
        for side, pick in zip(extremes, (np.fmin, np.fmax), strict=True):
            side[channel] = pick(side[channel], pick.reduce(values, initial=0))


class Work(NamedTuple):
    """One computation in two forms: as calls of the C core's kernels, and for NumPy."""

    arithmetic: Arithmetic
    calls: Callable[[str], list[Call]]  # takes the core's name
    with_numpy: Callable[[Colors], tuple[Colors, int]]
    lookup: Callable[[str], Colors | None] = lambda dtype: None  # the table for integer input


class Pipeline:
    """A route may have parts `before` and `after` its steps that only NumPy can compute."""

    def __init__(self, conversion: Conversion, route: Route, work: Work, isa: str) -> None:
        self.before, self.after, self.with_numpy = route.before, route.after, work.with_numpy
        self.conversion = conversion
        self.coding = coding = coding_of(conversion)
        self.is_direct = isa != "numpy" and not (route.before or route.after)
        self.program = None
        if isa == "numpy":
            return
        from mact_cli.engine import _core

        if route.before:
            coding = coding._replace(full_scale=1.0, reads_bgr=False, source_colors=3)
        if route.after:
            coding = Coding(
                coding.full_scale,
                reads_bgr=coding.reads_bgr,
                source_colors=coding.source_colors,
            )
        lookup = work.lookup(conversion.dtype)
        calls = work.calls(core_name(isa, work.arithmetic))
        self.program = compile_program(isa, work.arithmetic, calls, coding, lookup)
        self.working_dtype = work.arithmetic.precision.name
        # Call it with the axis of the channels, the pixels, the output and any extremes.
        self.in_core = partial(_core.run, *self.program)

    def __call__(self, pixels: Colors, out: Colors, extremes: Colors | None = None) -> int:
        """Both are aligned, of shape (pixels, channels). Returns how many pixels were clipped.

        It widens `extremes`, from `no_extremes`, to hold each colour's samples, but for NaN.
        """
        if self.is_direct:
            return self.in_core(1, pixels, out, extremes)
        if extremes is not None:
            widen(
                extremes,
                pixels[:, : self.coding.source_colors][:, :: -1 if self.coding.reads_bgr else 1],
            )
        pieces = (slice(at, at + NUMPY_PIXELS) for at in range(0, len(pixels), NUMPY_PIXELS))
        with np.errstate(all="ignore"):
            return sum(self._through_python(pixels[piece], out[piece]) for piece in pieces)

    def apply(self, pixels: Colors) -> Colors:
        """Converts an array of shape (pixels, channels), without alpha, on this thread."""
        out = np.empty((len(pixels), self.coding.target_colors), self.conversion.out_dtype)
        self(pixels, out)
        return out

    def _through_python(self, pixels: Colors, out: Colors) -> int:
        from mact_cli.engine.backends import numpy_path

        colors, extras = numpy_path.read_samples(pixels, self.coding)
        if self.before:
            colors = self.before(colors)
            pixels = np.concatenate([colors, extras], axis=1)
        if not self.program:
            colors, clipped = self.with_numpy(colors)
        elif not self.after:
            return self.in_core(1, pixels, out)
        else:
            found = np.empty((len(pixels), 3 + extras.shape[1]), self.working_dtype)
            clipped, colors = self.in_core(1, pixels, found), found[:, :3]
        colors = self.after(colors.astype(np.float64)) if self.after else colors
        return clipped + numpy_path.write_samples(colors, extras, self.coding, out)


def pipeline_of(conversion: Conversion, route: Route, scheme: Scheme, isa: str) -> Pipeline:
    steps = lower_route(conversion, route.stages, scheme)

    def with_numpy(colors: Colors) -> tuple[Colors, int]:
        from mact_cli.engine.backends.numpy_path import run_steps

        return run_steps(steps, colors)

    calls, lookup = partial(calls_of, steps), partial(lookup_table, steps)
    return Pipeline(conversion, route, Work(scheme.arithmetic, calls, with_numpy, lookup), isa)
