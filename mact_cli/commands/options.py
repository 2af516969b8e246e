"""Options that several commands share."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from mact_cli.color.icc import INTENTS
from mact_cli.color.spaces import SPACE_NAMES
from mact_cli.commands.degrees import parse_degree
from mact_cli.errors import MactError

Command = TypeVar("Command", bound=Callable[..., Any])
Decorator = Callable[[Command], Command]

# Named here so that help and completion need not import NumPy. A test holds them to the engine's.
RGB_NAMES = (
    "srgb",
    "bt709",
    "linear",
    "adobe-rgb",
    "display-p3",
    "prophoto",
    "bt2020",
    "bt2100-pq",
    "bt2100-hlg",
    "bt1886",
    "linear-bt2020",
    "acescg",
)
METRIC_NAMES = ("76", "94", "2000", "cmc", "itp")
PATH = click.Path(readable=False)


def choice(*names: str) -> click.Choice[str]:
    return click.Choice(names, case_sensitive=False)


class Degree(click.ParamType):  # type: ignore[type-arg]
    name = "degree"

    def convert(self, value: Any, param: Any, ctx: Any) -> tuple[int, ...]:
        try:
            return value if isinstance(value, tuple) else parse_degree(value)
        except MactError as error:
            self.fail(str(error), param, ctx)


class Amount(click.ParamType):  # type: ignore[type-arg]
    """A finite number that is not negative."""

    name = "number"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        try:
            number = float(value)
        except ValueError:
            number = math.nan
        if not 0 <= number < math.inf:
            self.fail(f"{value!r} is not a number of 0 or more, such as 0.5 or 1e-3", param, ctx)
        return number


def _complete_rgb(ctx: click.Context, param: click.Parameter, typed: str) -> list[Any]:
    names = [name for name in RGB_NAMES if name.startswith(typed.lower())]
    return names or PATH.shell_complete(ctx, param, typed)


def rgb_option(name: str, description: str) -> Decorator[Any]:
    return click.option(
        name,
        name.replace("rgb", "profile"),
        metavar="NAME|FILE.icc",
        shell_complete=_complete_rgb,
        help=description,
    )


def together(decorators: Sequence[Decorator[Any]]) -> Decorator[Any]:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def method_options(several: bool, inks: bool = True) -> Decorator[Any]:
    def option(name: str, metavar: str, description: str, kind: Any = str) -> Decorator[Any]:
        more = " Repeatable." if several else ""
        return click.option(
            name, metavar=metavar, type=kind, multiple=several, help=description + more
        )

    names = [name for name in SPACE_NAMES if inks or name != "cmyk"]
    spaces = f"{', '.join(names[:-1])} or {names[-1]}."
    return together(
        [
            option(
                "--space",
                "SPACE",
                spaces if several else f"{spaces} Default: lab.",
                choice(*names),
            ),
            option(
                "--degree",
                "D",
                "The paper's scheme at a degree: 4,4; hsi: 5; sct: 5,5,5.",
                Degree(),
            ),
            option(
                "--coefficients",
                "paper|FILE",
                "The printed fits, or one from mact fit --save.",
                PATH,
            ),
            option("--max-error", "E", "The quickest method whose bound is at most E.", Amount()),
            click.option(
                "--exact", is_flag=True, help="Double precision and the C library's functions."
            ),
            option(
                "--lut",
                "METHOD:SIZE[:cached]",
                "A 3-D table: trilinear, prism, pyramidal or tetrahedral; SIZE 2…129.",
            ),
        ]
    )


bands_option = click.option(
    "--bands", metavar="R,G,B", help="Which bands, from 1, are red, green and blue: 3,2,1."
)
input_options = together(
    [
        rgb_option(
            "--rgb",
            f"What the input's RGB or inks mean: {', '.join(RGB_NAMES)}, or a profile. "
            "Default: what the file says, else srgb.",
        ),
        click.option(
            "--from",
            "source",
            metavar="SPACE",
            type=choice(*SPACE_NAMES),
            help="The space of input that does not say what it is.",
        ),
        click.option(
            "--from-white", type=choice("d65", "d50"), help="The white of Lab-like input."
        ),
        click.option(
            "--input-max", metavar="V", type=Amount(), help="The value of white: 4095, 255…"
        ),
        bands_option,
        click.option(
            "--intent",
            type=choice(*INTENTS),
            help="How profiles meet. Default: relative (colorimetric).",
        ),
        click.option("--bpc", is_flag=True, help="Black point compensation: black goes to black."),
        click.option(
            "--reference-white",
            metavar="N",
            type=Amount(),
            help="For PQ, HLG and ictcp: the cd/m² that is L = 100. Default: 203.",
        ),
        click.option(
            "--max-pixels", metavar="N", type=Amount(), help="Refuse an image that claims more."
        ),
    ]
)


def threads_option(default: str) -> Decorator[Any]:
    return click.option("--threads", metavar="N", type=int, help=f"Default: {default}.")


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
csv_option = click.option("--csv", metavar="FILE", type=PATH, help="Write the rows as CSV.")
