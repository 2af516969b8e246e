"""Turns an ideal fit into machine numbers: picks the variable, then the coefficients."""

import math
from decimal import Decimal
from itertools import combinations

import numpy as np

from mact_cli.minimax.arrays import Decimals, Floats
from mact_cli.minimax.polynomials import has_pole, substitute, value_at
from mact_cli.minimax.rounding.lattice import near_point
from mact_cli.minimax.rounding.machine_fit import MachineFit
from mact_cli.minimax.solve.problem import MinimaxProblem, Ratio

# Rounding spoils a fit when it may add more than this share to the error.
_HARMLESS = {"float64": Decimal("5e-4"), "float32": Decimal("0.05")}
_NOT_WORTH_SEARCHING = Decimal("1e-5")
_PIN_EMPHASIS = 30


class _Form:
    """The ideal fit in powers of (x - center)/scale, and how each coefficient moves its error."""

    def __init__(
        self,
        problem: MinimaxProblem,
        ideal: Ratio,
        points: list[float],
        center: float,
        scale: float,
    ) -> None:
        self.target = target = problem.target
        self.center, self.scale, self.points = center, scale, points
        self.number = np.dtype(target.request.type).type
        self.t = np.array([(Decimal(x) - Decimal(center)) / Decimal(scale) for x in points])
        self.values = np.array([target.aim(x) for x in points])
        self.weights = np.array([target.weight(x) for x in points])

        inner = [Decimal(center), Decimal(scale)]
        p, q = substitute(ideal.numerator, inner), substitute(ideal.denominator, inner)
        self.split = len(p)
        powers = np.cumprod([self.t * 0 + 1, *[self.t] * (max(len(p), len(q)) - 1)], axis=0)
        powers = powers * (self.weights / value_at(q, self.t))
        slopes = np.vstack([powers[: len(p)], -powers[: len(q)] * Ratio(p, q)(self.t)])
        exact = np.array([*p, *q])
        effects = np.abs(slopes * exact[:, None])
        negligible = effects.max(axis=1) <= problem.floor * 1000
        if not problem.floor or negligible[self.split :].all():
            negligible[self.split :] = False
        if problem.order and center == problem.root:
            negligible[: problem.order] = True
        exact[negligible] = Decimal(0)

        self.unit = self.split + int(np.flatnonzero(exact[self.split :])[0])
        self.exact, self.slopes = exact / abs(exact[self.unit]), slopes * abs(exact[self.unit])
        self.plain = self.rounded(self.exact)
        effects[self.unit] *= len(q) > 1
        self.noise = effects.sum(axis=0).max() * Decimal(float(np.finfo(self.number).eps)) / 2
        tiny, huge = float(np.finfo(self.number).tiny), float(np.finfo(self.number).max)
        for coefficient, effect in zip(self.exact, effects.max(axis=1), strict=True):
            if coefficient and not Decimal(tiny) <= abs(coefficient) <= Decimal(huge):
                self.noise += effect if abs(coefficient) < 1 else Decimal("Infinity")

    def rounded(self, coefficients: Decimals) -> list[float]:
        return [float(self.number(float(coefficient))) + 0.0 for coefficient in coefficients]

    def errors(self, coefficients: list[float] | Decimals) -> Decimals:
        exact = [Decimal(coefficient) for coefficient in coefficients]
        ratio = Ratio(exact[: self.split], exact[self.split :])
        errors: Decimals = (ratio(self.t) - self.values) * self.weights
        return errors

    def worst(self, coefficients: list[float]) -> Decimal:
        if not all(map(math.isfinite, coefficients)) or has_pole(
            coefficients[self.split :], self.center, self.scale, self.target.interval
        ):
            return Decimal("Infinity")
        worst: Decimal = np.abs(self.errors(coefficients)).max()
        return worst

    def machine_fit(self, coefficients: list[float]) -> MachineFit:
        numerator, denominator = coefficients[: self.split], coefficients[self.split :]
        request = self.target.request
        form = self.center, self.scale, request.type, bool(request.table_size)
        return MachineFit(tuple(numerator), tuple(denominator), *form)


