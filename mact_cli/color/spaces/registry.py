"""Every space, by name."""

from importlib import import_module

from mact_cli.color.spaces import SPACE_NAMES
from mact_cli.color.spaces.space import Space
from mact_cli.errors import MactError

SPACES: dict[str, Space] = {
    name: import_module(f"mact_cli.color.spaces.{name}").SPACE for name in SPACE_NAMES
}


def space_named(name: object, option: str = "--space") -> Space:
    space = SPACES.get(str(name).strip().lower())
    if space is None:
        raise MactError(f"{option} {name}: no such space; use {', '.join(SPACES)}")
    return space
