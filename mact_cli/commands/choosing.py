"""Turns the options that several commands share into the values that the library takes."""

from collections.abc import Callable, Sequence
from typing import Any

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space
from mact_cli.commands.display import print_notice
from mact_cli.engine.backends.isa import core_is_missing, current_isa
from mact_cli.engine.conversion import ColorSpec, Conversion, Method
from mact_cli.engine.methods import chosen_method
from mact_cli.engine.plan import make_plan
from mact_cli.errors import MactError
from mact_cli.options import Option, opt, rows_of
from mact_cli.request import Request

Asked = dict[str, Any]  # the keywords of `chosen_method`
APPROXIMATIONS = (opt.DEGREE, opt.COEFFICIENTS, opt.MAX_ERROR, opt.LUT)
NO_CORE_NOTICE = (
    "mact's C core is not installed, so this runs on NumPy, many times slower; install a C "
    "compiler and then mact again, or install mact from a wheel that was built for this system"
)


def checked_isa() -> str:
    """The code path that will run. Each command asks once, so a missing core gets one notice."""
    isa = current_isa()
    if core_is_missing():
        print_notice(NO_CORE_NOTICE)
    return isa


def file_options(command: str) -> list[Option]:
    """Those that only an image file gives a use. --rgb has one for all colours too."""
    rows = rows_of(command).values()
    return [row for row in rows if row.group in (opt.MEANING, opt.PART) and row is not opt.RGB]


def untested(path: str) -> str:
    """The error under --fail-above, which must not pass an image that it has not seen."""
    return (
        f"{path}: mact does not read its format, so {opt.FAIL_ABOVE} cannot test it; "
        "save it as a TIFF or PNG, or move it out of the folder"
    )


def _asked_methods(request: Request) -> list[Asked]:
    files = [each for each in request.coefficients if each.strip().lower() != "paper"]
    paper = {"coefficients": "paper"} if len(files) < len(request.coefficients) else {}
    return [
        *([{"degree": degree} | paper for degree in request.degree] or filter(None, [paper])),
        *({"coefficients": file} for file in files),
        *({"max_error": limit} for limit in request.max_error),
        *({"lut": lut} for lut in request.lut),
        *[{"exact": True}] * request.exact,
    ]


def _methods_in(space: Space, asked: Asked) -> list[Method]:
    """--coefficients paper, with no degree, stands for each of the paper's."""
    if asked == {"coefficients": "paper"} and space.degrees:
        return [Method(degree, paper=True) for degree in space.degrees.paper]
    return [chosen_method(space, **asked)]


def _warn_of_coarse_degrees(space: str, methods: list[Method]) -> None:
    """--degree 4 is a poor polynomial, and is easily typed in place of the rational 4,4."""
    from mact_cli.file_job.notices import coarseness

    for method in dict.fromkeys(each for each in methods if each.degree and not each.saved):
        plan = make_plan(Conversion(ColorSpec("rgb"), ColorSpec(space), method))
        if warning := coarseness(plan):
            print_notice(f"{space}, {method.name}: {warning}")


def chosen_methods(
    request: Request, spaces: Sequence[str], usual: Callable[[Space], list[Method]]
) -> dict[str, list[Method]]:
    """For each space, the methods asked for that suit it, or else its `usual` ones.

    A method that suits none of the spaces is an error.
    """
    asked = _asked_methods(request)
    chosen: dict[str, list[Method]] = {name: [] for name in spaces}
    for each in asked:
        refusals = []
        for name, methods in chosen.items():
            try:
                methods += _methods_in(SPACES[name], each)
            except MactError as error:
                refusals.append(error)
        if len(refusals) == len(chosen):
            raise refusals[0]
    for name, methods in chosen.items():
        if asked and not methods:
            print_notice(f"no method given suits {name}, so it gets the usual ones")
        if request.degree:
            _warn_of_coarse_degrees(name, methods)
    return {
        name: list(dict.fromkeys(methods)) or usual(SPACES[name])
        for name, methods in chosen.items()
    }
