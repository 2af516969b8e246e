"""Runs a conversion's steps on pixels: in the C core, or with NumPy where that cannot."""

from functools import partial

import numpy as np

from mact_cli.color.arrays import Colors, join
from mact_cli.color.chroma import Planes, Samples, as_rows
from mact_cli.engine.backends.c_core import calls_of, compile_program, core_name, lookup_table
from mact_cli.engine.backends.coding import Coding, coding_of
from mact_cli.engine.backends.extremes import IN_SOURCE, RESULT, watched_places, widen
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.lowering.scheme import Scheme, Step, lower_route
from mact_cli.engine.route import Route

NUMPY_PIXELS = 1 << 14  # keeps NumPy's temporaries in cache


class Pipeline:
    """A route may have parts `before` and `after` its steps that only NumPy can compute."""

    def __init__(
        self,
        conversion: Conversion,
        route: Route,
        scheme: Scheme,
        isa: str,
        steps: list[Step] | None = None,  # if they are not the route's stages
    ) -> None:
        self.conversion, self.route = conversion, route
        self.steps = steps = steps or lower_route(conversion, route.stages, scheme)
        self.places = watched_places(conversion, route, steps)
        self.coding = coding = coding_of(conversion)
        self.is_direct = isa != "numpy" and not (route.before or route.after)
        self.program = None
        if isa == "numpy":
            return
        from mact_cli.engine import _core

        if route.before:
            coding = coding._replace(reads_bgr=False, source_colors=3)
        if route.after:
            kept = ("alpha", "reads_bgr", "source_colors")
            coding = Coding(**{name: getattr(coding, name) for name in kept})
        calls, places = calls_of(steps, core_name(isa, scheme.arithmetic), self.places)
        lookup = lookup_table(steps, conversion.dtype)
        self.program = compile_program(isa, scheme.arithmetic, calls, coding, lookup, places)
        self.working_dtype = scheme.arithmetic.precision.name
        # Call it with the axis of the channels, the pixels, the output and any extremes.
        self.in_core = partial(_core.run, *self.program)

    def __call__(
        self,
        samples: Samples,
        out: Colors,
        extremes: Colors | None = None,
        gains: Colors | None = None,
    ) -> int:
        """The arrays are aligned, of shape (pixels, channels). Returns how many pixels were
        clipped. It widens `extremes`, which come from `no_extremes`. `gains` are a gain map's
        values, as doubles of shape (3, pixels)."""
        if self.is_direct and isinstance(samples, Planes):
            luma = samples.luma[..., None]
            rows = out.reshape(*luma.shape[:2], -1)
            return self.in_core(2, luma, rows, extremes, samples[1:], gains)
        pixels = as_rows(samples)
        if self.is_direct:
            return self.in_core(1, pixels, out, extremes, None, gains)
        pieces = (slice(at, at + NUMPY_PIXELS) for at in range(0, len(pixels), NUMPY_PIXELS))
        with np.errstate(all="ignore"):
            return sum(
                self._through_python(
                    pixels[each], out[each], extremes, None if gains is None else gains[:, each]
                )
                for each in pieces
            )

    def result_extremes(self, extremes: Colors) -> Colors:
        """The lows and the highs of the target's values, before they were clipped."""
        values: Colors = extremes[RESULT]
        return values

    def shape_for(self, samples: Samples) -> tuple[int, int]:
        """That of the result."""
        count, channels = (samples.luma.size, 3) if isinstance(samples, Planes) else samples.shape
        return count, channels - self.coding.source_colors + self.coding.target_colors

    def apply(self, samples: Samples, extremes: Colors | None = None) -> Colors:
        """Converts on this thread, into a new array."""
        out = np.empty(self.shape_for(samples), self.conversion.out_dtype)
        self(samples, out, extremes)
        return out

    def _through_python(
        self, pixels: Colors, out: Colors, extremes: Colors | None, gains: Colors | None
    ) -> int:
        from mact_cli.engine.backends import numpy_path

        def see(done: int, planes: list[Colors]) -> None:
            for place, after in enumerate(self.places):
                if extremes is not None and done == (0 if after == IN_SOURCE else after):
                    widen(extremes[place], planes)

        before, after = self.route.before, self.route.after
        colors, extras = numpy_path.read_samples(pixels, self.coding)
        alpha = extras[:, self.coding.alpha] if extras.shape[1] else None
        if before:
            colors = before(colors, alpha)
            pixels = np.hstack([colors, extras])
        if not self.program:
            planes = list(colors.T)
            clipped = numpy_path.run_steps(
                self.steps, planes, alpha, see, () if gains is None else list(gains)
            )
            colors = join(*planes)
        elif not after:
            return self.in_core(1, pixels, out, extremes, None, gains)
        else:
            found = np.empty((len(pixels), 3 + extras.shape[1]), self.working_dtype)
            self.in_core(1, pixels, found, extremes)
            clipped, colors = np.zeros(len(found), bool), found[:, :3]
        colors = after(colors.astype(np.float64), alpha) if after else colors
        lost = numpy_path.write_samples(colors, extras, self.coding, out)
        if lost.any() and extremes is not None:
            widen(extremes[RESULT], list(colors.T))
        return int(np.count_nonzero(clipped | lost))
