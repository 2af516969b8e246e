"""Watches a conversion's pixels, so that its bound is one for the values that they really have."""

import math
import threading
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mact_cli.color.arrays import Colors, split
from mact_cli.color.chroma import Samples, as_rows
from mact_cli.color.rgb import MatrixSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.stored_light import LARGEST_HALF
from mact_cli.engine.backends.coding import code_range
from mact_cli.engine.backends.extremes import DECODED, RESULT, UNCLIPPED, no_extremes
from mact_cli.engine.bounds.table import essentials
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Conversion, StoredLight
from mact_cli.engine.edits import Match
from mact_cli.engine.looks import look_in
from mact_cli.engine.lowering.machine import VECTOR_FLOATS
from mact_cli.engine.outliers import Outliers
from mact_cli.engine.plan import Plan, in_doubles, quickest_within
from mact_cli.engine.rendering import Rendering
from mact_cli.engine.route import Route, is_table, starts_in_grid, without_tables
from mact_cli.options import opt

if TYPE_CHECKING:
    from mact_cli.engine.bounds.domain import Domain

LAST_DIGITS = 1e-12  # what this check itself may be off by
# Pixels are counted as dark a little above where the bound's domain starts, so that none is missed.
DARK_MARGIN = 1.005
# HSV's V is the largest RGB channel, and HSI's I is less. A pixel with this much is not dark.
SURELY_NOT_DARK = 2 / 255
# A bound of so many times the usual one is worth more work. The default method then runs again in
# doubles, if their bound is so many times smaller.
FAR_ABOVE_USUAL, WORTH_DOUBLES = 10, 3


