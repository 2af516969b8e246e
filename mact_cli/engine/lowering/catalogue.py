"""The kernels that the C core is compiled with: each formula, with each shape of fit it can get."""

from collections.abc import Iterator

from mact_cli.color import backgrounds, links, samples, stored_light
from mact_cli.color.acescct import ACESCCT
from mact_cli.color.curves import Curve, PowerCurve, SampledCurve
from mact_cli.color.difference import METRICS
from mact_cli.color.gain_maps import gained, gained_linearly
from mact_cli.color.hdr import HLG, PQ, system_gamma
from mact_cli.color.icc import elements
from mact_cli.color.spaces.lch import POLAR
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.tone_mapping import TONE_MAPS
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Conversion, Method
from mact_cli.engine.fits.shipped import FITTED_CURVES, at_degree
from mact_cli.engine.lowering.candidates import CoreKind, candidate_schemes
from mact_cli.engine.lowering.machine import VECTOR_DOUBLES, VECTOR_FLOATS, Arithmetic
from mact_cli.engine.lowering.scheme import Scheme, Step, lower_route, lower_stage
from mact_cli.engine.lut import angle_of_vector
from mact_cli.engine.route import route
from mact_cli.engine.stage import Stage, curve_stage
from mact_cli.graph.nodes import Formula


def _stages() -> Iterator[Stage]:
    formulas: list[Formula] = [
        links.mix,
        links.multiply_out,
        links.rescale,
        links.rescale_within,
        links.clip_negatives,
        links.keep_in_range,
        samples.true_value,
        samples.rgb_from_ycbcr,
        samples.straight,
        samples.straight_inks,
        backgrounds.over,
        backgrounds.inks_over,
        backgrounds.light_over,
        stored_light.premultiplied,
        stored_light.within_half,
        *elements.FORMULAS,
        system_gamma,
        *(formula for formula, _ in TONE_MAPS.values()),
    ]
    for space in SPACES.values():
        formulas += [formula for each in space.transforms for formula in each[:2]]
    yield from (Stage(formula, {}) for formula in formulas)
    curves: list[Curve] = [PowerCurve(2.0), SampledCurve((0.0, 1.0)), *FITTED_CURVES]
    curves += [PQ, PQ.inverse(), HLG, HLG.inverse(), ACESCCT, ACESCCT.inverse()]
    yield from (curve_stage(curve, 0) for curve in curves)


def _steps(arithmetic: Arithmetic) -> Iterator[Step]:
    plain = Scheme(arithmetic)
    for stage in _stages():
        for scheme in (plain, plain._replace(grade=1), plain._replace(piecewise=True)):
            yield lower_stage(stage, scheme)
    if arithmetic != VECTOR_FLOATS:
        yield from (lower_stage(Stage(each, {}), plain) for each in (gained, gained_linearly))
    if arithmetic != VECTOR_DOUBLES:
        yield from (lower_stage(Stage(formula, {}), plain) for formula in METRICS.values())
    if not arithmetic.vectors:
        return
    if arithmetic == VECTOR_FLOATS:
        yield lower_stage(Stage(angle_of_vector, {}), plain)
    for space in SPACES.values():
        if not (degrees := space.degrees):
            continue
        # The paper's highest degree has its own unrolled kernel. Any other degree gives the
        # kernel that reads its counts of terms at run time, and serves them all.
        for degree in (degrees.paper[-1], degrees.valid[0]):
            parts = degrees.functions.items()
            chosen = tuple((name, at_degree(name, degree[part])) for name, part in parts)
            for each in space.transforms:
                stage = Stage(each.by_degree or each.forward, {})
                yield lower_stage(stage, plain._replace(chosen=chosen))


def catalogue(arithmetic: Arithmetic) -> dict[str, Step]:
    return {step.kernel: step for step in _steps(arithmetic)}


def _route_steps(
    from_space: str, target: str, dtype: str, method: Method = DEFAULT
) -> Iterator[list[Step]]:
    """The steps for sRGB: first with each tone curve as one fit, then with it fitted in pieces."""
    full_scale = {"uint8": 255.0, "uint16": 65535.0}.get(dtype, 1.0)
    conversion = Conversion(ColorSpec(from_space), ColorSpec(target), method, dtype, full_scale)
    for permutes in (False, True):
        scheme = candidate_schemes(conversion, CoreKind(True, permutes))[0]
        yield lower_route(conversion, route(conversion).stages, scheme)


def first_passes() -> Iterator[tuple[list[Step], str]]:
    """The steps of the usual conversions that get one loop, and how that loop reads its pixels.

    Separate passes through the cache take 10 to 25 % longer. But each loop takes about a second to
    compile, so other conversions go without.
    """
    for name, space in SPACES.items():
        if space.transforms[-1:] in ((), (POLAR,)):
            continue
        methods = [DEFAULT]
        if name in ("lab", "hsi", "sct") and space.degrees:  # the paper's spaces
            methods.append(Method(space.degrees.paper[-1]))
        for method in methods:
            steps = next(_route_steps("rgb", name, "uint8", method))
            # A table does the first three steps, which are the channels' tone curves.
            yield (steps[3:], "FROM_CODES_8") if steps[0].looked_up else (steps, "FROM_BYTES")
    yield next(_route_steps("rgb", "lab", "uint16"))[3:], "FROM_CODES_16"
    for steps in _route_steps("rgb", "lab", "float32"):
        yield steps[:3], "FROM_FLOATS"
        ycbcr = lower_stage(Stage(samples.rgb_from_ycbcr, {}), Scheme(VECTOR_FLOATS))
        yield [ycbcr, *steps[:3]], "FROM_BYTES"
    for steps in _route_steps("lab", "rgb", "float32"):
        yield steps[:1], "FROM_FLOATS"
        yield steps[1:], "FROM_CODES_8"
    for formula in METRICS.values():
        yield [lower_stage(Stage(formula, {}), Scheme(VECTOR_FLOATS))], "FROM_FLOATS"
