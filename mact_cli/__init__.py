"""Fast colour conversion by minimax approximation, with a proved worst error."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mact_cli.errors import MactError, MactWarning

if TYPE_CHECKING:
    from mact_cli.api import Converter, convert, convert_file, delta_e, read, stats
    from mact_cli.minimax import fit

__version__ = "1.0.0"
__all__ = [
    "Converter",
    "MactError",
    "MactWarning",
    "convert",
    "convert_file",
    "delta_e",
    "fit",
    "read",
    "stats",
]

# Loaded on first use, so that `mact --help` never pays for NumPy.
_HOMES = {
    "Converter": "mact_cli.api",
    "convert": "mact_cli.api",
    "delta_e": "mact_cli.api",
    "convert_file": "mact_cli.api",
    "read": "mact_cli.api",
    "stats": "mact_cli.api",
    "fit": "mact_cli.minimax",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
