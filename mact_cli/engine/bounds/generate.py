"""Proves the bounds between the named spaces: python -m mact_cli.engine.bounds.generate [--all]

Without --all, only lines whose fingerprints have changed are proved again. It needs an x86-64
processor with AVX2, on which the 8-bit sRGB colours are all tried with and without fusing.
"""

import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import product
from math import inf
from pathlib import Path

from mact_cli.color.rgb import NAMED_SPACES, SRGB
from mact_cli.color.samples import CodeScale
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65, WHITES
from mact_cli.engine.backends.isa import float_cores
from mact_cli.engine.backends.pipeline import Pipeline
from mact_cli.engine.bounds.decoding_error import LEAST_STATED
from mact_cli.engine.bounds.domain import Domain, domains_of
from mact_cli.engine.bounds.fingerprint import digest, fingerprint
from mact_cli.engine.bounds.proving import choose, prove
from mact_cli.engine.bounds.rounding import rounded_up
from mact_cli.engine.bounds.table import OUTSIDE_GAMUT, PATH, essentials, label, parse_bounds
from mact_cli.engine.conversion import ColorSpec, Conversion, Method
from mact_cli.engine.lowering.candidates import CoreKind, candidate_schemes
from mact_cli.engine.lowering.generate import FOLDER
from mact_cli.engine.lowering.machine import VECTOR_FLOATS
from mact_cli.engine.lowering.scheme import EXACT_SCHEME, Scheme, lower_route
from mact_cli.engine.measuring import exact_conversion
from mact_cli.engine.route import route
from mact_cli.engine.threads import usable_cores
from mact_cli.engine.trial import worst_of_all_colors

HEADING = "# Written by `python -m mact_cli.engine.bounds.generate`. table.py describes it."
KERNELS = FOLDER.parent
# Each kind of processor: whether it fuses, and whether it permutes. None stands for NumPy.
KINDS_OF_CORE = (CoreKind(True, True), CoreKind(True, False), CoreKind(False, False), None)
FULL_SCALES = {"uint8": 255.0, "uint16": 65535.0, "float32": 1.0, "float64": 1.0}
# HSI, HSV and SCT are seldom used with these, so such conversions are proved on first use.
ONLY_AS_RGB = {"bt2100-pq", "bt2100-hlg", "bt1886", "linear-bt2020"}
ONLY_AS_RGB |= {"acescg", "aces2065-1", "acescct"}
Line = tuple[str, dict[str, float]]  # a fingerprint, and bounds by scheme


def _specs() -> Iterator[ColorSpec]:
    for name, space in SPACES.items():
        if space.colorimetric:
            yield from (
                ColorSpec(name, w) for w in (WHITES.values() if space.takes_white else [D65])
            )
        elif name != "cmyk":
            names = [each for each in NAMED_SPACES if name == "rgb" or each not in ONLY_AS_RGB]
            yield from (ColorSpec(name, device=NAMED_SPACES[each]) for each in names)


def _can_be_asked(from_spec: ColorSpec, target: ColorSpec) -> bool:
    """No option chooses the RGB space behind HSI, HSV or SCT output. It is the input's."""
    return not SPACES[target.space].reshapes_rgb or target.device == from_spec.device


def _variants(conversion: Conversion) -> Iterator[Conversion]:
    """The conversion, and those with the usual degrees and output depths that need a proof."""
    yield conversion
    space = SPACES[conversion.target.space]
    if conversion.from_spec.space != "rgb":
        return
    is_usual = space.name in ("lab", "ictcp") or conversion.target == ColorSpec("rgb")
    if is_usual and conversion.dtype == "float64":  # from Y'CbCr
        yield replace(conversion, input_error=LEAST_STATED)
    if space.degrees:
        yield replace(conversion, method=Method(space.degrees.paper[-1]))
    if space.degrees and is_tried(conversion) and conversion.target.white == D65:
        yield from (replace(conversion, method=Method(each)) for each in space.degrees.paper)
        yield replace(conversion, method=Method(space.degrees.valid[-1]))
    for top in (255, 65535) if space.measured_in else ():
        yield replace(
            conversion, codes=tuple(CodeScale(each.high / top) for each in space.channels)
        )


def named_conversions() -> dict[str, Conversion]:
    found: dict[str, Conversion] = {}
    for from_spec, target, dtype in product(_specs(), _specs(), FULL_SCALES):
        if _can_be_asked(from_spec, target) and (from_spec.space == "rgb" or "float" in dtype):
            plain = essentials(
                Conversion(from_spec, target, dtype=dtype, full_scale=FULL_SCALES[dtype])
            )
            found |= {str(label(each)): each for each in _variants(plain)}
            if SPACES[from_spec.space].colorimetric and target.space == "rgb" and not target.hdr():
                found |= {f"{label(plain)}{suffix}": plain for suffix in OUTSIDE_GAMUT}
    return found


