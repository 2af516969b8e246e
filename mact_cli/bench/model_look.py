"""A made-up film look, as the text of a .cube file, for the benchmark and the samples."""

import numpy as np

from mact_cli.color.rgb import lattice

LUMA = np.array([0.2126, 0.7152, 0.0722])
SHADOWS, HIGHLIGHTS = np.array([0.02, 0.05, 0.08]), np.array([1.0, 0.97, 0.9])


def model_look(size: int) -> bytes:
    """Paler colours and more contrast, from cool shadows to warm highlights."""
    rgb = lattice(np.linspace(0, 1, size))[:, ::-1]
    paler = 0.8 * rgb + 0.2 * (rgb @ LUMA)[:, None]
    harder = (paler + paler**2 * (3 - 2 * paler)) / 2
    rows = (
        "{:.5f} {:.5f} {:.5f}".format(*row) for row in SHADOWS + (HIGHLIGHTS - SHADOWS) * harder
    )
    return "\n".join(['TITLE "Model film"', f"LUT_3D_SIZE {size}", *rows, ""]).encode()