class RangeWatch:
    """Threads convert through it. Afterwards it gives the bound, and notices about that."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.conversion = plan, plan.conversion
        from_spec, target = plan.conversion.from_spec, plan.conversion.target
        self.from_space, self.target = SPACES[from_spec.space], SPACES[target.space]
        self.extremes = no_extremes()
        # For an input that is not RGB or inks: the extremes of the RGB that the bound's domain has.
        self._as_rgb = no_extremes()[RESULT]
        # The ranges outside the target's gamut that the result was in, each with a shipped bound.
        self._ranges_outside: set[tuple[float, float]] = set()
        is_of_light = self.from_space.colorimetric or (
            from_spec.space == "rgb" and not plan.method.lut
        )
        has_poles = self.from_space.has_poles or self.target.has_poles
        self._outliers = Outliers() if has_poles and is_of_light else None
        self.clipped = self.dark_pixels = 0  # the bound leaves out the dark ones
        self._lock = threading.Lock()
        self._look = look_in(plan.conversion.edits)
        self._starts_in_table = is_table(from_spec) and from_spec.device != target.device
        self._only_copies = not (
            plan.route.stages[plan.route.decoding :] or self.target.measured_in
        )
        self._counts_dark_first = starts_in_grid(plan.conversion) and self.target.steepness

    def run(self, samples: Samples, out: Colors) -> int:
        """Converts as the plan does, and returns the number of pixels that it clipped."""
        seen = no_extremes()
        clipped = self.plan.run(samples, out, seen)
        with self._lock:
            _widen(self.extremes, seen)
            self.clipped += clipped
        if self.conversion.is_unproved:
            return clipped
        if self._counts_dark_first:
            self._count_dark_inks(as_rows(samples), out)
        if self.from_space.transforms and not (self._only_copies or self._shows_range(seen)):
            self._see_as_rgb(samples)
        elif self._outliers and not self.from_space.transforms and seen[DECODED, 0].any():
            self._see_outliers(
                self._decoded.apply(samples) if self.plan.route.decoding else as_rows(samples)
            )
        return clipped

    def bound(self, plan: Plan | None = None) -> float | None:
        """That of its own plan, or of another for the same conversion."""
        plan = plan or self.plan
        if self._has_odd_channels or not np.abs(self._sides).max() < 1e30:
            return None
        bounds = [plan.bound if self._is_usual else self._unusual_bound(plan)]
        for low, high in self._ranges_outside:
            shipped = plan.bounds_outside_gamut.get((low, high))
            bounds.append(shipped or plan.bound_over([self._domain._replace(low=low, high=high)]))
        return None if None in bounds else max(filter(None, bounds))

    def closer_plan(self, plan: Plan | None = None) -> Plan | None:
        """The plan to convert with again, if the values that were seen need one.

        It raises MactError if none keeps the --max-error.
        """
        plan = plan or self.plan
        if plan.limit:
            if (self.bound(plan) or math.inf) <= plan.limit:
                return None
            return quickest_within(plan.conversion, plan.isa, plan.limit, self.bound, plan.scheme)
        # Below 0, a root's argument or a divisor can vanish among large terms, whose rounding
        # then shows.
        is_default = plan.method == DEFAULT and plan.scheme.arithmetic == VECTOR_FLOATS
        if self._is_usual or not is_default or self._sides[0].min() >= 0:
            return None
        bound = self.bound(plan) or math.inf
        if bound <= self._tolerable:
            return None
        closer = in_doubles(plan.conversion, plan.isa)
        return closer if WORTH_DOUBLES * (self.bound(closer) or math.inf) < bound else None

    @property
    def result_extremes(self) -> Colors:
        return self.plan.run.result_extremes(self.extremes)

    @property
    def clipped_by(self) -> float:
        """The most that clipping moved a colour, as a share of its channel's range."""
        if not self.clipped:
            return 0.0
        (lows, highs), found = self.extremes[UNCLIPPED], [0.0]
        # The values are still on the input's scale, if clipping them is the first thing done.
        is_first = self.plan.run.places[UNCLIPPED] == self.plan.route.decoding
        scale = self._full_scale if is_first else 1.0
        if self.conversion.stored_light.clips_to_half:
            found += [(max(-lows.min(), highs.max()) - LARGEST_HALF) / (2 * LARGEST_HALF)]
        else:
            found += [-lows.min() / scale, (highs.max() - 1) * bool(self.conversion.background)]
        if self.plan.method.lut:
            found += [-self._sides[0].min() / self._full_scale]
            found += [self._sides[1].max() / self._full_scale - 1]
        if self.conversion.out_dtype.startswith("uint"):
            ends = zip(code_range(self.conversion), self.result_extremes.T, strict=False)
            found += [max(low - a, b - high) / (high - low) for (low, high), (a, b) in ends]
        return float(max(found))

    def notices(self) -> list[str]:
        if self.bound() is not None:
            dark = (
                f"the error bound leaves out {self.dark_pixels:,} of the pixels, whose RGB is all "
                f"below 1/255: so near black, {self.target.name}'s saturation jumps"
            )
            cut = "some values lie outside 0…1, and the profile's table clips them"
            is_cut = self._starts_in_table and not self._is_usual
            if self._look:
                cut = "some values lie outside the range that the look covers, and it clips them"
                is_cut = not self._look.covers(*self._sides / self._full_scale)
            return [dark] * bool(self.dark_pixels) + [cut] * is_cut
        if self._is_usual and not self._has_odd_channels:
            remedy = "" if self.plan.method.exact else f"; try {opt.EXACT}"
            if any(isinstance(edit, Match) for edit in self.conversion.edits):
                remedy = f", as the match can give negative light; {opt.SPACE('lab')} has one"
            return [f"no error bound could be proved for this conversion{remedy}"]
        if self._has_odd_channels:
            cause = f"some values lie outside the ranges of {self.from_space.name}'s channels"
        elif self.from_space.colorimetric:
            cause = "some colours lie outside the usual gamuts"
        else:
            sides = self._sides / self._full_scale
            cause = f"its values span {sides[0].min():.3g}…{sides[1].max():.3g} of white"
        return [f"{cause}, and no error bound holds there; clip them first to get one"]

    def _unusual_bound(self, plan: Plan) -> float | None:
        """Over one box, whose proof other files can share, or else over the outliers' own."""
        domain = self._seen_domain()
        bound = plan.bound_over([domain])
        if not (self._outliers and len(self._outliers.lows)) or (bound or math.inf) <= min(
            self._tolerable, plan.limit or math.inf
        ):
            return bound
        corners = np.stack([self._outliers.lows.T, self._outliers.highs.T])
        if self.from_space.transforms:  # then they were computed
            corners += LAST_DIGITS * np.abs(corners).max(axis=(0, 1)) * [[[-1]], [[1]]]
        inside = domain.with_sides((0.0, high) for _, high in domain.sides)
        tighter = plan.bound_over([inside, domain._replace(boxes=corners.tobytes())])
        return min(filter(None, (bound, tighter)), default=None)

    @property
    def _tolerable(self) -> float:
        """A larger bound is worth more work. Errors grow with the light, so this does too."""
        brightness = max(float(self._sides[1].max()) / self._domain.high, 1.0)
        return FAR_ABOVE_USUAL * (self.plan.bound or 0) * brightness

    @cached_property
    def _essentials(self) -> Conversion:
        return essentials(self.conversion)

    @property
    def _full_scale(self) -> float:
        return self._essentials.full_scale

    @property
    def _sides(self) -> Colors:
        """The lows and the highs that were seen, in the values of the bound's domain."""
        count = len(SPACES[self._essentials.from_spec.space].channels)
        if self.from_space.transforms and not self._only_copies:
            return np.array(self._as_rgb[:, :count])
        sides: Colors = self.extremes[DECODED, :, :count].copy()
        ycbcr = self.conversion.decoding.ycbcr
        if ycbcr and not self.conversion.decoding.premultiplied:
            sides[1] = ycbcr.top
        return sides

    @property
    def _is_usual(self) -> bool:
        """Whether all that was seen lies in the domain of the plan's own bound."""
        low, high = self._sides[0].min(), self._sides[1].max()
        if not self.from_space.transforms:
            return bool(low >= 0 and high <= self._full_scale)
        if self._only_copies:
            return False
        return not (low or high) or bool(self._domain.low <= low and high <= self._domain.high)

    @property
    def _has_odd_channels(self) -> bool:
        """Such as a saturation above 1, which no RGB colour has."""
        space, (lows, highs) = self.from_space, self.extremes[DECODED]
        if self._only_copies:
            return False
        for channel, low, high in zip(space.channels, lows, highs, strict=False):
            is_limited = channel.kind != "radius" or not space.colorimetric
            is_outside = low < 0 or (is_limited and np.float32(high) > np.float32(channel.high))
            if channel.kind in ("hue", "angle", "radius") and is_outside:
                return True
        return bool(space.transforms and not space.colorimetric and self._as_rgb[0].any())

    def _seen_domain(self) -> "Domain":
        """Each side is rounded outward, so that the files of a batch share a few proofs."""
        is_direct = bool(self._only_copies and self.from_space.transforms)
        usual = self._domain._replace(device=None, is_direct=True) if is_direct else self._domain
        return usual.with_sides(
            (-_rounded_up(-low, usual.high), _rounded_up(max(high, usual.high), usual.high))
            for low, high in self._sides.T.tolist()
        )

    @cached_property
    def _domain(self) -> "Domain":
        from mact_cli.engine.bounds.domain import domains_of

        return domains_of(self._essentials)[-1]

    def _shows_range(self, seen: Colors) -> bool:
        """Whether a result in RGB shows by itself that its colours have a shipped bound."""
        conversion, device = self.conversion, self.conversion.target.device
        is_plain = not (conversion.edits or conversion.connection.scales or conversion.background)
        is_plain &= not conversion.stored_light.premultiplies
        is_to_rgb = conversion.target.space == "rgb" and isinstance(device, MatrixSpace)
        if not (self.from_space.colorimetric and is_to_rgb and is_plain):
            return False
        low, high = seen[RESULT, 0].min(), seen[RESULT, 1].max()
        if low >= 0 and high <= 1:
            return True
        if not conversion.out_dtype.startswith("uint"):
            return False
        assert isinstance(device, MatrixSpace)
        light = device.curves[0](np.array([low, high]))
        # The margins are far above the result's own error.
        for least, most in self.plan.bounds_outside_gamut:
            if 0.9 * least < light[0] and light[1] < 0.99 * most:
                self._ranges_outside.add((least, most))
                return True
        return False

    def _toward(self, target: ColorSpec, **changes: object) -> Plan:
        way = replace(self.conversion, target=target, method=DEFAULT, out_dtype="float64")
        way = replace(way, stored_light=StoredLight())
        way = replace(way, codes=(), background=None, bgr=False, **changes)  # type: ignore[arg-type]
        return in_doubles(way, self.plan.isa)

    @cached_property
    def _to_domain(self) -> Plan:
        """From the input's samples to the RGB in which the bound's domain is a box."""
        from_spec = without_tables(self.conversion.from_spec)
        target = ColorSpec("rgb", device=self._domain.device or from_spec.device)
        rendering = Rendering(reference_white=self.conversion.connection.reference_white)
        connection = rendering.between(from_spec, target)
        return self._toward(target, from_spec=from_spec, connection=connection, edits=())

    @cached_property
    def _to_rgb(self) -> Plan:
        """To the RGB from which HSI or HSV is computed."""
        return self._toward(self.conversion.target._replace(space="rgb"))

    def _see_as_rgb(self, samples: Samples) -> None:
        seen = no_extremes()
        rgb = self._to_domain.run.apply(samples, seen)
        seen[np.abs(seen) < LAST_DIGITS] = 0
        if seen[RESULT, 0].any():
            self._see_outliers(rgb)
        with self._lock:
            _widen(self._as_rgb, seen[RESULT])
        if self.from_space.colorimetric and self.target.steepness:
            self._count_dark(self._to_rgb.apply(samples))

    @cached_property
    def _decoded(self) -> Plan:
        """To the values that follow the decoding, on their own scale."""
        decoding = self.plan.route.stages[: self.plan.route.decoding]
        plan = self._toward(self.conversion.from_spec, edits=())
        plan.route = Route(decoding, decoding=len(decoding))
        return plan

    def _see_outliers(self, colors: Colors) -> None:
        if self._outliers:
            limit = -LAST_DIGITS * bool(self.from_space.transforms)
            found = Outliers.among(
                colors[:, 2::-1] if self.conversion.reads_bgr else colors[:, :3], limit
            )
            with self._lock:
                self._outliers.add(found)

    def _count_dark_inks(self, inks: Colors, result: Colors) -> None:
        """Only the pixels whose result is nearly black are converted again, to RGB."""
        if result.dtype.kind == "f" and self.target.polar:
            inks = inks[result[:, self.target.polar[2]] < SURELY_NOT_DARK]
        self._count_dark(self._to_rgb.apply(inks))

    def _count_dark(self, rgb: Colors) -> None:
        r, g, b = split(rgb[:, :3])
        is_dark = np.maximum(np.maximum(r, g), b) < DARK_MARGIN * self._domain.darkest
        with self._lock:
            self.dark_pixels += int(np.count_nonzero(is_dark & rgb[:, :3].any(axis=1)))


def _widen(extremes: Colors, seen: Colors) -> None:
    for side, pick in enumerate((np.minimum, np.maximum)):
        pick(extremes[..., side, :], seen[..., side, :], out=extremes[..., side, :])


def _rounded_up(size: float, unit: float) -> float:
    """To `unit` times a power of two."""
    return size and unit * 2.0 ** math.ceil(math.log2(size / unit))
