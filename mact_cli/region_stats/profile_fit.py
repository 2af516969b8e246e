"""The profile that brings a chart's patches nearest to their known colours."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import join, split
from mact_cli.color.curves import Curves, PowerCurve, SampledCurve, apply_curves
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import MatrixSpace
from mact_cli.color.spaces.lab import lab_from_xyz
from mact_cli.color.tagging import space_with_profile
from mact_cli.color.whites import D50, adaptation
from mact_cli.engine.conversion import ColorSpec
from mact_cli.errors import MactError
from mact_cli.images import Pixels
from mact_cli.options import opt
from mact_cli.region_stats import contrast_curve
from mact_cli.region_stats.references import converted, differences

MOST_STEPS = 60
# The patches' linear RGB must span three dimensions: its least singular value must be at least
# this share of its greatest.
LEAST_SPREAD = 1e-3
# A mean this near to an end of the range was probably clipped. Noise and JPEG keep it off the end.
CLIPPED = 0.01
FEWEST_FOR_CURVE = 8  # patches; with fewer, a curve can seem to help by chance
# A curve must cut the error of the patches that are left out by this share, and by this ΔE2000.
LEAST_SHARE, LEAST_GAIN = 0.15, 0.2
# Patches are left out one by one, or if there are more than the first number, in so many groups.
MOST_ONE_BY_ONE, GROUPS = 30, 7
_LEAST_SCATTER = 0.1  # in Lab; even a perfect chart is not trusted further to bend a curve


class NoUsableMatrix(MactError):
    """The patches vary enough, but have nothing to do with the list."""


class Chart(NamedTuple):
    """Each patch's `stored` RGB on 0…1, which is read through `curves`, and its `wanted` Lab."""

    curves: Curves
    stored: Pixels
    wanted: Pixels
    lab: ColorSpec
    metric: str = "2000"

    def only(self, patches: Pixels) -> "Chart":
        return self._replace(stored=self.stored[patches], wanted=self.wanted[patches])

    def seen(self) -> Pixels:
        """A flag for each patch that has pixels."""
        flags: Pixels = np.isfinite(self.stored.sum(axis=1))
        return flags

    def clipped(self) -> Pixels:
        """A flag for each patch. Floats beyond 0…1 were evidently not clipped there."""
        tones = contrast_curve.tones_of(self.curves, self.stored)
        flags: Pixels = (np.fmin(np.abs(tones), np.abs(tones - 1)) <= CLIPPED).any(axis=1)
        return flags

    def determines_a_matrix(self) -> bool:
        if len(self.stored) < 3:
            return False
        spreads = np.linalg.svd(apply_curves(self.curves, self.stored), compute_uv=False)
        return bool(spreads[-1] > LEAST_SPREAD * spreads[0])


class ChartFit(NamedTuple):
    space: MatrixSpace
    has_curve: bool
    held_out: float | None  # the mean ΔE2000 of the patches, each by a fit that did not see it
    clipped: Pixels  # a flag for each patch that was left out as clipped


def tone_curves(spec: ColorSpec) -> Curves:
    if spec.space != "rgb":
        raise MactError(
            f"it holds {spec.space}, and {opt.SAVE_PROFILE} fits RGB; give an RGB image"
        )
    device = spec.device
    if isinstance(device, MatrixSpace) and all(
        isinstance(curve, PowerCurve | SampledCurve) for curve in device.curves
    ):
        return device.curves
    raise MactError(
        f"it is read as {device.name}, which has no tone curves that a matrix profile can keep; "
        f"say what its values mean with {opt.RGB}"
    )


def fit_chart(chart: Chart, name: str = "") -> ChartFit:
    """The matrix, and a curve if that helps, that minimise the sum of squared ΔE."""
    seen, clipped = chart.seen(), chart.clipped()
    if not chart.only(seen & ~clipped).determines_a_matrix():
        clipped[:] = False  # they cannot be spared
    chart = chart.only(seen & ~clipped)
    if not chart.determines_a_matrix():
        raise MactError(
            "its regions' colours are too few or too alike to determine a matrix; "
            f"{opt.SAVE_PROFILE} needs three or more of different hues"
        )
    model = _Model(chart)
    numbers = model.fitted(_first_matrix(chart))
    held_out = model.held_out(numbers)
    # A profile's curves end at 1, so they could not hold a correction of brighter floats.
    may_bend = len(chart.stored) >= FEWEST_FOR_CURVE and chart.stored.max() <= 1
    if may_bend and held_out is not None and held_out > LEAST_GAIN:
        curved = np.append(numbers, np.zeros(contrast_curve.KNOTS))
        for _ in range(3):  # the less the patches scatter, the more they may bend the curve
            model.note_scatter(curved)
            curved = model.fitted(curved)
        enough = held_out - max(LEAST_GAIN, LEAST_SHARE * held_out)
        # The first test is quick, and a fit does no better on patches that it has not seen.
        if model.misfit(curved) < enough and (error := model.held_out(curved) or np.inf) < enough:
            return ChartFit(model.space(name, curved), True, error, clipped)
    return ChartFit(model.space(name, numbers), False, held_out, clipped)


