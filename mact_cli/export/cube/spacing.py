"""Chooses a table's domain, and whether a shaper spreads its nodes."""

from collections.abc import Iterator

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.curves import SRGB_CURVE, PowerCurve
from mact_cli.color.hdr import PQ
from mact_cli.export.cube.search import search
from mact_cli.export.cube.table import DECIMALS, CubeTable, Spacing, Truth

MOST_STOPS = 16  # above white, in a domain
SHAPER_ROWS, MOST_SHAPER_ROWS = 4096, 65536  # up to white, and in all
TRIAL_SIZE = 33
# Fewer programs read a table with a shaper, so that must cut the error at least to this share.
WORTH_A_SHAPER = 0.75


def best_spacing(truth: Truth, size: int = TRIAL_SIZE) -> Spacing:
    full_scale = truth.conversion.full_scale
    if not truth.conversion.from_spec.device.is_linear:
        return Spacing(full_scale)

    def error(spacing: Spacing) -> float:
        table = CubeTable(truth, spacing, min(size, TRIAL_SIZE))
        found = search(table, 0).worst + table.reading_error()
        return found * (WORTH_A_SHAPER if spacing.shaper is None else 1)

    brightest = _brightest(truth)
    plain = Spacing(brightest * full_scale)
    return min([plain, *(plain._replace(shaper=each) for each in _shapers(brightest))], key=error)


def _brightest(truth: Truth) -> int:
    """Linear light has no end. So the domain ends with the stop in which grey fills the target."""
    greys = 2.0 ** np.arange(MOST_STOPS + 1)[:, None] * np.full(3, truth.conversion.full_scale)
    results = truth.results(greys).clip(0, 1)
    return 1 << int(np.argmax(np.abs(results - results[-1]).max(axis=1) < 1e-3))


def _shapers(brightest: int) -> Iterator[Colors]:
    light = np.linspace(0, 1, min(SHAPER_ROWS * brightest, MOST_SHAPER_ROWS))
    signals = [curve.inverse()(light) for curve in (SRGB_CURVE, PowerCurve(2.4))]
    for signal in (*signals, PQ.inverse()(light * brightest)):
        yield ((signal - signal[0]) / (signal[-1] - signal[0])).round(DECIMALS)
