"""Every space, by name."""

from importlib import import_module

from mact_cli.color.spaces import SPACE_NAMES
from mact_cli.color.spaces.space import Space

SPACES: dict[str, Space] = {
    name: import_module(f"mact_cli.color.spaces.{name}").SPACE for name in SPACE_NAMES
}
