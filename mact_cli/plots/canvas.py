"""What the plots share. matplotlib is an extra, and is loaded only to draw."""

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING

from mact_cli.errors import MactError
from mact_cli.images import atomic_file
from mact_cli.images.failures import PathLike
from mact_cli.images.read.signatures import DRAWN_BY
from mact_cli.options import opt

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without a date in it, the same plot always gives the same file.
_METADATA: dict[str, dict[str, str | None]] = {
    "png": {"Software": DRAWN_BY},
    "svg": {"Creator": DRAWN_BY, "Date": None},
    "pdf": {"Creator": DRAWN_BY, "CreationDate": None},
}


def _format(path: PathLike) -> str:
    return os.path.splitext(path)[1][1:].lower()


def check_plot_path(path: str) -> None:
    """Called before any work, so that none is wasted."""
    if find_spec("matplotlib") is None:
        raise MactError(f'{opt.PLOT} needs matplotlib; install it with: pip install ".[plot]"')
    if _format(path) not in _METADATA:
        raise MactError(f"{path}: cannot draw this format; end the name in .png, .svg or .pdf")


def new_figure(inches: tuple[float, float]) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=inches, dpi=120, layout="constrained")


def save_figure(figure: "Figure", path: PathLike) -> None:
    from matplotlib import rc_context

    with atomic_file(path) as file, rc_context({"svg.hashsalt": "mact"}):
        figure.savefig(file, format=_format(path), metadata=_METADATA[_format(path)])