def rough_misfit(chart: Chart) -> float:
    """The mean ΔE2000 under a matrix that is quick to find, for ranking guesses."""
    chart = chart.only(chart.seen())
    if not chart.determines_a_matrix():
        return np.inf
    return _Model(chart).misfit(_first_matrix(chart))


def _first_matrix(chart: Chart) -> Pixels:
    xyz = converted(chart.wanted, chart.lab, ColorSpec("xyz", chart.lab.white))
    light = apply_curves(chart.curves, chart.stored)
    return np.linalg.lstsq(light, xyz, rcond=None)[0].T.ravel()


class _Model:
    """Its numbers are a matrix's nine, and then for a contrast curve, its slopes' logarithms."""

    def __init__(self, chart: Chart) -> None:
        self._chart, self._light = chart, apply_curves(chart.curves, chart.stored)
        self._tones = contrast_curve.tones_of(chart.curves, chart.stored)
        self._top, self._scatter = float(self._tones.max()), 1.0

    def lab(self, rows: Pixels) -> Pixels:
        """The patches' Lab, for each row of numbers."""
        light = self._light
        if rows.shape[1] > 9:
            light = contrast_curve.corrected_light(rows[:, 9:], self._tones, self._top)
        xyz = light @ rows[:, :9].reshape(-1, 3, 3).swapaxes(1, 2)
        return join(*lab_from_xyz(*split(xyz / self._chart.lab.white)))

    def _errors(self, rows: Pixels) -> Pixels:
        """Each patch's difference in Lab, scaled so that its length is the ΔE.

        ΔE itself would be a poor residual, because it has no slope at 0.
        """
        lab, wanted = self.lab(rows), self._chart.wanted
        sizes = differences(self._chart.metric, np.tile(wanted, (len(rows), 1)), lab.reshape(-1, 3))
        lengths = np.linalg.norm(lab - wanted, axis=2, keepdims=True).clip(1e-30)
        stretched: Pixels = (lab - wanted) * (sizes.reshape(lengths.shape) / lengths)
        return stretched

    def misfit(self, numbers: Pixels) -> float:
        return float(differences("2000", self._chart.wanted, self.lab(numbers[None])[0]).mean())

    def note_scatter(self, numbers: Pixels) -> None:
        self._scatter = max(_LEAST_SCATTER, np.sqrt(np.mean(self._errors(numbers[None]) ** 2)))

    def fitted(self, start: Pixels, patches: Pixels | slice = slice(None)) -> Pixels:
        def residuals(rows: Pixels) -> Pixels:
            errors = self._errors(rows)[:, patches].reshape(len(rows), -1)
            return np.hstack([errors, self._scatter * contrast_curve.roughness(rows[:, 9:])])

        with np.errstate(all="ignore"):  # a wild step gives NaN, and is not taken
            return _least_squares(residuals, start)

    def held_out(self, numbers: Pixels) -> float | None:
        """None if some patch cannot be spared. Each fit starts from `numbers`, to save time."""
        chart, count = self._chart, len(self._light)
        groups = np.arange(count) % (count if count <= MOST_ONE_BY_ONE else GROUPS)
        lab = np.empty((count, 3))
        for group in np.unique(groups):
            kept = groups != group
            if not chart.only(kept).determines_a_matrix():
                return None
            lab[~kept] = self.lab(self.fitted(numbers, kept)[None])[0, ~kept]
        return float(differences("2000", chart.wanted, lab).mean())

    def space(self, name: str, numbers: Pixels) -> MatrixSpace:
        curves, scale = self._chart.curves, 1.0
        if len(numbers) > 9:
            curves, scale = contrast_curve.sampled_curves(curves, numbers[9:], self._top)
        matrix = adaptation(self._chart.lab.white, D50) @ numbers[:9].reshape(3, 3) * scale
        try:
            if np.abs(matrix).max() < 2**15:  # the most that a profile's numbers hold
                rows = tuple(map(tuple, matrix.tolist()))
                space = MatrixSpace(name, curves, rows, D50, is_balanced=False)
                space_with_profile(profile_of(space))  # refuses a matrix that cannot be used
                return space
        except MactError:
            pass
        raise NoUsableMatrix("no usable matrix takes its regions to the list")


def _least_squares(residuals: Callable[[Pixels], Pixels], numbers: Pixels) -> Pixels:
    """The Levenberg-Marquardt method. `residuals` gives a row for each row of numbers."""
    nudges, damping = 1e-7 * np.maximum(1, np.abs(numbers)), 1e-5
    offsets = np.vstack([np.zeros(len(numbers)), np.diag(nudges)])
    found = residuals(numbers + offsets)
    for _ in range(MOST_STEPS):
        errors, slopes = found[0], (found[1:] - found[0]) / nudges[:, None]
        normal = slopes @ slopes.T
        damped = normal + damping * np.diag(normal.diagonal())
        tried = numbers - np.linalg.lstsq(damped, slopes @ errors, rcond=None)[0]
        nearby = residuals(tried + offsets)
        gain = errors @ errors - nearby[0] @ nearby[0]
        if gain > 0 and np.isfinite(nearby).all():
            numbers, found, damping = tried, nearby, damping / 5
        else:
            damping *= 10
        if abs(gain) <= 1e-4 * (errors @ errors) + 1e-10:
            break
    return numbers
