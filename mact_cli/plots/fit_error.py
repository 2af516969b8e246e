"""Draws a fit's error curve and its alternating peaks."""

import numpy as np

from mact_cli.images.failures import PathLike
from mact_cli.minimax.emit.code import describe, figure
from mact_cli.minimax.fixed_degree import MeasuredFit
from mact_cli.minimax.result import Fit, PiecewiseFit
from mact_cli.plots.canvas import new_figure, save_figure

# More marks than this would hide the curve.
_MOST_MARKS = 128


def save_error_plot(path: PathLike, measured: MeasuredFit[Fit | PiecewiseFit]) -> None:
    fit, curve, peaks = measured.fit, measured.curve, measured.peaks
    low, high = fit.interval
    picture = new_figure((8, 4.5))
    axes = picture.add_subplot()
    axes.axhline(0, color="0.8", linewidth=0.8)
    axes.plot(curve.x, curve.errors, color="#1f5fa8", linewidth=1.4, label="fit − function")
    pieces = fit.pieces if isinstance(fit, PiecewiseFit) else ()
    for piece in pieces[1:] if len(pieces) <= _MOST_MARKS else ():
        axes.axvline(piece.interval[0], color="0.85", linewidth=0.8, zorder=0)
    if 0 < len(peaks.x) <= _MOST_MARKS:
        label = f"{len(peaks.x)} peaks"
        axes.plot(peaks.x, peaks.errors, "o", color="#d1495b", markersize=4.5, label=label)
    for sign, label in ((1, f"max error {figure(fit.max_error)}"), (-1, "")):
        axes.axhline(sign * fit.max_error, color="0.45", linewidth=0.8, linestyle="--", label=label)
    if fit.proved_error is not None:
        for sign, label in ((1, f"proved error {figure(fit.proved_error)}"), (-1, "")):
            axes.axhline(sign * fit.proved_error, color="#2a7f62", linewidth=0.8, label=label)

    crowded = np.count_nonzero(np.abs(peaks.x) < (high - low) / 30) > max(2, len(peaks.x) / 3)
    by_octave = isinstance(fit, PiecewiseFit) and fit.per_octave is not None and high >= 4 * low
    if by_octave:
        axes.set_xscale("log", base=2)
    elif crowded:  # peaks crowd beside a singularity at 0, and would merge on a linear axis
        least = 10 ** np.floor(np.log10(np.abs(peaks.x[peaks.x != 0]).min()))
        if low > 0:
            axes.set_xscale("log")
        else:
            axes.set_xscale("asinh", linear_width=least)
            decades = [10.0**k for k in range(round(np.log10(least)), 309) if 10.0**k <= high - low]
            shown = decades[:0:-1][:: len(decades) // 6 + 1]
            axes.set_xticks([x for x in (0, *shown, *np.negative(shown)) if low <= x <= high])
            axes.minorticks_off()
    axes.margins(x=0.015, y=0.08)
    axes.set_xlabel("x (logarithmic)" if crowded or by_octave else "x")
    axes.set_ylabel({None: "error", "relative": "relative error"}.get(fit.weight, "weighted error"))
    title = [line if len(line) <= 80 else line[:77] + "..." for line in describe(fit)]
    axes.set_title("\n".join(title), fontsize=11, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    picture.legend(loc="outside lower center", ncols=4, frameon=False)
    save_figure(picture, path)
