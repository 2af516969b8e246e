"""A row of `mact stats`, as the reference of --match."""

import json
from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mact_cli.color.whites import White, white_name
from mact_cli.errors import MactError
from mact_cli.images.failures import reading
from mact_cli.options import opt
from mact_cli.request.matched import LabStatistics
from mact_cli.sources.array_checks import is_picture

Reference = Any  # a path, an array, a picture, or a row of `mact.stats`
LARGEST = 1e4  # no mean or deviation in CIELAB comes near this


def row_statistics(given: Any, white: White) -> LabStatistics | None:
    """From a .json file, or from what `mact.stats` returns. None if it is an image instead."""
    name = "the reference"
    if isinstance(given, str):
        if not given.lower().endswith(".json"):
            return None
        name, given = given, _loaded(given)
    elif not any(map(_is_row, given[:1] if isinstance(given, list | tuple) else [given])):
        return None
    rows = given.get("rows", [given]) if isinstance(given, Mapping) else given
    rows = rows if isinstance(rows, list | tuple) else [rows]
    if len(rows) != 1:
        raise MactError(
            f"{name}: it has {len(rows)} rows; measure one region of one image for {opt.MATCH}"
        )
    row = asdict(rows[0]) if is_dataclass(rows[0]) and not isinstance(rows[0], type) else rows[0]
    if not (
        isinstance(row, Mapping)
        and all(_are_figures(row.get(key)) for key in ("mean", "sd"))
        and min(row["sd"]) >= 0
    ):
        raise MactError(
            f"{name}: it has no mean and sd of three channels; "
            "give a row of mact stats that has pixels"
        )
    if (space := row.get("space", "lab")) != "lab":
        raise MactError(f"{name}: it was measured in {str(space)[:20]!r}; measure it in lab")
    if (own := row.get("white", wanted := white_name(white))) != wanted:
        raise MactError(
            f"{name}: it was measured under {str(own)[:20]!r}, and not {wanted}; "
            f"give that as {opt.WHITE}"
        )
    return LabStatistics(tuple(map(float, row["mean"])), tuple(map(float, row["sd"])))


def _is_row(given: Any) -> bool:
    return isinstance(given, Mapping) or (is_dataclass(given) and not is_picture(given))


def _are_figures(values: Any) -> bool:
    values = values.tolist() if isinstance(values, np.ndarray) else values
    is_three = isinstance(values, list | tuple) and len(values) == 3
    return is_three and all(
        isinstance(each, int | float) and abs(each) < LARGEST for each in values
    )


def _loaded(path: str) -> Any:
    with reading(path):
        content = Path(path).read_bytes()
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise MactError(
            f"{path}: it is not JSON ({error}); give the output of mact stats with {opt.JSON}"
        ) from None
