"""Shows a fit in the terminal: its coefficients, a sketch of its error, and its figures."""

import textwrap
from itertools import zip_longest

from mact_cli.commands.display import print_line, print_notice
from mact_cli.commands.fit_sketch import sketch_error
from mact_cli.minimax.emit.code import describe, figure, ulp_figure
from mact_cli.minimax.emit.printer import digits
from mact_cli.minimax.fixed_degree import MeasuredFit
from mact_cli.minimax.result import Fit, PiecewiseFit, listing_of
from mact_cli.options import opt

_WIDTH = 80
_MOST_ROWS = 32
_MISSED = 1.01  # a proved error this many times the sampled one means that sampling missed a peak


def show_fit(measured: MeasuredFit[Fit | PiecewiseFit]) -> None:
    fit = measured.fit
    for text in describe(fit):
        for line in textwrap.wrap(text, _WIDTH, break_on_hyphens=False):
            print_line(line)
    if isinstance(fit, Fit) and (fit.center, fit.scale) != (0, 1):
        print_line(f"in powers of t = {_variable(fit)}")
    print_line()
    table = _coefficient_table(fit) if isinstance(fit, Fit) else _piece_table(fit)
    margin = max(map(len, table)) + 3
    for left, right in zip_longest(table, sketch_error(measured, _WIDTH - margin), fillvalue=""):
        print_line(f"{left:{margin}}{right}".rstrip())
    print_line()
    rows = _figures(fit)
    width = max(len(name) for name, _, _ in rows) + 2
    for name, value, meaning in rows:
        print_line(f"{name:{width}}{value:13}{meaning}".rstrip())
    if isinstance(fit, PiecewiseFit):
        print_line()
        print_line(f"{opt.EMIT}, {opt.JSON} and {opt.SAVE} give every piece's coefficients.")


def _figures(fit: Fit | PiecewiseFit) -> list[tuple[str, str, str]]:
    ulps = fit.ulp_error if isinstance(fit, Fit) else None
    computed = f"computed in {fit.type}" + ("" if ulps is None else ", over the whole range")
    rows = [
        ("max error", figure(fit.max_error), "of these coefficients, in exact arithmetic"),
        ("lower bound", figure(fit.lower_bound, upper=False), "no fit of this form can do better"),
        ("evaluated error", figure(fit.evaluated_error), computed),
    ]
    if fit.proved_error is not None and fit.proved_evaluated_error is not None:
        fused = "with or without fused multiply-add"
        rows.append(("proved error", figure(fit.proved_error), "at most, in exact arithmetic"))
        rows.append(("proved evaluated", figure(fit.proved_evaluated_error), f"at most, {fused}"))
    if ulps is not None:
        rows.append(("ulp error", ulp_figure(ulps), f"at most, for every {fit.type}"))
    return [*rows, ("operations", str(listing_of(fit).operations()), "")]


def show_caveats(fit: Fit | PiecewiseFit) -> None:
    # Even for an exact fit the proof may give a tiny error, far below the type's rounding.
    trace = (fit.proved_evaluated_error or 0.0) * 1e-9
    if (fit.proved_error or 0.0) > _MISSED * fit.max_error + trace:
        print_notice(
            "the proved error is well above the sampled one, so the function may have a spike "
            "or a jump that sampling missed; rely on the proved figures"
        )
    if not fit.converged:
        print_notice(
            "the solver has not converged: this is its best fit, with that fit's true error; "
            "try another degree or a narrower interval"
        )
    elif fit.lower_bound and fit.evaluated_error > 10 * fit.lower_bound:
        print_notice(f"{fit.type} rounding sets this error, so a lower degree may do as well")


def _piece_table(fit: PiecewiseFit) -> list[str]:
    rows = [
        f"{piece.interval[0]:<10.5g} {piece.interval[1]:<10.5g} {figure(piece.max_error)}"
        for piece in fit.pieces
    ]
    if len(rows) > _MOST_ROWS:
        half = _MOST_ROWS // 2
        rows[half:-half] = [f"... {len(rows) - _MOST_ROWS} more"]
    return [f"{'from':10} {'to':10} max error", *rows]


def _variable(fit: Fit) -> str:
    center, scale = (digits(value, fit.type) for value in (abs(fit.center), fit.scale))
    shifted = f"x {'+' if fit.center < 0 else '-'} {center}" if fit.center else "x"
    if fit.scale == 1:
        return shifted
    return f"({shifted})/{scale}" if fit.center else f"x/{scale}"


def _coefficient_table(fit: Fit) -> list[str]:
    """Plain columns, since the sketch shares their lines and no digit may be folded away."""
    letter = "x" if (fit.center, fit.scale) == (0, 1) else "t"
    columns = [["term", *(f"{letter}^{power}" for power in range(max(fit.degree) + 1))]]
    parts = {"numerator": fit.numerator, "denominator": fit.denominator}
    for heading, values in (parts if fit.degree[1] else {"coefficient": fit.numerator}).items():
        cells = [digits(value, fit.type) if value else "0" for value in values]
        columns.append([cell if cell[0] == "-" else f" {cell}" for cell in [heading, *cells]])
    widths = [max(map(len, column)) for column in columns]
    return [
        " ".join(f"{cell:{width}}" for cell, width in zip(row, widths, strict=True))
        for row in zip_longest(*columns, fillvalue="")
    ]
