"""The library's public functions and classes. The code that opens files loads on first use."""

from mact_cli.api.arrays import Converter, convert, delta_e
from mact_cli.api.files import convert_file, pages, read, write
from mact_cli.api.regions import stats

__all__ = ["Converter", "convert", "convert_file", "delta_e", "pages", "read", "stats", "write"]
