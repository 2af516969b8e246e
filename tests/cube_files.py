"""Writes seeded .cube files, with what each means in float64. No code is mact's."""

import numpy as np
from table_profiles import interpolated

KINDS = ("3d", "1d", "adobe 3d", "adobe 1d", "resolve 3d", "resolve 1d", "shaped")


def rows_text(rows):
    return "".join("{:.6f} {:.6f} {:.6f}\n".format(*row) for row in rows)


def made(kind, seed=0, side=5):
    """The text and its function. The values leave 0…1, and are rough enough that each way to
    interpolate gives others."""
    random, head, rows, steps = np.random.default_rng(seed), "", "", []

    def domain(table, low, high):
        nonlocal head
        if kind.startswith("adobe"):
            low, high = np.array([low, 0, 0.1]), np.array([high, 1, 0.75])
            head += "DOMAIN_MIN {} {} {}\nDOMAIN_MAX {} {} {}\n".format(*low, *high)
        elif kind in ("1d", "3d"):
            return
        else:
            head += f"LUT_{table}_INPUT_RANGE {low} {high}\n"
        steps.append(lambda x: (x - low) / (high - low))

    if "3d" not in kind:
        places = np.linspace(0, 1, 11)
        curves = (places[:, None] ** [0.6, 1, 1.5] + random.uniform(-0.03, 0.03, (11, 3))).round(6)
        head, rows = head + "LUT_1D_SIZE 11\n", rows_text(curves)
        domain("1D", -0.25, 1.5)
        steps.append(
            lambda x: np.stack([np.interp(x[:, c], places, curves[:, c]) for c in range(3)], 1)
        )
    if "1d" not in kind:
        rgb = np.moveaxis(np.mgrid[:side, :side, :side], 0, -1) / (side - 1)
        nodes = rgb @ [[0.9, 0.1, 0], [0.1, 0.8, 0.2], [0, 0.1, 0.8]]
        nodes = (nodes + random.uniform(-0.05, 0.05, rgb.shape)).round(6)
        head += f"LUT_3D_SIZE {side}\n"
        rows += rows_text(nodes[r, g, b] for b, g, r in np.ndindex(side, side, side))
        domain("3D", 0.05, 1.25)
        steps.append(lambda x: interpolated(nodes, x, True))

    def function(x):
        for step in steps:
            x = step(x)
        return x

    return head + rows, function
