"""The matrix profile that brings a chart's patches nearest to their known colours."""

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
from mact_cli.region_stats.references import converted, differences

MOST_STEPS = 60
# The patches' linear RGB must span three dimensions: its least singular value must be at least
# this share of its greatest.
LEAST_SPREAD = 1e-3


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


def fitted_space(
    name: str, curves: Curves, stored: Pixels, wanted: Pixels, spec: ColorSpec, metric: str
) -> MatrixSpace:
    """The space whose matrix minimises the sum of squared ΔE.

    `stored` is each patch's RGB on 0…1, and `wanted` is its Lab, in `spec`.
    """
    seen = np.isfinite(stored).all(axis=1)
    light, wanted = apply_curves(curves, stored[seen]), wanted[seen]
    spreads = np.linalg.svd(light, compute_uv=False) if len(light) >= 3 else np.zeros(1)
    if not spreads[-1] > LEAST_SPREAD * spreads[0]:
        raise MactError(
            "its regions' colours are too few or too alike to determine a matrix; "
            f"{opt.SAVE_PROFILE} needs three or more of different hues"
        )
    xyz = converted(wanted, spec, ColorSpec("xyz", spec.white))
    start = np.linalg.lstsq(light, xyz, rcond=None)[0].T
    matrix = adaptation(spec.white, D50) @ _refined(start, light, wanted, spec, metric)
    try:
        rows = tuple(map(tuple, matrix.tolist()))
        if np.abs(matrix).max() < 2**15:  # the most that a profile's numbers hold
            space = MatrixSpace(name, curves, rows, D50, is_balanced=False)
            space_with_profile(profile_of(space))  # refuses a matrix that cannot be used
            return space
    except MactError:
        pass
    raise MactError(
        "no usable matrix takes its regions to the list; check that they lie on "
        "the patches, in the list's order"
    )


def _refined(start: Pixels, light: Pixels, wanted: Pixels, spec: ColorSpec, metric: str) -> Pixels:
    """Improves the matrix `start` by the Levenberg-Marquardt method."""

    def residuals(entries: Pixels) -> Pixels:
        """Each patch's difference in Lab, scaled so that its length is the ΔE.

        ΔE itself would be a poor residual, because it has no slope at 0.
        """
        lab = join(*lab_from_xyz(*split(light @ entries.reshape(3, 3).T / spec.white)))
        lengths = np.linalg.norm(lab - wanted, axis=1).clip(1e-30)
        stretched: Pixels = (lab - wanted) * (differences(metric, wanted, lab) / lengths)[:, None]
        return stretched.ravel()

    entries, damping = start.ravel(), 1e-3
    nudge = 1e-7 * (np.abs(entries).max() or 1)
    for _ in range(MOST_STEPS):
        errors = residuals(entries)
        slopes = np.stack([residuals(entries + d) - errors for d in nudge * np.eye(9)], 1) / nudge
        normal = slopes.T @ slopes
        damped = normal + damping * np.diag(normal.diagonal())
        tried = entries - np.linalg.lstsq(damped, slopes.T @ errors, rcond=None)[0]
        is_better = (residuals(tried) ** 2).sum() < errors @ errors
        if np.abs(tried - entries).max() < nudge / 10:
            break
        entries, damping = (tried, damping / 5) if is_better else (entries, damping * 5)
    return entries.reshape(3, 3)
