"""--keep-black: a pixel of black ink alone passes the profiles by, and keeps its lightness."""

from collections.abc import Callable

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.icc.elements import note_lone_black, restore_lone_black
from mact_cli.engine.stage import Stage
from mact_cli.graph.grid import Grid

SAMPLES = 4096  # of the curve from one press's black to the other's; Little CMS takes as many
ToLab = Callable[[Colors], Colors]  # from a press's inks


def keeping_black(stages: list[Stage], full_scale: float, start: ToLab, end: ToLab) -> list[Stage]:
    """`stages` lead from the inks of the press `start`, on 0…`full_scale`, to those of `end`."""
    data = {"nodes": Grid(_black_curve(start, end)[:, None], "linear")}
    return [
        Stage(note_lone_black, {}),
        *(stage._replace(decodes=False, passes_last=True) for stage in stages),
        Stage(restore_lone_black, data | {"factor": (SAMPLES - 1) / full_scale}),
    ]


def _black_curve(start: ToLab, end: ToLab) -> Colors:
    """For each tint of the first black, the least of the second that is as dark, or else solid."""
    tints = np.linspace(0, 1, SAMPLES)
    wanted, offered = (-to_lab(np.outer(tints, [0, 0, 0, 1]))[:, 0] for to_lab in (start, end))
    # A measured ramp can turn lighter again. Those tints are passed over.
    darkness, first = np.unique(np.maximum.accumulate(offered), return_index=True)
    curve: Colors = np.interp(wanted, darkness, tints[first], right=1.0)
    return curve
