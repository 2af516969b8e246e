"""Every option of every command and function, as one table. Nothing here imports NumPy."""

from mact_cli.options import table as opt
from mact_cli.options.rows import (
    ROWS,
    USUAL_SPACE,
    Option,
    PagesLike,
    PathLike,
    ProfileLike,
    aliases_in,
    checked,
    rows_of,
    worded_for,
)

__all__ = [
    "ROWS",
    "USUAL_SPACE",
    "Option",
    "PagesLike",
    "PathLike",
    "ProfileLike",
    "aliases_in",
    "checked",
    "opt",
    "rows_of",
    "worded_for",
]
