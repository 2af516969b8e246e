"""Gives a table its stated error, and finds the smallest table that keeps a limit."""

from math import inf
from typing import NamedTuple

from mact_cli.engine.bounds.rounding import rounded_up
from mact_cli.engine.plan import SEARCH_MARGIN, BoundKind
from mact_cli.errors import MactError
from mact_cli.export.cube.proof import Goal, TableProof, is_provable
from mact_cli.export.cube.search import CLIMBERS, Finds, glance, search
from mact_cli.export.cube.table import CubeTable, Spacing, Truth
from mact_cli.options import opt

LARGEST_SIZE = 129  # OpenColorIO reads no more
# A proof aims at these multiples of the worst error found, in turn. The second is for curves that
# jump, and for small smooth errors, which take the most boxes.
PROOF_FACTORS = (1.1, 1.6)
MOST_BOXES = 1_200_000  # that one attempt may split off
USUAL_SEARCH, LONG_SEARCH = 1 << 18, 1 << 22  # places; the long one is where no proof follows


class StatedTable(NamedTuple):
    table: CubeTable
    bound: float
    bound_kind: BoundKind


def stated(table: CubeTable, limit: float = inf, finds: Finds | None = None) -> StatedTable:
    """A proof aims no higher than `limit`. The bound may still be above it."""
    worst, reading = (finds or search(table, USUAL_SEARCH)).worst, table.reading_error()
    for factor in PROOF_FACTORS if is_provable(table.truth) else ():
        goal = Goal(factor, reading / 2, limit - reading)
        bound, worst, _ = TableProof(table).attempt(goal, worst, MOST_BOXES)
        if bound is not None:
            return StatedTable(table, min(rounded_up(bound + reading), limit), "proved")
        if goal.at(worst) == goal.most:
            break
    if _with_margin(table, worst) <= limit:
        places = min(LONG_SEARCH, 64 * table.size**3)
        worst = max(worst, search(table, places).worst)
    return StatedTable(table, _with_margin(table, worst), "measured")


def _with_margin(table: CubeTable, worst: float) -> float:
    return rounded_up(SEARCH_MARGIN * worst + table.reading_error())


def smallest_within(truth: Truth, spacing: Spacing, limit: float) -> StatedTable:
    """Every size is tried, since a larger table may be worse: its nodes may miss a bend."""
    suspects = None
    for size in range(2, LARGEST_SIZE + 1):
        table = CubeTable(truth, spacing, size)
        finds = glance(table, suspects)
        if size == LARGEST_SIZE or _with_margin(table, finds.worst) <= limit:
            finds = max(finds, search(table, USUAL_SEARCH), key=lambda each: each.worst)
        suspects, error = finds.worst_few(CLIMBERS).places, _with_margin(table, finds.worst)
        if error <= limit:
            if (found := stated(table, limit, finds)).bound <= limit:
                return found
            error = found.bound
    raise MactError(
        f"no table keeps {opt.MAX_ERROR(limit)}: the largest, of {LARGEST_SIZE} nodes a side, is "
        f"off by up to {error:.3g} ΔE76 (measured); allow more, or export code"
    )
