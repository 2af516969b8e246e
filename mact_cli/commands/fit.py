"""`mact fit`: the best approximation to a function, as a table, as code or as a file."""

import json
import re
import shlex
from typing import TYPE_CHECKING, Any

import click

from mact_cli.commands.display import print_json, print_text
from mact_cli.commands.options import TableCommand
from mact_cli.errors import MactError
from mact_cli.options import checked, opt

if TYPE_CHECKING:
    from mact_cli.minimax.function.request import FitRequest

EXAMPLES = """\b
Names, each with a default interval:
  cbrt hsi-atan sct-asin sct-acos sct-atan-f sct-atan-g srgb-decode
  srgb-encode rsqrt sigmoid, and most of the functions below.

\b
Expressions use x, numbers, pi, e, + - * / ^ ** ( ) and:
  abs sqrt cbrt exp exp2 exp10 expm1 log log2 log10 log1p sin cos tan asin
  acos atan sinh cosh tanh asinh acosh atanh erf erfc gamma lgamma sign floor
  ceil pow min max atan2 hypot, and where(c, a, b): a if c > 0, else b.

\b
Examples:
  mact fit cbrt --rational 3 3
  mact fit "exp(-x^2)" --interval 0 3 --max-error 1e-6 --plot error.png
  mact fit sin --interval -pi/4 pi/4 --poly 7 --odd --relative --emit c
  mact fit exp --poly 5 --pin 0 --type float32 --emit wgsl --name fast_exp
  mact fit cbrt --degree 5,5 --prove --save cbrt.json
  mact fit cbrt --interval 1 8 --poly 3 --pieces 4 --per-octave --emit rust
  mact fit log2 --full-range --poly 9 --type float32 --emit c
"""


class FitCommand(TableCommand):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Let FUNCTION start with a minus sign, and let `--rational 3,3` stand for two values."""
        options = [option for option in self.params if isinstance(option, click.Option)]
        valued = {name for option in options if not option.is_flag for name in option.opts}
        words: list[str] = []
        for previous, word in zip(["", *args], args, strict=False):
            if previous == "--rational" and re.fullmatch(r"\W*\d+[\s,xX/]+\d+\W*", word):
                words += re.findall(r"\d+", word)
            elif previous not in valued and re.match(r"-([\d.( ]|x|pi|\w+[-+*/^(])", word):
                words.append(f" {word}")
            else:
                words.append(word)
        return super().parse_args(ctx, words)


@click.command("fit", cls=FitCommand, epilog=EXAMPLES)
@click.argument("function")
def command(function: str, **options: Any) -> None:
    """Find the polynomial or rational whose worst error is least.

    FUNCTION is a name such as cbrt, or an expression in x such as "exp(-x^2)".
    """
    from mact_cli.commands.fit_display import show_caveats, show_fit
    from mact_cli.commands.side_files import claim_side_files
    from mact_cli.images import atomic_file
    from mact_cli.minimax.emit.code import check_emittable, emit
    from mact_cli.minimax.find_fit import find_fit
    from mact_cli.minimax.function.request import make_request
    from mact_cli.minimax.saved import fit_record
    from mact_cli.plots.fit_error import save_error_plot

    given = checked("fit", options)
    sizes = [
        row
        for row in (opt.POLY, opt.RATIONAL, opt.FIT_DEGREE, opt.FIT_MAX_ERROR)
        if row.name in given
    ]
    if len(sizes) > 1:
        raise MactError(f"give {sizes[0]} or {sizes[1]}, not both")
    language, name = given.get("emit"), given.get("name", opt.NAME.default)
    # Most GPUs have no doubles.
    implied = {"type": "float32"} if language in ("glsl", "wgsl") else {}
    degree = {"fit_degree": given.get("poly", given.get("rational"))}
    request = make_request(function, implied | degree | given)
    if language:
        check_emittable(language, name, request.type)
    side_files = claim_side_files(given)
    measured = find_fit(request)
    record = fit_record(measured.fit)
    if "plot" in given:
        save_error_plot(side_files["plot"], measured)
    if "save" in given:
        with atomic_file(side_files["save"]) as file:
            file.write(json.dumps(record, indent=2).encode() + b"\n")
    code = language and emit(
        measured.fit, language, name, _command_line(request, language, name), bool(request.parity)
    )
    if "json" in given:
        print_json(record | {"code": code} if code else record)
    elif code:
        print_text(code.removesuffix("\n"))
    else:
        show_fit(measured)
    show_caveats(measured.fit)


def _command_line(request: "FitRequest", language: str, name: str) -> str:
    def number(value: float | None) -> str:
        return repr(value).removesuffix(".0")

    words = ["mact", "fit", request.function]
    words += ["--full-range"] if request.family else ["--interval", *map(number, request.interval)]
    if request.degree is None:
        words += ["--max-error", number(request.max_error)]
    elif request.degree[1]:
        words += ["--rational", *map(str, request.degree)]
    else:
        words += ["--poly", str(request.degree[0])]
    if request.weight and not request.family:
        words += ["--relative"] if request.relative else ["--weight", request.weight]
    if request.parity:
        words.append(f"--{request.parity}")
    for pin in () if request.family else request.pins:
        words += ["--pin", number(pin)]
    if request.pieces:
        words += ["--pieces", str(request.pieces), *["--per-octave"] * request.per_octave]
    if request.prove:
        words.append("--prove")
    words += ["--type", request.type, "--emit", language]
    return shlex.join(words if name == "approx" else [*words, "--name", name])
