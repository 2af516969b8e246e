"""What to compute, as one string: an operator's arguments must be of PyTorch's own types.

A recipe holds all of a profile's numbers, so a saved module or an exported graph needs no file.
"""

import json
import os
from dataclasses import astuple
from functools import lru_cache
from typing import Any, NamedTuple, get_args

import numpy as np
import torch

from mact_cli.arrays.layouts import array_conversion
from mact_cli.color.curves import Curve
from mact_cli.color.rgb import NAMED_SPACES, SRGB, MatrixSpace
from mact_cli.engine.conversion import DEFAULT, EXACT, ColorSpec, Connection, Conversion
from mact_cli.engine.edits import Exposure, ToneMap
from mact_cli.engine.tape import Computation, check_supported
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.array_source import page_like

FLOATS = (torch.float32, torch.float64, torch.float16, torch.bfloat16)
CODES = (torch.uint8, torch.uint16)
PROFILE_KEYWORDS = ("rgb", "to_rgb", "profile", "to_profile")
EDIT_KINDS = {kind.__name__: kind for kind in (Exposure, ToneMap)}
CURVE_KINDS = {kind.__name__: kind for kind in get_args(Curve)}


class Recipe(NamedTuple):
    text: str
    from_space: str  # the spaces' names
    target: str


def name_of(dtype: torch.dtype) -> str:
    return str(dtype).removeprefix("torch.")


def recipe_for(**keywords: Any) -> Recipe:
    """From the keywords of `convert`, as the caller gave them, and perhaps a `metric`."""
    return Recipe(*_fields_for(**keywords))


@torch.compiler.assume_constant_result  # type: ignore[untyped-decorator]
def _fields_for(**keywords: Any) -> tuple[str, str, str]:
    items = tuple(keywords.items())
    try:
        hash(items)
    except TypeError:  # a list among them
        return _recipe.__wrapped__(items)
    return _recipe(items, *(_stamp(keywords.get(name)) for name in PROFILE_KEYWORDS))


def _stamp(profile: Any) -> object:
    """Part of the cache's key, so that a profile is read again when its file has changed."""
    if not isinstance(profile, str | os.PathLike) or profile in NAMED_SPACES:
        return None
    try:
        status = os.stat(profile)
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


@lru_cache(maxsize=128)
def _recipe(keywords: tuple[tuple[str, Any], ...], *_: object) -> tuple[str, str, str]:
    given = {"source": "rgb"} | dict(keywords)
    metric = "metric" in given and opt.TENSOR_METRIC.check(given["metric"])
    ends = opt.FROM.check(given["source"]), opt.SPACE.check(given["space"] or "lab")
    check_supported(*map(ColorSpec, ends))
    request = Request("torch.convert", given)
    conversion = array_conversion(page_like(np.dtype("f4"), request), request, None)
    check_supported(conversion.from_spec, conversion.target)
    fields = {
        "source": _spec_fields(conversion.from_spec),
        "target": _spec_fields(conversion.target),
        "input_max": given.get("input_max") and conversion.full_scale,
        "bgr": conversion.bgr,
        "reference_white": conversion.connection.reference_white,
        "metric": "76" if metric == "oklab" else metric or None,  # both are the straight distance
        "edits": [(type(edit).__name__, edit) for edit in conversion.edits],
    }
    return json.dumps(fields), conversion.from_spec.space, conversion.target.space


def _spec_fields(spec: ColorSpec) -> list[Any]:
    device = spec.device
    if NAMED_SPACES.get(device.name) == device or not isinstance(device, MatrixSpace):
        return [spec.space, spec.white, device.name if device.name in NAMED_SPACES else SRGB.name]
    curves = [(type(curve).__name__, astuple(curve)) for curve in device.curves]
    return [spec.space, spec.white, [curves, device.rows, device.white, device.is_balanced]]


def _spec(fields: list[Any]) -> ColorSpec:
    space, white, device = _as_tuples(fields)
    if isinstance(device, str):
        return ColorSpec(space, white, NAMED_SPACES[device])
    curves, rows, own_white, is_balanced = device
    red, green, blue = (CURVE_KINDS[kind](*numbers) for kind, numbers in curves)
    device = MatrixSpace("profile", (red, green, blue), rows, own_white, is_balanced=is_balanced)
    return ColorSpec(space, white, device)


def _as_tuples(value: Any) -> Any:
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value


@lru_cache(maxsize=256)
def computation_of(text: str, inputs: tuple[torch.dtype, ...], result: torch.dtype) -> Computation:
    """For tensors of those types. A float64 result uses the exact method, with no fits."""
    fields = json.loads(text)
    from_spec, target = _spec(fields["source"]), _spec(fields["target"])
    conversions = (
        Conversion(
            from_spec,
            target,
            EXACT if result == torch.float64 else DEFAULT,
            name_of(dtype) if dtype in (*CODES, torch.float64) else "float32",
            fields["input_max"] or (float(torch.iinfo(dtype).max) if dtype in CODES else 1.0),
            name_of(result),
            bgr=fields["bgr"],
            connection=Connection(reference_white=fields["reference_white"]),
            edits=tuple(EDIT_KINDS[kind](*numbers) for kind, numbers in fields.get("edits", ())),
        )
        for dtype in inputs
    )
    return Computation(tuple(conversions), fields["metric"])
