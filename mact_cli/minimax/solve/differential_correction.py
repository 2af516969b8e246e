"""Differential correction: slower than Remez, but it improves any fit that is not the best.

Each step is a linear programme over a few hundred points (Barrodale, Powell and Roberts, "The
differential correction algorithm for rational l-infinity approximation", 1972).
"""

from decimal import Decimal

import numpy as np

from mact_cli.minimax.arrays import Decimals
from mact_cli.minimax.polynomials import interpolate, multiply, value_at
from mact_cli.minimax.solve.problem import MinimaxProblem, Ratio
from mact_cli.minimax.solve.simplex import maximise_last

_TINY = Decimal("1e-40")


def correct(
    problem: MinimaxProblem, ratio: Ratio, points: list[float], n: int, m: int
) -> Ratio | None:
    """A ratio of degree (n, m) whose worst error on these points is smaller."""
    t, values, weights = np.array([problem.sample(x) for x in points], dtype=object).T
    old_denominator = value_at(ratio.denominator, t)
    worst = np.abs((ratio(t) - values) * weights).max()
    numerators, denominators = _pinned_basis(problem, n, m)
    p = np.array([value_at(basis, t) / old_denominator for basis in numerators]).T
    q = np.array([value_at(basis, t) / old_denominator for basis in denominators]).T
    residual = (p - q * values[:, None]) * (weights / worst)[:, None]

    # Maximise the margin by which |P - fQ|w stays under worst·Q, with Q at most the old Q.
    ones = np.full((len(t), 1), Decimal(1))
    rows = np.block([[residual - q, ones], [-residual - q, ones], [q, ones * 0]])
    limits = np.concatenate([ones[:, 0] * 0, ones[:, 0] * 0, ones[:, 0]])
    solution = maximise_last(rows, limits)
    if solution is None or solution[-1] <= _TINY:
        return None
    mix = solution[:-1]
    return Ratio((mix @ numerators).tolist(), (mix @ denominators).tolist())


def _pinned_basis(problem: MinimaxProblem, n: int, m: int) -> tuple[Decimals, Decimals]:
    """Pairs (P, Q), a row each, that span the fits which pass through every pin."""
    pins = [problem.sample(x)[:2] for x in problem.pins]
    nodes = [t for t, _ in pins]
    vanishing = [Decimal(1)]
    for node in nodes:
        vanishing = multiply(vanishing, [-node, 1])
    free = n + 1 - len(pins)
    numerators = np.full((free + m + 1, n + 1), Decimal(0))
    denominators = np.full((free + m + 1, m + 1), Decimal(0))
    for power in range(free):
        numerators[power, power : power + len(vanishing)] = vanishing
    for power in range(m + 1):
        denominators[free + power, power] = Decimal(1)
        if pins:
            heights = [value * t**power if power else value for t, value in pins]
            numerators[free + power, : len(pins)] = interpolate(nodes, heights)
    return numerators, denominators
