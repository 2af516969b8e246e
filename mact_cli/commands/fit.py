"""`mact fit`: the best approximation to a function, as a table, as code or as a file."""

import json
import re
import shlex
from typing import TYPE_CHECKING, Any

import click

from mact_cli.commands.degrees import parse_degree
from mact_cli.commands.display import print_json, print_text
from mact_cli.commands.help_groups import GroupedCommand
from mact_cli.commands.options import force_option
from mact_cli.errors import MactError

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


class FitCommand(GroupedCommand):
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
@click.option("--poly", type=int, metavar="N", help="A polynomial of degree N, up to 24.")
@click.option("--rational", type=int, nargs=2, metavar="N M", help="A rational, up to 12 12.")
@click.option("--degree", metavar="N|N,M", help="The same as --poly or --rational.")
@click.option("--max-error", metavar="E", help="The fit of fewest operations that reaches E.")
@click.option("--interval", nargs=2, metavar="A B", help="The ends, such as 0 1 or -pi/4 pi/4.")
@click.option("--relative", is_flag=True, help="Minimise the relative error.")
@click.option("--weight", metavar="EXPR", help="Minimise the error times EXPR.")
@click.option("--odd", is_flag=True, help="Keep the symmetry of an odd function.")
@click.option("--even", is_flag=True, help="Keep the symmetry of an even function.")
@click.option("--pin", multiple=True, metavar="X", help="Be exact at X. Repeatable.")
@click.option("--pieces", type=int, metavar="N", help="Fit N pieces of equal width, up to 1024.")
@click.option("--per-octave", is_flag=True, help="Put that many pieces in each octave of x.")
@click.option(
    "--full-range",
    is_flag=True,
    help="Add range reduction, so that exp, exp2, log, log2, cbrt or x^P takes every input.",
)
@click.option("--prove", is_flag=True, help="Prove upper limits of the errors.")
@click.option(
    "--type",
    type=click.Choice(["float32", "float64"], case_sensitive=False),
    metavar="TYPE",
    help="Choose coefficients that are good in float32 or float64. Default: float64, but float32 "
    "for shaders.",
)
@click.option(
    "--emit",
    "language",
    type=click.Choice(["c", "python", "rust", "glsl", "wgsl"], case_sensitive=False),
    metavar="LANGUAGE",
    help="Print only code: c, python, rust, glsl or wgsl.",
)
@click.option("--name", metavar="NAME", help="The emitted function's name (default approx).")
@click.option("--save", metavar="FILE", help="Write the fit, for mact convert --coefficients.")
@click.option("--plot", metavar="FILE", help="Draw the error curve, as PNG, SVG or PDF.")
@force_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(
    function: str,
    language: str | None,
    name: str | None,
    save: str | None,
    plot: str | None,
    force: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Find the polynomial or rational whose worst error is least.

    FUNCTION is a name such as cbrt, or an expression in x such as "exp(-x^2)".
    """
    from mact_cli.commands.fit_display import show_caveats, show_fit
    from mact_cli.commands.side_files import claim_side_files
    from mact_cli.images import atomic_file
    from mact_cli.minimax.emit.code import check_emittable, emit
    from mact_cli.minimax.find_fit import find_fit
    from mact_cli.minimax.saved import fit_record
    from mact_cli.plots.fit_error import save_error_plot

    is_shader = language in ("glsl", "wgsl")  # most GPUs have no doubles
    request = _request(function, options, default_type="float32" if is_shader else "float64")
    if name is not None and not language:
        raise MactError("--name names the emitted function; add --emit")
    name = "approx" if name is None else name
    if language:
        check_emittable(language, name, request.type)
    side_files = claim_side_files({"save": save, "plot": plot, "force": force})
    measured = find_fit(request)
    record = fit_record(measured.fit)
    if plot:
        save_error_plot(side_files["plot"], measured)
    if save:
        with atomic_file(side_files["save"]) as file:
            file.write(json.dumps(record, indent=2).encode() + b"\n")
    code = language and emit(measured.fit, language, name, _command_line(request, language, name))
    if as_json:
        print_json(record | {"code": code} if code else record)
    elif code:
        print_text(code.removesuffix("\n"))
    else:
        show_fit(measured)
    show_caveats(measured.fit)


def _request(function: str, options: dict[str, Any], default_type: str) -> "FitRequest":
    from mact_cli.minimax.function.request import make_request

    sizes = ("poly", "rational", "degree", "max_error")
    given = [f"--{key}".replace("_", "-") for key in sizes if options[key] is not None]
    if len(given) > 1:
        raise MactError(f"give {given[0]} or {given[1]}, not both")
    degree = options["rational"] or options["poly"]
    if options["degree"] is not None:
        degree = parse_degree(options["degree"])
    keywords = {key: value for key, value in options.items() if key not in ("poly", "rational")}
    keywords.update(degree=degree, type=options["type"] or default_type)
    return make_request(function, **keywords)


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
