"""Imports the decoders that a plain install lacks."""

from importlib import import_module
from typing import Any

from mact_cli.images.failures import Refusal
from mact_cli.images.formats.table import FORMATS

FFMPEG_PADDING = 128  # the most that FFmpeg adds to each side of a picture, as it counts pixels


def optional_decoder(module: str, format_name: str) -> Any:
    try:
        return import_module(module)
    except ModuleNotFoundError:
        row = FORMATS[format_name]
        remedy = f'pip install ".[{row.extra}]" adds it'
        raise Refusal(f"{row.title} needs a decoder that is not installed; {remedy}") from None
