"""Sketches a fit's error curve in the terminal, in Braille dots or else in asterisks."""

import sys

import numpy as np

from mact_cli.minimax.fixed_degree import MeasuredFit
from mact_cli.minimax.result import Fit, PiecewiseFit

_SKETCH_ROWS = 7
_BRAILLE_DOTS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])


def sketch_error(measured: MeasuredFit[Fit | PiecewiseFit], room: int) -> list[str]:
    fit, curve = measured.fit, measured.curve
    if not fit.max_error:
        return []
    width = min(room, 44)
    try:
        "⣿".encode(sys.stdout.encoding or "ascii")
        down, across = _BRAILLE_DOTS.shape
    except UnicodeEncodeError:
        down = across = 1
    height = _SKETCH_ROWS * down
    edges = np.linspace(*fit.interval, width * across + 1)
    x = np.union1d(curve.x, edges)
    rows = np.rint((1 - np.interp(x, curve.x, curve.errors) / fit.max_error) / 2 * (height - 1))
    dots = np.zeros((height, width * across), bool)
    for column in range(width * across):
        crossed = rows[(edges[column] <= x) & (x <= edges[column + 1])]
        dots[int(crossed.min()) : int(crossed.max()) + 1, column] = True
    if down == 1:
        lines = ["".join("*" if dot else " " for dot in row) for row in dots]
    else:
        cells = dots.reshape(_SKETCH_ROWS, down, width, across) * _BRAILLE_DOTS[:, None, :]
        lines = [
            "".join(chr(0x2800 + code) if code else " " for code in row)
            for row in cells.sum(axis=(1, 3))
        ]
    low, high = (f"{end:.4g}" for end in fit.interval)
    return [f"error, +/-{fit.max_error:.1e}", *lines, f"{low} {high:>{width - len(low) - 1}}"]
