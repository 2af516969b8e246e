"""Small linear programmes, by the dual simplex method.

Both functions maximise the last unknown under rows @ unknowns <= limits, or give None if they
fail. They start at a corner of a huge box, whose sides give way as the violated rows come in.
"""

from decimal import Decimal

import numpy as np

from mact_cli.minimax.arrays import Decimals, Floats

_MAX_PIVOTS = 600
_SURELY_VIOLATED = Decimal("1e-9")
_TINY = Decimal("1e-80")


def maximise_last(rows: Decimals, limits: Decimals) -> Decimals | None:
    size = rows.shape[1]
    inverse = np.identity(size, dtype=object) * Decimal(1)
    solution = np.full(size, np.abs(rows).max().scaleb(45))
    multipliers = np.array([_TINY * (k + 1) for k in range(size - 1)] + [Decimal(1)])
    rough_rows, rough_limits = rows.astype(float), limits.astype(float)
    for _ in range(_MAX_PIVOTS):
        # Doubles usually find a violated row, at a hundredth of the cost.
        entering = (np.einsum("ij,j", rough_rows, solution.astype(float)) - rough_limits).argmax()
        excess = rows[entering] @ solution - limits[entering]
        if excess <= _SURELY_VIOLATED:
            every = rows @ solution - limits
            entering, excess = every.argmax(), every.max()
            if excess <= Decimal("1e-14"):
                return solution
        shares = rows[entering] @ inverse
        least = np.abs(shares).max() * _TINY
        candidates = [k for k in range(size) if shares[k] > least]
        if not candidates:
            return None
        leaving = min(candidates, key=(multipliers / shares).__getitem__)
        edge = inverse[:, leaving] / shares[leaving]
        solution = solution - edge * excess
        inverse = inverse - np.outer(edge, shares)
        inverse[:, leaving] = edge
        gain = multipliers[leaving] / shares[leaving]
        multipliers = multipliers - shares * gain
        multipliers[leaving] = gain
    return None


def maximise_last_in_doubles(rows: Floats, limits: Floats) -> Floats | None:
    """Updating an inverse would pile up rounding in doubles, so each corner is solved afresh."""
    size = rows.shape[1]
    corner, corner_limits = np.identity(size), np.full(size, 1e4)
    # A slight tilt breaks the ties that would make the method cycle.
    objective = np.append(1e-13 * np.arange(1, size), 1)
    for _ in range(_MAX_PIVOTS):
        try:
            solution = np.linalg.solve(corner, corner_limits)
            excesses = rows @ solution - limits
            entering = excesses.argmax()
            if excesses[entering] <= 1e-11 * max(1, np.abs(solution).max()):
                return solution.astype(float)
            both = np.column_stack([objective, rows[entering]])
            multipliers, shares = np.linalg.solve(corner.T, both).T
        except np.linalg.LinAlgError:
            return None
        # Of the rows that all but tie, the one with the largest share leaves (Harris's rule).
        usable = np.flatnonzero(shares > 0)
        if not len(usable):
            return None
        multipliers, shares = multipliers[usable].clip(min=0), shares[usable]
        tied = multipliers / shares <= ((multipliers + 1e-14) / shares).min()
        leaving = usable[(shares * tied).argmax()]
        corner[leaving], corner_limits[leaving] = rows[entering], limits[entering]
    return None
