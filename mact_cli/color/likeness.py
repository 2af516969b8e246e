"""How far apart two RGB spaces are."""

import numpy as np

from mact_cli.color.rgb import MatrixSpace, lattice
from mact_cli.color.whites import D50


def largest_difference(first: MatrixSpace, second: MatrixSpace) -> float:
    """In ΔE76, over a lattice of colours and every 8-bit step of grey and of the primaries."""
    ramp = np.linspace(0, 1, 256)[:, None, None] * lattice(np.arange(2))[[1, 2, 4, 7]]
    colors = np.concatenate([lattice(np.linspace(0, 1, 6)), ramp.reshape(-1, 3)])
    return float(np.linalg.norm(first.lab(colors, D50) - second.lab(colors, D50), axis=-1).max())
