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

# Repeated here so that help and completion need not import NumPy. A test checks that they agree.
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


class SpaceChoice(click.Choice):  # type: ignore[type-arg]
    """A kind of space, such as lab or rgb. An RGB space's name is an easy mistake for one."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(names, case_sensitive=False)

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        if value.lower() in RGB_NAMES:
            writes = param.name == "space" and ctx.command.name in ("convert", "bench")
            remedy = "--space rgb --to-rgb" if writes else "--rgb"
            self.fail(f"{value!r} names an RGB space; use {remedy} {value}", param, ctx)
        return super().convert(value, param, ctx)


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
    """--space and the ways to compute it. With `several`, each may be repeated."""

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
                spaces if several else f"{spaces} Default: lab, or what the other options need.",
                SpaceChoice(names),
            ),
            option(
                "--degree",
                "D",
                "The paper's fits, of this degree: 4,4 for lab, 5 for hsi, 5,5,5 for sct.",
                Degree(),
            ),
            option(
                "--coefficients",
                "paper|FILE",
                "Use the paper's own coefficients, or a file from mact fit --save.",
                PATH,
            ),
            option(
                "--max-error", "E", "The quickest method whose worst error is at most E.", Amount()
            ),
            click.option("--exact", is_flag=True, help="The exact formulas, in double precision."),
            option(
                "--lut",
                "METHOD:SIZE[:cached]",
                "A 3-D look-up table. METHOD is trilinear, prism, pyramidal or tetrahedral, and "
                "SIZE is 2…129.",
            ),
        ]
    )


bands_option = click.option(
    "--bands", metavar="R,G,B", help="Which bands are red, green and blue, as in 3,2,1."
)
input_max_option = click.option(
    "--input-max",
    metavar="V",
    type=Amount(),
    help="The stored value of white, such as 4095 for 12-bit data.",
)
level_option = click.option(
    "--level", metavar="N", type=int, help="Read this level of a pyramid; 0 is the full size."
)
input_options = together(
    [
        rgb_option(
            "--rgb",
            f"The input's RGB space ({', '.join(RGB_NAMES)}), or an ICC profile for its RGB or "
            "CMYK. Default: what the file says, else srgb.",
        ),
        click.option(
            "--from",
            "source",
            metavar="SPACE",
            type=SpaceChoice(SPACE_NAMES),
            help="The input's space, where the file does not say.",
        ),
        click.option(
            "--from-white",
            type=choice("d65", "d50"),
            help="The white point of input in Lab or the like.",
        ),
        input_max_option,
        bands_option,
        click.option(
            "--intent",
            type=choice(*INTENTS),
            help="The ICC rendering intent. Default: relative.",
        ),
        click.option("--bpc", is_flag=True, help="Black point compensation: keep shadow detail."),
        click.option(
            "--reference-white",
            metavar="N",
            type=Amount(),
            help="For HDR: the luminance in cd/m² that counts as white. Default: 203.",
        ),
        click.option(
            "--max-pixels",
            metavar="N",
            type=Amount(),
            help="Refuse an image of more than N pixels.",
        ),
    ]
)


def threads_option(default: str = "the cores that the process may use") -> Decorator[Any]:
    return click.option("--threads", metavar="N", type=int, help=f"Default: {default}.")


force_option = click.option(
    "--force", is_flag=True, help="Replace a file that mact did not write, or that is read-only."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
csv_option = click.option("--csv", metavar="FILE", type=PATH, help="Write the rows as CSV.")
