"""Imports the decoders that come with an optional extra."""

from importlib import import_module
from typing import Any

from mact_cli.images.failures import Refusal
from mact_cli.images.formats.table import FORMATS


def extra_decoder(module: str, format_name: str) -> Any:
    try:
        return import_module(module)
    except ModuleNotFoundError:
        row = FORMATS[format_name]
        raise Refusal(
            f'{row.title} needs a decoder that is not installed; pip install ".[{row.extra}]" adds '
            "it"
        ) from None
