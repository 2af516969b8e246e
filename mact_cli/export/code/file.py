"""A conversion as a C header or a shader, with the quickest scheme that keeps its promise."""

from dataclasses import replace
from math import inf

from mact_cli.color.rgb import TableSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.bounds.domain import domains_of
from mact_cli.engine.bounds.kept import choose, prove
from mact_cli.engine.bounds.rounding import stated_bound
from mact_cli.engine.bounds.table import essentials
from mact_cli.engine.conversion import DEFAULT, Conversion
from mact_cli.engine.lowering.candidates import CoreKind, candidate_schemes
from mact_cli.engine.lowering.machine import HEADER_FLOATS, SHADER_FLOATS
from mact_cli.engine.lowering.scheme import EXACT_SCHEME, ExportScheme, Scheme, lower_route
from mact_cli.engine.route import route
from mact_cli.errors import MactError
from mact_cli.export.code.dialects import Dialect
from mact_cli.export.code.source_text import SourceText
from mact_cli.export.grids import reads_grid
from mact_cli.export.heading import Export
from mact_cli.minimax.emit.code import check_function_name
from mact_cli.options import opt
from mact_cli.request import Request

HEADER_TERMS = (
    "It holds with and without fused multiply-add, but not under -ffast-math. "
    "The functions of math.h are taken to be within 4 ulp."
)
SHADER_TERMS = "It is that of these formulas in float32. A GPU may round otherwise."


def check_code_options(request: Request, conversion: Conversion, dialect: Dialect) -> None:
    request.refuse([opt.TABLE_SIZE], "in code")
    if dialect.is_shader:
        request.refuse([opt.EXACT], "in a shader, which has no doubles")
    check_function_name(request.export_name, dialect.words)
    if reads_grid(conversion):
        ends = (conversion.from_spec.device, conversion.target.device)
        profiles = [f"the profile {each.title}" for each in ends if isinstance(each, TableSpace)]
        raise MactError(
            f"{[*profiles, 'the look'][0]} is made of tables, which code does not hold; "
            "export a .cube"
        )
    if not route(conversion).stages:
        other = opt.TO_RGB if conversion.target.space == "rgb" else opt.SPACE
        raise MactError(
            f"this leaves {conversion.target.space} as it is; name a result with {other}"
        )


def code_export(request: Request, conversion: Conversion, dialect: Dialect) -> Export:
    scheme, bound = _chosen(conversion, dialect)
    steps = lower_route(conversion, route(conversion).stages, scheme)
    lines = SourceText(dialect, scheme.arithmetic, request.export_name).lines(steps)
    precision, method = scheme.arithmetic.precision.name, conversion.method
    fits = f", with fits of {method.name.replace(':', ' ')}" * bool(method.degree)
    return Export(
        method=f"{dialect.language.upper()} in {precision}{fits}",
        domain=_domain(conversion),
        clips=False,
        bound=bound,
        bound_kind="measured" if dialect.is_shader else "proved",
        measure=SPACES[conversion.target.space].measure,
        terms=SHADER_TERMS if dialect.is_shader else HEADER_TERMS,
        facts={"name": request.export_name, "type": precision},
        comment=dialect.syntax.comment,
        body=(f"{line}\n" for line in lines),
    )


def _candidates(conversion: Conversion, dialect: Dialect) -> list[Scheme]:
    """The quickest first. None is marked as fused, so that its bound holds either way."""
    if conversion.method.exact:
        return [EXACT_SCHEME]
    chosen = candidate_schemes(conversion, CoreKind(fuses=False, permutes=False))[0].chosen
    floats = ExportScheme(SHADER_FLOATS if dialect.is_shader else HEADER_FLOATS, chosen=chosen)
    if chosen:
        return [floats]
    return [floats, floats._replace(grade=1), *[EXACT_SCHEME] * (not dialect.is_shader)]


def _chosen(conversion: Conversion, dialect: Dialect) -> tuple[Scheme, float]:
    schemes, limit = _candidates(conversion, dialect), conversion.method.max_error
    claim = essentials(replace(conversion, method=DEFAULT) if limit else conversion)
    if limit:
        for scheme in schemes:
            if (proved := min(prove(claim, scheme), prove(claim, scheme, limit))) <= limit:
                return scheme, proved
    else:
        scheme, proved = choose(claim, schemes)
    bound = stated_bound(proved, conversion)
    if bound is None:
        remedy = "export a .h" if dialect.is_shader else "use mact convert"
        remedy = f"leave out {opt.DEGREE}" if conversion.method.degree else remedy
        precision = scheme.arithmetic.precision.name
        raise MactError(f"this conversion has no error bound in {precision}; {remedy}")
    if bound > (limit or inf):
        raise MactError(
            f"no code keeps {opt.MAX_ERROR(limit)}: the closest is off by up to {bound:.3g} "
            f"{SPACES[conversion.target.space].measure}; allow more"
        )
    return scheme, bound


def _domain(conversion: Conversion) -> str:
    """The colours that the proof covers, in words."""
    from_space, target = SPACES[conversion.from_spec.space], SPACES[conversion.target.space]
    if not from_space.transforms:
        text = f"R, G and B from 0 to {conversion.full_scale:g}"
    elif not from_space.colorimetric:
        text = "the colours whose R, G and B lie from 0 to 1"
    else:
        gamuts = ["BT.2020"] * bool(target.transforms)
        gamuts += [conversion.target.device.name] * (not target.colorimetric)
        top = "its peak" if conversion.target.hdr() else "white"
        text = f"the colours of {' and of '.join(gamuts)}, up to {top}"
    # No float32 lies between 0 and the least such limits.
    if (darkest := domains_of(conversion)[0].darkest) > 1e-45:
        text += f", but not those whose R, G and B are all below {darkest:.2g}"
    return text
