"""Error bounds, derived from what each step can get wrong.

A step has a few sources of error: its fits, its matrix, its roundings. Each is known at its
worst, for each channel, but not its sign. So each is applied with every pattern of signs, carried
through the rest of the float64 formulas, and measured at the end. The worst patterns are added
up. How much an error grows on the way changes slowly over the RGB cube, so a lattice of colours
and a margin stand for all of it.
"""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from mact_cli.color.arrays import Colors, mix_weights
from mact_cli.color.rgb import lattice
from mact_cli.engine.approximation import ROUNDING
from mact_cli.engine.elementary import COSTLY, Scheme
from mact_cli.engine.request import Conversion, Encoding
from mact_cli.engine.route import measured_encoding, reference_route, with_formulas
from mact_cli.engine.spaces import SPACES
from mact_cli.engine.steps import Step, run_exactly

LEVELS = np.array([0, 0.02, 0.1, 0.25, 0.5, 0.75, 1])
MARGIN = 1.05
SIGNS = np.array(list(product((1.0, -1.0), repeat=3)))[:, None, :]  # pattern, colour, channel
DOUBLE_ROUNDING = 1e-12


def derive_bound(conversion: Conversion, steps: list[Step], scheme: Scheme) -> float | None:
    """None where a step is outside our control."""
    if not all(step.bounded for step in steps):
        return None
    with np.errstate(all="ignore"):
        colors = _source_colors(conversion)
        strays: list[Colors] = []
        if conversion.narrowed and colors.shape[-1] == 3:
            strays.append(colors * (1 + ROUNDING * SIGNS))
        for step in steps:
            strays = [step.exact(stray) for stray in strays]
            if not scheme.exact:
                strays += _errors_of(step, colors, scheme)
            colors = step.exact(colors)
        last_error = np.array(conversion.steps) / 2
        if scheme.exact or last_error.any():
            strays.append(colors + SIGNS * (last_error + ROUNDING * np.abs(colors)))
        total = sum(distance(conversion.target, stray, colors).max(axis=0) for stray in strays)
        bound = MARGIN * float(np.max(total)) + DOUBLE_ROUNDING
    return bound if np.isfinite(bound) else np.inf


def distance(encoding: Encoding, first: Colors, second: Colors) -> Colors:
    """In the space's own measure, by the float64 formulas."""
    space = SPACES[encoding.space]
    if space.measured_in:
        plain = with_formulas(encoding)
        steps = reference_route(plain, measured_encoding(plain))
        first, second = run_exactly(steps, first), run_exactly(steps, second)
    if space.flattened:
        first, second = space.flattened(first), space.flattened(second)
    apart: Colors = np.linalg.norm(first - second, space.norm, axis=-1)
    return apart


def _source_colors(conversion: Conversion) -> Colors:
    """The lattice in the source's encoding. It spans the gamut of whichever end has one."""
    source, target, rgb = conversion.source, conversion.target, lattice(LEVELS)
    if source.space == "cmyk":
        return np.pad(1 - rgb, ((0, 0), (0, 1)))
    device = source.device
    if SPACES[source.space].colorimetric:
        source = with_formulas(source)
        device = source.device if SPACES[target.space].colorimetric else target.device
    gamut = Encoding("rgb", device=device)
    return run_exactly(reference_route(gamut, source), rgb)


def _errors_of(step: Step, colors: Colors, scheme: Scheme) -> Iterator[Colors]:
    """The step's output as each of its sources of error would leave it, in every pattern."""
    given = step.mix(colors)
    found = step.formula(given)
    before, after = step.roundings
    input_error = before * ROUNDING * np.abs(given)
    if step.matrix is not None:
        input_error += _matrix_error(step.matrix, colors, given, scheme.fused)
    if input_error.any():
        yield step.formula(given + SIGNS * input_error)
    if step.functions:
        calls = iter([*np.moveaxis(SIGNS, -1, 0), SIGNS.prod(axis=-1)])
        straying = {name: partial(_stray, name, scheme, calls) for name in step.functions}
        yield step.formula(np.broadcast_to(given, (len(SIGNS), *given.shape)), **straying)
    output_error = ROUNDING * np.array(after) * np.abs(found)
    if step.own_error:
        output_error += step.own_error(given, found)
    if output_error.any():
        yield found + SIGNS * output_error


def _stray(name: str, scheme: Scheme, calls: Iterator[Colors], *arguments: Colors) -> Colors:
    """A costly function at its worst. Each channel, or each call, takes its own signs."""
    value = COSTLY[name].exact(*arguments)
    signs = SIGNS if value.ndim == SIGNS.ndim else next(calls)
    strayed: Colors = value + signs * scheme.error(name, arguments[0])
    return strayed


def _matrix_error(matrix: Colors, colors: Colors, mixed: Colors, fused: bool) -> Colors:
    """Two differences, two weights, two products and two sums round. Greys have no error."""
    weights = mix_weights(matrix)
    across, along = (weights[:, k] * (colors[:, 2 * k] - colors[:, 1])[:, None] for k in (0, 1))
    products = (np.abs(across) + np.abs(along)) * (2 if fused else 3)
    sums = np.abs(colors + along) + np.abs(mixed)
    error: Colors = ROUNDING * (products + sums)
    return error
