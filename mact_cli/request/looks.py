"""Turns --look and --look-rgb into an edit, and checks it against what an input holds."""

from dataclasses import replace

from mact_cli.color.rgb import DeviceSpace
from mact_cli.engine.conversion import ColorSpec, device_spec
from mact_cli.engine.looks import Look, read_look
from mact_cli.errors import MactError
from mact_cli.options import opt

LARGEST_LOOK = 1 << 28  # bytes


def look_from_option(value: str | bytes) -> Look:
    """From a path, or a file's bytes."""
    try:
        content = value if isinstance(value, bytes) else _read(value)
        if len(content) > LARGEST_LOOK:
            raise MactError(f"it is larger than {LARGEST_LOOK >> 20} MB; give a smaller look")
        return read_look(content)
    except MactError as error:
        given = f"the bytes of {opt.LOOK}" if isinstance(value, bytes) else opt.LOOK(value)
        raise MactError(f"{given}: {error.message}") from None


def _read(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(LARGEST_LOOK + 1)
    except (OSError, ValueError) as error:
        cause = str(getattr(error, "strerror", None) or error).lower()
        raise MactError(f"{cause}; give a .cube file or an ICC device link") from None


def with_result(look: Look, result: DeviceSpace | None) -> Look:
    """`result` is that of --look-rgb."""
    if (device_spec(result).space if result else look.takes) != look.gives:
        raise MactError(f"the look gives {look.gives.upper()}; {_naming_its_result(look)}")
    return replace(look, result=result)


def check_input(look: Look, stored: ColorSpec) -> None:
    if stored.space != look.takes:
        raise MactError(
            f"it holds {stored.space}, and the look is for {look.takes.upper()} values; "
            f"convert it to {look.takes} first, or leave out {opt.LOOK}"
        )
    if stored.has_plain_inks and not look.result:
        raise MactError(f"its inks have no profile; {_naming_its_result(look)}")


def _naming_its_result(look: Look) -> str:
    if look.gives == "cmyk":
        return f"give the profile of the press that the look is for, as {opt.LOOK_RGB('FILE.icc')}"
    return f"name the RGB space of its result, as in {opt.LOOK_RGB('srgb')}"
