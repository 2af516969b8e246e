"""From parsed options to the values that the layers below take."""

from collections.abc import Callable, Sequence
from typing import Any

from mact_cli.commands.display import print_notice
from mact_cli.engine.isa import NO_CORE_NOTICE, core_is_missing, current_isa
from mact_cli.engine.methods import MethodOptions
from mact_cli.engine.request import Method
from mact_cli.engine.spaces import SPACES, Space
from mact_cli.errors import MactError
from mact_cli.jobs.options import InputOptions

Options = dict[str, Any]


def checked_isa() -> str:
    isa = current_isa()
    if core_is_missing():
        print_notice(NO_CORE_NOTICE)
    return isa


def chosen_input(options: Options) -> InputOptions:
    names = ("source", "from_white", "rgb", "input_max", "max_pixels")
    return InputOptions.parse(*(options.get(name) for name in names))


def refuse_unused(options: Options, names: Sequence[str], use: str) -> None:
    for name in names:
        if options[name] not in (None, ()) and options[name] is not False:
            flag = "from" if name == "source" else name.replace("_", "-")
            raise MactError(f"--{flag} has no use {use}; leave it out")


def _method_options(options: Options, space: Space) -> list[MethodOptions]:
    files = [each for each in options["coefficients"] if each.strip().lower() != "paper"]
    paper = "paper" if len(files) < len(options["coefficients"]) else None
    degrees = options["degree"]
    if paper and not degrees:
        degrees = space.degrees.paper if space.degrees else [None]
    return [
        *(MethodOptions(degree, paper) for degree in degrees),
        *(MethodOptions(coefficients=file) for file in files),
        *(MethodOptions(max_error=limit) for limit in options["max_error"]),
        *(MethodOptions(lut=lut) for lut in options["lut"]),
        *([MethodOptions(exact=True)] if options["exact"] else []),
    ]


def names_a_method(options: Options) -> bool:
    return bool(_method_options(options, SPACES["lab"]))


def chosen_methods(
    options: Options, spaces: Sequence[str], usual: Callable[[Space], list[Method]]
) -> dict[str, list[Method]]:
    """Each method goes to the spaces that it suits; one that suits none is an error."""
    chosen: dict[str, list[Method]] = {}
    refusals: dict[MethodOptions, MactError] = {}
    used = set()
    for space in (SPACES[name] for name in dict.fromkeys(spaces)):
        methods = []
        for each in _method_options(options, space):
            try:
                methods.append(each.method(space))
                used.add(each)
            except MactError as error:
                refusals.setdefault(each, error)
        chosen[space.name] = list(dict.fromkeys(methods)) or usual(space)
    for each, refusal in refusals.items():
        if each not in used:
            raise refusal
    return chosen
