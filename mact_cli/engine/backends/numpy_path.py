"""Does with NumPy what the C core does: reads samples, runs steps, and writes samples."""

from collections.abc import Sequence

import numpy as np

from mact_cli.color.arrays import Colors, join
from mact_cli.engine.backends.coding import Coding
from mact_cli.engine.lowering.scheme import Step
from mact_cli.engine.stage import planes_of
from mact_cli.graph.numeric import evaluate


def read_samples(pixels: Colors, coding: Coding) -> tuple[Colors, Colors]:
    """The colours as they are stored, and the extra channels on 0…1."""
    colors, extras = np.split(pixels.astype(np.float64), [coding.source_colors], axis=1)
    return colors[:, ::-1] if coding.reads_bgr else colors, extras / coding.full_scale


def run_steps(steps: Sequence[Step], colors: Colors) -> tuple[Colors, int]:
    """Returns the colours, and the number of pixels that the steps clipped."""
    planes, clipped = list(colors.T), 0
    for step in steps:
        part, count = planes_of(step.stage), step.graph.value_count
        found = evaluate(step.graph, planes[part], step.data)
        planes[part] = found[:count]
        clipped += sum(map(np.count_nonzero, found[count:]))
    return join(*planes), clipped


def write_samples(colors: Colors, extras: Colors, coding: Coding, out: Colors) -> int:
    """Returns the number of pixels that integer codes could not hold."""
    clipped = 0
    if out.dtype.kind == "u":
        top, values = np.iinfo(out.dtype).max, np.concatenate([colors, extras], axis=1)
        inside = (values >= coding.lowest) & (values <= coding.highest)
        clipped = len(values) - int(inside.all(axis=1).sum())
        count = coding.target_colors
        scaled = colors * (*coding.scales, top)[:count] + (*coding.zeros, 0)[:count], extras * top
        colors, extras = (np.nan_to_num(codes).clip(0, top) + 0.5 for codes in scaled)
    out[:, : coding.target_colors] = colors[:, ::-1] if coding.writes_bgr else colors
    out[:, coding.target_colors :] = extras
    return clipped
