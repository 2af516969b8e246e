"""Fast colour conversion by minimax approximation, with a proved worst error.

convert, Converter   arrays from one colour space to another
delta_e              the difference between colours
read, pages, write   image files
convert_file         one image file to another
stats                the colour of regions and charts
fit                  the best polynomial or rational for a function

Bad input raises MactError. The functions for PyTorch are in `mact_cli.torch`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mact_cli.errors import MactError, MactWarning

if TYPE_CHECKING:
    from mact_cli.api import Converter, convert, convert_file, delta_e, pages, read, stats, write
    from mact_cli.minimax import fit

__version__ = "2.0.0"
__all__ = [
    "Converter",
    "MactError",
    "MactWarning",
    "convert",
    "convert_file",
    "delta_e",
    "fit",
    "pages",
    "read",
    "stats",
    "write",
]


def __getattr__(name: str) -> Any:
    """Imports a public name on first use, so that `mact --help` does not wait for NumPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module("mact_cli.minimax" if name == "fit" else "mact_cli.api")
    globals()[name] = value = getattr(module, name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
