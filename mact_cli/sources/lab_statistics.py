"""The mean and the deviation of a source's pixels, in CIELAB."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from mact_cli.color.conditions import ColorCondition
from mact_cli.engine.backends.isa import current_isa
from mact_cli.images import Pixels, Region
from mact_cli.request.matched import LabStatistics
from mact_cli.sources.pages import Flagger
from mact_cli.sources.views import Reader, View, scan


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
    few = np.sort(lab[:: count // 63 + 1], axis=0)
    origin = few[len(few) // 2]
    with np.errstate(all="ignore"):
        sums, squares = _moments_about(lab, origin)
        return count, origin + sums / count, np.maximum(squares - sums * sums / count, 0)


def _moments_about(lab: Pixels, origin: Pixels) -> Pixels:
    """The sums of the distances from that colour, and of their squares."""
    if current_isa() != "numpy":
        with suppress(ImportError):
            from mact_cli.engine._tally import moments_about

            return np.array(moments_about(np.ascontiguousarray(lab), *origin))
    distances = lab.astype(np.float64) - origin
    return np.array([distances.sum(axis=0), np.square(distances).sum(axis=0)])
