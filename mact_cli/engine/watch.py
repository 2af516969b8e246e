"""Watches the pixels of a file, so that its bound is one for the values that it really holds."""

import math
import threading
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mact_cli.color.arrays import Colors, split
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import DEFAULT, NO_CODES, ColorSpec, Conversion
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.rendering import Rendering
from mact_cli.engine.route import is_table, without_tables
from mact_cli.options import opt

if TYPE_CHECKING:
    from mact_cli.engine.bounds.domain import Domain

LAST_DIGITS = 1e-12  # what decoding a file's codes, or this check itself, may be off by
# Pixels are counted as dark a little above where the bound's domain starts, so that none is missed.
DARK_MARGIN = 1.005
# HSV's V is the largest RGB channel, and HSI's I is less. A pixel with this much is not dark.
SURELY_NOT_DARK = 2 / 255


class RangeWatch:
    """Threads show it their pixels. Afterwards it gives the bound, and notices about that."""

    def __init__(self, conversion: Conversion) -> None:
        self.conversion = conversion
        self.from_space = SPACES[conversion.from_spec.space]
        self.target = SPACES[conversion.target.space]
        self.low = self.high = 0.0  # the range seen, in the values of the bound's domain
        self.has_odd_channels = False  # such as a saturation above 1, which no RGB colour has
        self.dark_pixels = 0  # which the bound leaves out
        self._lock = threading.Lock()
        from_spec, target = conversion.from_spec, conversion.target
        self._ends_in_table = is_table(target)
        self._starts_in_table = is_table(from_spec) and from_spec.device != target.device

    def see(self, pixels: Colors, result: Colors | None = None) -> None:
        """Both have shape (pixels, channels). A result in floats saves work."""
        conversion = self.conversion
        floats = result if result is not None and result.dtype.kind == "f" else None
        if conversion.from_spec.is_a_press and self.target.steepness:
            self._count_dark_inks(pixels[:, :4], floats)
        if self.from_space.colorimetric and not self.target.transforms and not self._ends_in_table:
            # Toward RGB, a colour outside the gamut shows as a float outside 0…1. As an integer it
            # is clipped, and the file then has no bound.
            low, high = (0, 0) if floats is None else _extremes(floats)
            if low < 0 or high > 1:
                self._see_as_rgb(pixels[:, :3])
        elif self.from_space.transforms:
            self._see_as_rgb(pixels[:, :3])
        elif pixels.dtype.kind == "f" or np.iinfo(pixels.dtype).max > conversion.full_scale:
            low, high = _extremes(pixels)
            if low < 0 or high > conversion.full_scale:
                self._widen(*_extremes(pixels[:, : len(self.from_space.channels)]))

    def _is_usual(self) -> bool:
        """Whether all that was seen lies in the domain of the plan's own bound."""
        if self.has_odd_channels:
            return False
        if not self.from_space.transforms:
            return self.low >= 0 and self.high <= self.conversion.full_scale
        if not (self.low or self.high):
            return True
        return self._domain.low <= self.low and self.high <= self._domain.high

    def bound(self, plan: Plan) -> float | None:
        if self._is_usual():
            return plan.bound
        top, reach = self._domain.high, max(self.high, -self.low)
        if self.has_odd_channels or self.conversion.from_spec.has_plain_inks or reach > 1e30:
            return None
        # Rounded outward, so that the files of a batch share a few proofs.
        low = -top * _power_of_two(-self.low / top) if self.low < 0 else 0.0
        high = top * _power_of_two(max(self.high / top, 1))
        return plan.bound_over([self._domain._replace(low=low, high=high)])

    def notices(self, plan: Plan) -> list[str]:
        if self.bound(plan) is not None:
            dark = (
                f"the error bound leaves out {self.dark_pixels:,} of the pixels, whose RGB is all "
                f"below 1/255: so near black, {self.target.name}'s saturation jumps"
            )
            cut = "some values lie outside 0…1, and the profile's table clips them"
            is_cut = self._starts_in_table and not self._is_usual()
            return [dark] * bool(self.dark_pixels) + [cut] * is_cut
        if self._is_usual():
            remedy = "" if plan.method.exact else f"; try {opt.EXACT}"
            return [f"no error bound could be proved for this conversion{remedy}"]
        if self.has_odd_channels:
            cause = f"some values lie outside the ranges of {self.from_space.name}'s channels"
        elif self.from_space.colorimetric:
            cause = "some colours lie far outside the usual gamuts"
        else:
            full_scale = self.conversion.full_scale
            cause = (
                f"its values span {self.low / full_scale:.3g}…{self.high / full_scale:.3g} of white"
            )
        return [f"{cause}, and no error bound holds there; clip them first to get one"]

    @cached_property
    def _domain(self) -> "Domain":
        from mact_cli.engine.bounds.domain import domains_of

        return domains_of(self.conversion)[-1]

    @cached_property
    def _to_domain(self) -> Plan:
        """From the input's values to the RGB in which the bound's domain is a box."""
        from_spec = without_tables(self.conversion.from_spec)
        target = ColorSpec("rgb", device=self._domain.device or from_spec.device)
        rendering = Rendering(reference_white=self.conversion.connection.reference_white)
        way = Conversion(from_spec, target, dtype=self.conversion.dtype, full_scale=1.0)
        return make_plan(
            replace(way, out_dtype="float64", connection=rendering.between(from_spec, target))
        )

    @cached_property
    def _to_rgb(self) -> Plan:
        """From a press's inks to the RGB from which the target is computed."""
        rgb = self.conversion.target._replace(space="rgb")
        way = replace(self.conversion, target=rgb, method=DEFAULT, code_steps=NO_CODES)
        return make_plan(replace(way, out_dtype="float64"))

    def _see_as_rgb(self, colors: Colors) -> None:
        for channel, values in zip(self.from_space.channels, split(colors), strict=True):
            if channel.kind in ("hue", "angle", "radius"):
                low, high = _extremes(values)
                is_limited = channel.kind != "radius" or not self.from_space.colorimetric
                if low < 0 or (is_limited and high > channel.high * (1 + LAST_DIGITS)):
                    self.has_odd_channels = True
        rgb = self._to_domain.apply(colors)
        low, high = _extremes(rgb)
        self._widen(low if low < -LAST_DIGITS else 0.0, high)
        if low < -LAST_DIGITS and not self.from_space.colorimetric:
            self.has_odd_channels = True
        if self.from_space.colorimetric and self.target.steepness:
            curves = without_tables(self.conversion.target).device.curves  # type: ignore[union-attr]
            darkest = np.array(DARK_MARGIN * self._domain.darkest)
            self._count_dark(rgb, max(float(curve(darkest)) for curve in curves))

    def _count_dark_inks(self, inks: Colors, result: Colors | None) -> None:
        """Only the pixels whose result is nearly black are converted again, to RGB."""
        if result is not None and self.target.polar:
            inks = inks[result[:, self.target.polar[2]] < SURELY_NOT_DARK]
        if len(inks):
            self._count_dark(self._to_rgb.apply(inks), DARK_MARGIN * self._domain.darkest)

    def _count_dark(self, rgb: Colors, darkest: float) -> None:
        r, g, b = split(rgb)
        is_dark = np.maximum(np.maximum(r, g), b) < darkest
        with self._lock:
            self.dark_pixels += int(np.count_nonzero(is_dark & rgb.any(axis=1)))

    def _widen(self, low: float, high: float) -> None:
        with self._lock:
            self.low, self.high = min(self.low, low), max(self.high, high)


def _extremes(values: Colors) -> tuple[float, float]:
    """The least and the greatest of the values and 0. NaN is skipped: it needs no bound."""
    low, high = (pick.reduce(values, None, initial=0) for pick in (np.fmin, np.fmax))
    return float(low), float(high)


def _power_of_two(at_least: float) -> float:
    return 2.0 ** math.ceil(math.log2(at_least))
