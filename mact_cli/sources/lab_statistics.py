"""The mean and the deviation of a source's pixels, in CIELAB."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from mact_cli.color.conditions import ColorCondition
from mact_cli.images import Pixels, Region
from mact_cli.request.matched import LabStatistics
from mact_cli.sources.pages import Flagger
from mact_cli.sources.views import Reader, View, scan

# Sums in float32 are quick, and so few terms keep them within a few millionths.
RUN_PIXELS = 32


def lab_statistics(
    views: Iterable[View], conditions: Sequence[ColorCondition] | None, threads: int
) -> LabStatistics | None:
    """Of the pixels that are chosen, visible and finite. None if there are none."""
    count, mean, scatter = 0, np.zeros(3), np.zeros(3)
    for view in views:
        assert view.plan
        moments = partial(_moments, view.page.left_out(view.plan.conversion, conditions))
        for part_count, part_mean, part_scatter in scan([view], moments, threads):
            if part_count:  # Chan's way to join two sets
                step, total = part_mean - mean, count + part_count
                scatter += part_scatter + step * step * (count * part_count / total)
                count, mean = total, mean + step * (part_count / total)
        view.page.release()
    if not count:
        return None
    return LabStatistics(tuple(mean.tolist()), tuple(np.sqrt(scatter / count).tolist()))


def _moments(flags_of: Flagger, region: Region, read: Reader) -> tuple[int, Pixels, Pixels]:
    """The count, the mean, and the sum of squares about that."""
    (piece,) = read(region)
    lab = piece.values[:, :3]
    if (left_out := flags_of(piece.samples, piece.missing)) is not None:
        lab = lab.compress(~left_out, axis=0)
    found = _moments_of(lab)
    return found if np.isfinite(found[2]).all() else _moments_of(lab[np.isfinite(lab).all(axis=1)])


def _moments_of(lab: Pixels) -> tuple[int, Pixels, Pixels]:
    count = len(lab)
    if not count:
        return 0, np.zeros(3), np.zeros(3)
    # Differences from a typical value keep the squares small, and a flat channel's exactly 0.
    origin = np.median(lab[:: count // 63 + 1], axis=0)
    width = -(-count // RUN_PIXELS)
    runs = np.empty((RUN_PIXELS, 3 * width), np.float32)
    pixels = runs.reshape(-1, 3)
    pixels[:count], pixels[count:] = lab, origin
    with np.errstate(all="ignore"):
        runs -= np.tile(origin, width)
        sums, squares = (
            each.reshape(-1, 3).T.astype(np.float64, order="C").sum(axis=1)
            for each in (runs.sum(axis=0), np.einsum("ij,ij->j", runs, runs))
        )
        return count, origin + sums / count, np.maximum(squares - sums * sums / count, 0)