def round_fit(
    problem: MinimaxProblem, ratio: Ratio, error: Decimal, points: Floats
) -> MachineFit | None:
    """Good machine coefficients, judged at `points`. None if the type cannot hold the fit."""
    ideal = problem.expand(ratio)
    harmless = error * _HARMLESS[problem.target.request.type]
    forms = []
    for center, scale in _variables(problem):
        forms.append(_Form(problem, ideal, points.tolist(), center, scale))
        if forms[-1].noise <= harmless:
            break
    simplest = forms[0]
    if error <= problem.floor:  # the function is its own best fit, perhaps in machine numbers
        for unit in simplest.exact[simplest.split :]:
            coefficients = simplest.rounded(simplest.exact / abs(unit or 1))
            if simplest.worst(coefficients) <= problem.floor * 1000:
                return simplest.machine_fit(coefficients)
    tolerated = max(harmless, min(form.noise for form in forms) * 4)
    for form in sorted(forms, key=lambda form: max(form.noise, tolerated)):
        coefficients = _search(form, error) if form.noise.is_finite() else form.plain
        if form.worst(coefficients).is_finite():
            return form.machine_fit(coefficients)
    return None


def _variables(problem: MinimaxProblem) -> list[tuple[float, float]]:
    """Centres and scales, simplest first. A scale is a power of 2, so dividing by it is exact."""
    target = problem.target
    if target.request.family:
        return [(target.request.family.center, 1.0)]
    low, high = target.interval
    number = np.dtype(target.request.type).type
    if target.root is not None:
        centers = [target.root]
    elif problem.parity:
        centers = [0.0]
    else:
        step = 2.0 ** (math.frexp(high - low)[1] - 5)
        centers = [0.0, round((low + high) / 2 / step) * step, low, high]
    variables = []
    for center in (float(number(center)) for center in centers):
        reach = max(abs(low - center), abs(high - center))
        variables += [(center, 1.0), (center, 2.0 ** math.ceil(math.log2(reach)))]
    return list(dict.fromkeys(variables))


def _search(form: _Form, error: Decimal) -> list[float]:
    """Let the coefficients make up for one another's rounding, as Sollya's fpminimax does."""
    best, worst = form.plain, form.worst(form.plain)
    pins = [i for i, x in enumerate(form.points) if x in form.target.request.pins]
    fixed = {form.unit, *([0] if form.center in form.target.request.pins else [])}
    free = [k for k, value in enumerate(best) if value and k not in fixed]
    if not free or worst <= error * (1 + _NOT_WORTH_SEARCHING):
        return best
    level = max(error, form.noise / 1000)
    start = np.array([Decimal(value) for value in form.plain])
    ulps = np.array([Decimal(float(np.spacing(form.number(abs(best[k]))))) for k in free])
    steps = form.slopes[free] * (ulps / level)[:, None]
    missing = (form.exact - start) @ form.slopes / level
    at_pins = max(_PIN_EMPHASIS, 4 * level / form.noise)  # so that a pin moves by only a few ulps
    emphasis = np.array([at_pins if i in pins else 1 for i in range(len(form.t))], object)
    errors = (form.errors(form.exact) / level - missing) * emphasis
    steps, missing = steps * emphasis, missing * emphasis

    # Large moves are penalised: they would spoil the linear model, or change a coefficient's ulp.
    for stiffness in (4, 1000):
        penalty = np.diag(ulps / np.abs(start[free]) * stiffness)
        goal = np.concatenate([missing, ulps * 0])
        counts, moves = near_point(np.hstack([steps, penalty]), goal)
        counts = counts + _descend(errors + counts @ steps, moves @ steps) @ moves
        moved = start.copy()
        moved[free] += counts * ulps
        candidate = form.rounded(moved)
        if (candidate_worst := form.worst(candidate)) < worst:
            best, worst = candidate, candidate_worst
        if all(Decimal(value) == wanted for value, wanted in zip(candidate, moved, strict=True)):
            break
    return best


def _descend(errors: Decimals, moves: Decimals) -> Decimals:
    """How often to take each move, alone or in pairs, while that lowers the largest error."""
    single = np.vstack([np.identity(len(moves)), -np.identity(len(moves))])
    choices = np.array([*single, *(a + b for a, b in combinations(single, 2))])
    changes = np.einsum("ij,jk->ik", choices, moves.astype(float))
    current, taken = errors.astype(float), np.zeros(len(moves))
    for _ in range(200):
        heights = np.abs(current + changes).max(axis=1)
        pick = heights.argmin()
        if not heights[pick] < np.abs(current).max() * (1 - 1e-7):
            break
        current, taken = current + changes[pick], taken + choices[pick]
    return np.array([int(count) for count in taken], dtype=object)
