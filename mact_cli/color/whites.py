"""White points as XYZ with Y = 1, and Bradford adaptation between them."""

import numpy as np

from mact_cli.color.arrays import Colors

White = tuple[float, float, float]


def white_from_xy(x: float, y: float) -> White:
    return (x / y, 1.0, (1 - x - y) / y)


D65 = white_from_xy(0.3127, 0.3290)
D50 = (0.9642, 1.0, 0.8249)  # as the ICC gives it
WHITES = {"d65": D65, "d50": D50}

BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)


def adaptation(from_white: White, to_white: White) -> Colors:
    """The matrix that takes XYZ under one white to XYZ under another."""
    gains = (BRADFORD @ to_white) / (BRADFORD @ from_white)
    return np.linalg.solve(BRADFORD, gains[:, None] * BRADFORD)


def white_name(white: White) -> str:
    names = [name for name, known in WHITES.items() if known == white]
    return names[0] if names else f"xy {white[0] / sum(white):.4f}, {1 / sum(white):.4f}"
