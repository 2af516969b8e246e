"""Why a chart's patches do not fit their known colours."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mact_cli.color.curves import LINEAR, SRGB_CURVE
from mact_cli.errors import MactError
from mact_cli.images import Pixels
from mact_cli.options import opt
from mact_cli.region_stats.layouts import ChartGrid
from mact_cli.region_stats.page_scan import PageScan
from mact_cli.region_stats.profile_fit import CLIPPED, Chart, fit_chart, rough_misfit
from mact_cli.region_stats.references import differences

WORST_FIT = 6  # the mean ΔE2000 above which a profile is of no use
UNEVEN = 5  # a patch whose Lab has a greater deviation probably holds an edge


class _Order(NamedTuple):
    """Another way to take the patches."""

    cause: str
    stored: Pixels


def likely_cause(chart: Chart, scan: PageScan, misfit: float) -> str:
    """With its remedy. `misfit` is the mean ΔE2000 that the chart's profile leaves."""

    def mends(other: Chart) -> bool:
        """Another order or curve is the cause only if it takes away most of the misfit."""
        try:
            found = fit_chart(other).space.lab(other.stored, other.lab.white)
        except MactError:
            return False
        left = float(np.nanmean(differences("2000", other.wanted, found)))
        return left <= min(WORST_FIT, misfit / 2)

    orders = _other_orders(chart.stored, scan)
    best = min(orders, key=lambda order: rough_misfit(chart._replace(stored=order.stored)))
    if mends(chart._replace(stored=best.stored)):
        return best.cause
    if np.mean(np.linalg.norm(scan.figures(chart.lab, [])[0].sd, axis=1) > UNEVEN) > 0.25:
        return f"the regions do not lie on the patches; check {opt.CORNERS} on a preview"
    if np.mean((np.abs(chart.stored - 1) <= CLIPPED).any(axis=1)) > 1 / 8:
        return "it is overexposed; photograph the chart again with less exposure"
    for name, curve in (("linear", LINEAR), ("srgb", SRGB_CURVE)):
        if mends(chart._replace(curves=(curve, curve, curve))):
            return f"it is read with the wrong tone curve; add {opt.RGB(name)}"
    return (
        "it has glare or uneven light, or the list is another chart's; "
        "check the list, and try a linear export of a raw file"
    )


def _other_orders(stored: Pixels, scan: PageScan) -> Iterator[_Order]:
    grid, info = scan.layout, scan.page.info
    if not isinstance(grid, ChartGrid):
        yield _Order("the list is in reverse order; sort its rows as the regions go", stored[::-1])
        return
    yield from _turned(grid, grid, stored)
    if grid.rows == grid.columns:
        return
    # On a chart that lies on its side, the cells miss the patches, so those are measured anew.
    try:
        crossed = ChartGrid((grid.rows, grid.columns), grid.corners, info.height, info.width)
    except MactError:  # its regions reach outside the image
        return
    yield from _turned(grid, crossed, scan._replace(layout=crossed).means(None))


def _turned(given: ChartGrid, measured: ChartGrid, stored: Pixels) -> Iterator[_Order]:
    """The patches of the grid `measured`, from each of its corners and in both directions."""
    cells = stored.reshape(measured.rows, measured.columns, 3)
    corners = np.reshape(measured.corners, (4, 2))[[[0, 1], [3, 2]]]
    for step in (1, -1):
        for turns in range(4):
            patches, points = (np.rot90(each[:, ::step], turns) for each in (cells, corners))
            remedy = []
            if (shape := patches.shape[1::-1]) != (given.columns, given.rows):
                remedy.append(opt.GRID("{}x{}".format(*shape)))
            if (step, turns) != (1, 0):
                numbers = points[[0, 0, 1, 1], [0, 1, 1, 0]].ravel()
                remedy.append(opt.CORNERS(",".join(f"{each:.10g}" for each in numbers)))
            if step < 0:
                cause = "the chart is mirrored, or the list goes column by column"
            elif turns:
                cause = "the chart is upside down" if turns == 2 else "the chart lies on its side"
            else:
                cause = "the columns and rows are swapped"
            if remedy:
                yield _Order(f"{cause}; give {' and '.join(remedy)}", patches.reshape(-1, 3))
