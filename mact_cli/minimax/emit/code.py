"""Writes a fit as a function in C, Python, Rust, GLSL or WGSL."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from mact_cli.errors import MactError
from mact_cli.minimax.emit.reserved_names import is_reserved
from mact_cli.minimax.result import Fit, machine_fit_of
from mact_cli.minimax.rounding.machine_fit import Operand, Statement, reads


@dataclass(frozen=True)
class _Language:
    """Templates. `types` gives each supported type's name and the form of its constants."""

    types: dict[str, tuple[str, str]]
    opening: str
    constant: str
    variable: str
    unused: str = ""
    result: str = "return {};"
    end: str = ";"
    comment: str = "//"
    closing: str = "}"


_LANGUAGES = {
    "c": _Language(
        {"float32": ("float", "{}f"), "float64": ("double", "{}")},
        opening="{type} {name}({type} x)\n{{",
        constant="const {type} {name}",
        variable="{type} {name}",
        unused="(void)x;",
    ),
    "python": _Language(
        {"float32": ("np.float32", "np.float32({})"), "float64": ("float", "{}")},
        opening="def {name}(x):",
        constant="{name}",
        variable="{name}",
        unused="p = p + 0 * x",  # so that an array gives an array
        result="return {}",
        end="",
        comment="#",
        closing="",
    ),
    "rust": _Language(
        {"float32": ("f32", "{}"), "float64": ("f64", "{}")},
        opening="#[inline]\npub fn {name}(x: {type}) -> {type} {{",
        constant="let {name}: {type}",
        variable="let mut {name}: {type}",
        unused="let _ = x;",
        result="{}",
    ),
    "glsl": _Language(
        {"float32": ("float", "{}"), "float64": ("double", "{}lf")},
        opening="{type} {name}({type} x)\n{{",
        constant="{type} {name}",
        variable="{type} {name}",
    ),
    "wgsl": _Language(
        {"float32": ("f32", "{}f")},
        opening="fn {name}(x: {type}) -> {type} {{",
        constant="let {name}",
        variable="var {name}",
    ),
}


def check_emittable(language: str, name: str, type: str) -> None:
    if type not in _LANGUAGES[language].types:
        raise MactError(f"{language.upper()} has no {type}; use --type float32")
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,62}", name):
        raise MactError(
            f"--name {name[:40]!r} is not an identifier; "
            "use up to 63 letters, digits and _, with no digit first"
        )
    if is_reserved(name, language):
        raise MactError(f"--name {name} is reserved in {language}; try fast_{name.strip('_')}")


def emit(fit: Fit, language: str, name: str, command: str) -> str:
    """The source text, headed by what it is and by the `command` that makes it again."""
    check_emittable(language, name, fit.type)
    syntax = _LANGUAGES[language]
    type, form = syntax.types[fit.type]
    lines = [f"{syntax.comment} {_inert(line)}" for line in _heading(fit, command)]
    body = _statements(
        machine_fit_of(fit).statements(),
        syntax,
        type,
        lambda value: form.format(digits(value, fit.type)),
    )
    if language == "python" and fit.type == "float32":
        lines += ["import numpy as np", "", ""]
        body.insert(0, "x = np.float32(x)")
    if language == "rust" and (name != name.lower() or "__" in name):
        lines.append("#[allow(non_snake_case)]")
    lines += [syntax.opening.format(type=type, name=name), *(f"    {line}" for line in body)]
    return "\n".join([*lines, syntax.closing]).rstrip() + "\n"


def digits(value: float, type: str) -> str:
    """A decimal that any compiler reads back as exactly this value."""
    return repr(float(f"{value:.9g}") if type == "float32" else value)


def figure(error: float, upper: bool = True) -> str:
    """Five digits, rounded so that a bound is still a bound."""
    rounding = ROUND_CEILING if upper else ROUND_FLOOR
    return f"{float(Context(5, rounding).create_decimal(repr(error))):.4e}" if error else "0"


def describe(fit: Fit) -> tuple[str, str]:
    """What was fitted, and with what."""
    n, m = fit.degree
    low, high = (repr(end).removesuffix(".0") for end in fit.interval)
    form = f"rational of degree ({n},{m})" if m else f"polynomial of degree {n}"
    kind = {None: "absolute error", "relative": "relative error"}.get(
        fit.weight, f"error weighted by {fit.weight}"
    )
    return f"{fit.function} on [{low}, {high}]", f"{form}, {kind}, {fit.type}"


def _heading(fit: Fit, command: str) -> list[str]:
    subject, form = describe(fit)
    return [
        subject,
        f"Minimax {form}" if fit.converged else f"Not converged, so maybe not the best: {form}",
        f"max_error {figure(fit.max_error)} in exact arithmetic",
        f"evaluated_error {figure(fit.evaluated_error)} as written, without fused multiply-add",
        command,
    ]


def _inert(text: str) -> str:
    """Drop whatever could end a line comment or carry it on: breaks, backslashes, trigraphs."""
    return re.sub(r"[^ -~]|[\\?]", " ", text).rstrip()


def _statements(
    statements: list[Statement], syntax: _Language, type: str, literal: Callable[[float], str]
) -> list[str]:
    def text(operand: Operand) -> str:
        return operand if isinstance(operand, str) else literal(operand)

    def formula(statement: Statement) -> str:
        written = text(statement.first)
        for index, (symbol, operand) in enumerate(statement.rest):
            if index and symbol == "/":
                written = f"({written})"
            written += f" {symbol} {text(operand)}"
        return written

    uses_x = reads(statements, "x")
    *assignments, last = statements if uses_x else [*statements, Statement("p", "p")]
    targets = [statement.target for statement in assignments]
    lines = []
    for index, statement in enumerate(assignments):
        left = statement.target
        if left not in targets[:index]:
            declaration = syntax.variable if targets.count(left) > 1 else syntax.constant
            left = declaration.format(type=type, name=left)
        lines.append(f"{left} = {formula(statement)}{syntax.end}")
    if not uses_x and syntax.unused:
        lines.append(syntax.unused)
    return [*lines, syntax.result.format(formula(last))]
