"""Does with NumPy what the C core does: reads samples, runs steps, and writes samples."""

from collections.abc import Callable, Sequence

import numpy as np

from mact_cli.color.arrays import Colors, join
from mact_cli.engine.backends.coding import EXTRAS, Coding
from mact_cli.engine.lowering.scheme import Step
from mact_cli.engine.stage import inputs_of, planes_of
from mact_cli.graph.numeric import evaluate


def read_samples(pixels: Colors, coding: Coding) -> tuple[Colors, Colors]:
    """The colours and the extra channels, as they are stored."""
    colors, extras = np.split(pixels.astype(np.float64), [coding.source_colors], axis=1)
    return colors[:, ::-1] if coding.reads_bgr else colors, extras


def run_steps(
    steps: Sequence[Step],
    planes: list[Colors],
    alpha: Colors | None = None,
    see: Callable[[int, list[Colors]], None] = lambda done, planes: None,
    gains: Sequence[Colors] = (),
) -> Colors:
    """Replaces the planes, and returns a flag for each pixel that the steps clipped."""
    clipped = np.zeros(len(planes[0]), bool)
    see(0, planes)
    for done, step in enumerate(steps, 1):
        if step.by_hand:
            colors, lost = step.by_hand.with_numpy(join(*planes))
            planes[:] = colors.T
        else:
            count = step.graph.value_count
            found = evaluate(step.graph, inputs_of(step.stage, planes, alpha, gains), step.data)
            planes[planes_of(step.stage)] = found[:count]
            lost = found[count] if found[count:] else False
        clipped |= lost
        see(done, planes)
    return clipped


def write_samples(colors: Colors, extras: Colors, coding: Coding, out: Colors) -> Colors:
    """Returns a flag for each pixel that integer codes could not hold."""
    values, count = np.hstack([colors, extras / coding.opaque]), coding.target_colors
    clipped = np.zeros(len(values), bool)
    if out.dtype.kind == "u":
        channels, top = [*range(count), *[EXTRAS] * extras.shape[1]], np.iinfo(out.dtype).max
        scales, zeros, flips = (np.take(each, channels) for each in coding[1:4])
        codes = np.floor(values * scales + zeros + 0.5)
        kept = np.where(np.isnan(codes), zeros, codes.clip(0, top))
        clipped = (kept != codes).any(axis=1)
        values = kept.astype(out.dtype) ^ flips.astype(out.dtype)
    out[:, :count] = values[:, count - 1 :: -1] if coding.writes_bgr else values[:, :count]
    out[:, count:] = values[:, count:]
    return clipped
