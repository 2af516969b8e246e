"""The JSON form of a fit."""

import json
import math
import os
from dataclasses import fields
from typing import Any

from mact_cli.errors import MactError
from mact_cli.minimax.function.named import NAMED
from mact_cli.minimax.limits import TYPES, check_degree
from mact_cli.minimax.polynomials import has_pole
from mact_cli.minimax.result import FORMAT_VERSION, PIECEWISE_FORMAT_VERSION, Fit, PiecewiseFit
from mact_cli.options import opt

_MAX_BYTES = 1 << 22
_LIMITS = ("proved_error", "proved_evaluated_error", "ulp_error")
_ON_REQUEST = (*_LIMITS, "full_range")
_REMEDY = "make it again with mact fit --save"


def fit_record(fit: Fit | PiecewiseFit) -> dict[str, Any]:
    """The object that `--json` prints and `--save` writes. An unknown error figure is null."""
    record: dict[str, Any] = {}
    for key in (each.name for each in fields(fit)):
        value = getattr(fit, key)
        if key == "pieces":
            record[key] = list(map(fit_record, value))
        elif key not in _ON_REQUEST or not (value is None or value is False):
            record[key] = None if isinstance(value, float) and not math.isfinite(value) else value
    return record


def load_fit(path: str | os.PathLike[str]) -> Fit:
    """Read a saved fit. Its error figures are taken on trust, and are NaN where it has none."""
    name = os.fsdecode(path)
    try:
        with open(path, "rb") as file:
            content = file.read(_MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise MactError(f"{name}: {cause}; give a file saved by mact fit --save") from None
    try:
        record = _decode(content)
        version = record.get("mact")
        newer = _is_number(version) and record["mact"] > FORMAT_VERSION
        if not newer:
            return _fit_from(record)
    except MactError as error:
        raise MactError(f"{name}: {error.message}; {_REMEDY}") from None
    if version == PIECEWISE_FORMAT_VERSION and "pieces" in record:
        raise MactError(
            f"{name}: it is a fit in pieces, which {opt.COEFFICIENTS} cannot run; "
            f"fit it again without {opt.PIECES}"
        )
    raise MactError(f"{name}: saved in format {version} by a newer mact; upgrade mact to read it")


def _decode(content: bytes) -> dict[str, Any]:
    if len(content) > _MAX_BYTES:
        raise MactError("too large to be a saved fit")
    if not content.strip():
        raise MactError("the file is empty")
    try:
        # Bytes from an old code page can only be in text, never in numbers, so they are replaced.
        text = content.decode(json.detect_encoding(content), "replace")
        record = json.loads(text.lstrip("\ufeff").rstrip("\x1a\0"), object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        raise MactError(f"not valid JSON at line {error.lineno}, column {error.colno}") from None
    except (ValueError, RecursionError):
        raise MactError("not a saved fit") from None
    if not isinstance(record, dict):
        raise MactError("not a saved fit, which is one JSON object")
    return record


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record and record[key] != value:
            raise MactError(f"{key[:40]!r} is given twice, with different values")
        record[key] = value
    return record


def _is_number(value: Any) -> bool:
    try:
        return not isinstance(value, bool) and math.isfinite(value)
    except (TypeError, OverflowError):
        return False


def _numbers(record: dict[str, Any], key: str) -> tuple[float, ...]:
    if key not in record:
        raise MactError(f'"{key}" is missing')
    values = record[key]
    if not isinstance(values, list) or not values or not all(map(_is_number, values)):
        raise MactError(f'"{key}" must be a list of finite numbers')
    return tuple(map(float, values))


def _number(record: dict[str, Any], key: str) -> float:
    if not _is_number(record.get(key)):
        raise MactError(f'"{key}" must be a finite number')
    return float(record[key])


def _figure(record: dict[str, Any], key: str) -> float:
    return math.nan if record.get(key) is None else _number(record, key)


def _fit_from(record: dict[str, Any]) -> Fit:
    if not _is_number(record.get("mact")) or record["mact"] != FORMAT_VERSION:
        raise MactError(f'not a saved fit, which holds "mact": {FORMAT_VERSION}')
    record = {"center": 0, "scale": 1, "type": "float64", "weight": None, **record}
    numerator, denominator = _numbers(record, "numerator"), _numbers(record, "denominator")
    degree = (len(numerator) - 1, len(denominator) - 1)
    check_degree(*degree)
    if "degree" in record and _numbers(record, "degree") != degree:
        raise MactError(f'"degree" disagrees with the coefficients, which make {list(degree)}')
    ends = _numbers(record, "interval")
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise MactError('"interval" must be two numbers, the smaller first')
    center, scale = _number(record, "center"), _number(record, "scale")
    if scale == 0:
        raise MactError('"scale" must not be 0')
    if not isinstance(record.get("function"), str) or not record["function"].strip():
        raise MactError('"function" must be a name or an expression')
    if not isinstance(record["weight"], str | None):
        raise MactError('"weight" must be null, "relative" or an expression')
    if record["type"] not in TYPES:
        raise MactError(f'"type" must be {" or ".join(TYPES)}')
    if has_pole(denominator, center, scale, (ends[0], ends[1])):
        raise MactError("its denominator is 0 within its interval")
    function = record["function"].strip()
    return Fit(
        function=function.lower() if function.lower() in NAMED else function,
        interval=(ends[0], ends[1]),
        degree=degree,
        weight=record["weight"],
        type=record["type"],
        center=center,
        scale=scale,
        numerator=numerator,
        denominator=denominator,
        max_error=_figure(record, "max_error"),
        lower_bound=_figure(record, "lower_bound"),
        converged=record.get("converged") is True,
        evaluated_error=_figure(record, "evaluated_error"),
        full_range=record.get("full_range") is True,
        **{key: _number(record, key) for key in _LIMITS if record.get(key) is not None},
    )