def is_tried(conversion: Conversion) -> bool:
    """Whether its bound may come from trying all 2^24 colours. That is tighter than intervals but
    slower, and so is kept for 8-bit sRGB."""
    usual = conversion.from_spec == ColorSpec("rgb", device=SRGB) and conversion.dtype == "uint8"
    return usual and conversion.target.space != "rgb" and not conversion.codes


@cache
def kernels_digest() -> str:
    """Of the hand-written C that converts."""
    paths = sorted([*KERNELS.glob("*.h"), *KERNELS.glob("cores/*.c"), KERNELS / "program.c"])
    return digest([path.read_text("utf-8") for path in paths])


def _wider_domains(name: str, conversion: Conversion) -> list[Domain]:
    ranges = (ends for suffix, ends in OUTSIDE_GAMUT.items() if name.endswith(suffix))
    return [domains_of(conversion)[-1]._replace(low=low, high=high) for low, high in ranges]


def line_fingerprint(name: str, conversion: Conversion) -> str:
    """A bound that comes from trying all colours rests on the C code too."""
    stages = route(conversion).stages
    domains = _wider_domains(name, conversion) or domains_of(conversion)
    schemes = dict.fromkeys(
        s for core in KINDS_OF_CORE for s in candidate_schemes(conversion, core)
    )
    steps = {scheme: lower_route(conversion, stages, scheme) for scheme in schemes}
    marks = [fingerprint(conversion, scheme, steps[scheme], domains) for scheme in schemes]
    return digest(marks + [kernels_digest()] * is_tried(conversion))


@cache
def _tried(conversion: Conversion, grade: int) -> dict[bool, float]:
    """The bounds from trying every colour, without fusing and with it. Nothing else about a
    processor changes a result from 8-bit input."""
    isas = {core.fuses: isa for isa, core in float_cores().items()}
    chosen = candidate_schemes(conversion, None)[0].chosen
    schemes = [Scheme(VECTOR_FLOATS, fused, grade, False, chosen) for fused in (False, True)]
    pipelines = [Pipeline(conversion, route(conversion), s, isas[s.fused]) for s in schemes]
    comparison = prove(exact_conversion(conversion), EXACT_SCHEME)
    worst = worst_of_all_colors(pipelines)
    return {fused: rounded_up(worst[fused] + 2 * comparison) for fused in (False, True)}


def _prove_or_try(conversion: Conversion, scheme: Scheme, limit: float | None) -> float:
    method, space = conversion.method, SPACES[conversion.target.space]
    is_worth_it = not method.degree or space.name == "lab"
    if scheme.arithmetic != VECTOR_FLOATS or not (is_tried(conversion) and is_worth_it):
        return prove(conversion, scheme, limit)
    bound = _tried(conversion, scheme.grade)[scheme.fused]
    return bound if bound <= (limit or inf) else inf


def proved_line(name: str, conversion: Conversion) -> Line:
    bounds = dict(
        choose(conversion, candidate_schemes(conversion, core), _prove_or_try)
        for core in KINDS_OF_CORE
    )
    if domains := _wider_domains(name, conversion):
        bounds = {each: prove(conversion, each, None, domains) for each in bounds}
    return line_fingerprint(name, conversion), {each.name: bound for each, bound in bounds.items()}


def shipped_lines() -> dict[str, Line]:
    cells = (line.split("\t") for line in Path(PATH).read_text("ascii").splitlines()[1:])
    return {name: (mark, parse_bounds(bounds)) for name, mark, bounds in cells}


def main(everything: bool) -> None:
    from mact_cli.engine import _core

    built = Path(_core.__file__).stat().st_mtime
    if any(path.stat().st_mtime > built for path in KERNELS.rglob("*.[ch]")):
        raise SystemExit("the C core is older than its source; run pip install -e . first")
    conversions, lines = named_conversions(), {} if everything else shipped_lines()
    stale = [
        name
        for name, conversion in conversions.items()
        if name not in lines or lines[name][0] != line_fingerprint(name, conversion)
    ]
    print(f"proving {len(stale)} of {len(conversions)} lines", file=sys.stderr)
    with ProcessPoolExecutor(usable_cores()) as pool:
        proved = pool.map(proved_line, stale, map(conversions.get, stale), chunksize=8)
        lines |= zip(stale, proved, strict=True)
    text = [HEADING]
    for name in conversions:
        bounds = " ".join(f"{scheme}={bound:.3g}" for scheme, bound in lines[name][1].items())
        text.append(f"{name}\t{lines[name][0]}\t{bounds}")
    Path(PATH).write_text("\n".join(text) + "\n", "ascii", newline="\n")


if __name__ == "__main__":
    main("--all" in sys.argv)
