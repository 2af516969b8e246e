"""Writes a fit as a function in C, Python, Rust, GLSL or WGSL."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from mact_cli.errors import MactError
from mact_cli.minimax.emit.languages import LANGUAGES
from mact_cli.minimax.emit.printer import FunctionPrinter
from mact_cli.minimax.emit.reserved_names import is_reserved
from mact_cli.minimax.result import Fit, PiecewiseFit, listing_of
from mact_cli.options import opt


def check_emittable(language: str, name: str, type: str) -> None:
    if type not in LANGUAGES[language].types:
        raise MactError(f"{language.upper()} has no {type}; use {opt.TYPE('float32')}")
    check_function_name(name, language)


def check_function_name(name: str, language: str) -> None:
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,62}", name):
        raise MactError(
            f"{opt.NAME(name[:40])} is not an identifier; "
            "use up to 63 letters, digits and _, with no digit first"
        )
    if is_reserved(name, language):
        raise MactError(f"{opt.NAME(name)} is reserved in {language}; try fast_{name.strip('_')}")


def check_unused(name: str, body: list[str]) -> None:
    """The name must not hide a function that the code calls, or a C type such as int32_t."""
    if re.search(rf"(?<![\w.:]){name}(\(|<\w|\b(?<=_t))", "\n".join(body)):
        raise MactError(f"{opt.NAME(name)} is a word that this code needs; try fast_{name}")


def emit(
    fit: Fit | PiecewiseFit, language: str, name: str, command: str, mirrored: bool = False
) -> str:
    """The code, headed by what it is and by the `command` that makes it again.

    `mirrored` says that the fit was asked to be odd or even.
    """
    check_emittable(language, name, fit.type)
    lines = [*_heading(fit, mirrored), command]
    heading = commented(lines, LANGUAGES[language].comment)
    printer = FunctionPrinter(listing_of(fit), language, name)
    check_unused(name, printer.body())
    return "\n".join([*heading, *printer.lines()]).rstrip() + "\n"


def figure(error: float, upper: bool = True) -> str:
    """Five digits, rounded so that a bound is still a bound."""
    rounding = ROUND_CEILING if upper else ROUND_FLOOR
    return f"{float(Context(5, rounding).create_decimal(repr(error))):.4e}" if error else "0"


def ulp_figure(ulps: float) -> str:
    return f"{float(Context(3, ROUND_CEILING).create_decimal(repr(ulps))):.3g}"


def describe(fit: Fit | PiecewiseFit) -> tuple[str, str]:
    """What was fitted, and with what."""
    n, m = fit.degree
    low, high = (repr(end).removesuffix(".0") for end in fit.interval)
    form = f"rational of degree ({n},{m})" if m else f"polynomial of degree {n}"
    kind = {None: "absolute error", "relative": "relative error"}.get(
        fit.weight, f"error weighted by {fit.weight}"
    )
    subject = f"{fit.function} on [{low}, {high}]"
    if isinstance(fit, PiecewiseFit):
        subject += f", in {len(fit.pieces)} piece{'s' * (len(fit.pieces) > 1)}"
        subject += f", {fit.per_octave} an octave" if fit.per_octave else ""
    elif fit.full_range:
        subject = f"{fit.function} for every x, by reduction to [{low}, {high}]"
    return subject, f"{form}, {kind}, {fit.type}"


def _heading(fit: Fit | PiecewiseFit, mirrored: bool) -> list[str]:
    subject, form = describe(fit)
    lines = [
        subject,
        f"Minimax {form}" if fit.converged else f"Not converged, so maybe not the best: {form}",
        f"max_error {figure(fit.max_error)} in exact arithmetic",
        f"evaluated_error {figure(fit.evaluated_error)} as written, without fused multiply-add",
    ]
    if fit.proved_error is not None and fit.proved_evaluated_error is not None:
        lines += [
            f"proved_error {figure(fit.proved_error)} in exact arithmetic",
            f"proved_evaluated_error {figure(fit.proved_evaluated_error)} as written, "
            "with or without fused multiply-add",
        ]
    if isinstance(fit, Fit) and fit.ulp_error is not None:
        lines.append(f"ulp_error {ulp_figure(fit.ulp_error)} at most, for every x")
    elif mirrored and fit.interval[0] != -fit.interval[1]:
        lines.append("The errors hold only on the interval and its mirror image; x is not checked.")
        if fit.weight not in (None, "relative"):
            lines.append("Outside the interval, x has the weight of -x.")
    elif isinstance(fit, Fit):
        lines.append("The errors hold only on the interval, and the code does not check x.")
    else:
        lines.append("The errors hold only on the interval. Outside it, x gets an end piece.")
    return lines


def commented(lines: list[str], mark: str) -> list[str]:
    """Drops whatever could end a line comment or carry it on: breaks, backslashes, trigraphs."""
    return [re.sub(r"[^ -~]|[\\?]", " ", f"{mark} {line}").rstrip() for line in lines]
