"""The options that made a file, as its record keeps them for --skip-existing to compare."""

import zlib
from typing import Any

from mact_cli.color.rgb import NAMED_SPACES, DeviceSpace
from mact_cli.color.whites import D65, white_name
from mact_cli.engine.looks import Look
from mact_cli.options import Option, kinds, opt, rows_of
from mact_cli.request.matched import LabStatistics
from mact_cli.request.request import Request

_CHANGE_THE_FILE = (opt.RESULT, opt.RENDERING, opt.EDITS, opt.MEANING, opt.PART, opt.STORAGE)
_DO_NOT = (opt.MAX_PIXELS, opt.OUTPUT, opt.FORMAT)
PART_KEYS = [
    row.name for row in rows_of("convert").values() if row.group == opt.PART and row not in _DO_NOT
]


def request_summary(request: Request) -> dict[str, Any]:
    """Every option that changes the output, as JSON under its flag's name.

    An option at its default is left out, so that a new option leaves earlier files matching.
    """
    method = request.method
    summary = {
        "method": method.name,
        "coefficients": _digest(*method.saved.fit.rounded())
        if method.saved
        else method.coefficients,
        "max_error": method.max_error,
        "compress": request.compress,
    }
    for row in rows_of("convert").values():
        value = getattr(request, row.name)
        if value is None or value in (row.default, ()) or (row is opt.WHITE and value == D65):
            continue
        if (row.group in _CHANGE_THE_FILE and row not in _DO_NOT) or row is opt.WHERE:
            summary[row.flags[0][2:].replace("-", "_")] = _as_json(row, value)
    return {name: value for name, value in summary.items() if value is not None}


def _as_json(row: Option, value: Any) -> Any:
    if row.kind is kinds.WHITE:
        return white_name(value)
    if row is opt.WHERE:
        return list(map(str, value))
    if isinstance(value, LabStatistics):
        return _digest(repr([round(x, 4) for x in (*value.mean, *value.sd)]).encode())
    if isinstance(value, Look):
        return _digest(value.content)
    if isinstance(value, DeviceSpace):
        is_named = value.name in NAMED_SPACES
        return (
            value.name
            if is_named
            else _digest(value.profile or value.name.encode(errors="replace"))
        )
    return list(value) if isinstance(value, tuple) else value


def _digest(*parts: Any) -> str:
    return f"crc32:{zlib.crc32(b''.join(map(bytes, parts))):08x}"
