"""Why a chart's patches do not fit their known colours."""

from collections.abc import Iterator

import numpy as np

from mact_cli.color.curves import LINEAR, SRGB_CURVE, Curves
from mact_cli.engine.conversion import ColorSpec
from mact_cli.errors import MactError
from mact_cli.images import Pixels
from mact_cli.options import opt
from mact_cli.region_stats.profile_fit import fitted_space
from mact_cli.region_stats.references import differences

WORST_FIT = 6  # the mean ΔE2000 above which a profile is of no use
OVEREXPOSED = 0.995  # a patch whose mean is this near to full scale was probably clipped
UNEVEN = 5  # a patch whose Lab has a greater deviation probably holds an edge


def overexposed(stored: Pixels) -> Pixels:
    return np.flatnonzero((np.abs(stored - 1) <= 1 - OVEREXPOSED).any(axis=1))


def likely_cause(
    curves: Curves,
    stored: Pixels,
    deviations: Pixels,
    wanted: Pixels,
    lab: ColorSpec,
    grid: tuple[int, int] | None,
) -> str:
    """With its remedy. Each patch has its `stored` RGB, its Lab's `deviations` and its aim."""

    def misfit(curves: Curves, wanted: Pixels) -> float:
        try:
            space = fitted_space("", curves, stored, wanted, lab, "2000")
        except MactError:
            return np.inf
        return float(np.nanmean(differences("2000", wanted, space.lab(stored, lab.white))))

    # Another order or curve is the cause only if it mends most of the misfit.
    good = min(WORST_FIT, misfit(curves, wanted) / 2)
    for cause, order in _other_orders(*(grid or (len(wanted), 1))):
        if misfit(curves, wanted[order.ravel()]) <= good:
            return cause
    if np.mean(np.linalg.norm(deviations, axis=1) > UNEVEN) > 0.25:
        return f"the regions do not lie on the patches; check {opt.CORNERS} on a preview"
    for name, curve in (("linear", LINEAR), ("srgb", SRGB_CURVE)):
        if misfit((curve, curve, curve), wanted) <= good:
            return f"it is read with the wrong tone curve; add {opt.RGB(name)}"
    if len(overexposed(stored)) > len(stored) / 8:
        return "it is overexposed; photograph the chart again with less exposure"
    return (
        "it has a contrast curve, glare or uneven light, or the list is another chart's; "
        "check the list, and try a linear export of a raw file"
    )


def _other_orders(columns: int, rows: int) -> Iterator[tuple[str, Pixels]]:
    """For each way to get the order wrong, the list's row that belongs to each cell."""
    cells = np.arange(columns * rows).reshape(rows, columns)
    yield f"the chart is upside down; start {opt.CORNERS} at its first patch", cells[::-1, ::-1]
    for mirrored in (cells[::-1], cells[:, ::-1]):
        yield "the chart is mirrored; flip the image, or the list's order", mirrored
    across = cells.reshape(columns, rows)
    yield "the list goes column by column; sort its rows into reading order", across.T
    for turns in (1, 3):
        remedy = f"give {opt.GRID(f'{rows}x{columns}')}, and start {opt.CORNERS} at its first patch"
        yield f"the chart lies on its side; {remedy}", np.rot90(across, turns)
