"""What to compute, as one string: an operator's arguments must be of PyTorch's own types.

A recipe holds any profile whole, so a saved module or an exported graph needs no file.
"""

import base64
import json
import os
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import torch

from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.spaces.registry import space_named
from mact_cli.engine.conversion import DEFAULT, EXACT, ColorSpec, Conversion
from mact_cli.engine.differences import metric_named
from mact_cli.engine.tape import Computation, check_differentiable
from mact_cli.errors import MactError
from mact_cli.jobs.array_options import ArrayOptions
from mact_cli.keywords import reword_error

FLOATS = (torch.float32, torch.float64, torch.float16, torch.bfloat16)
CODES = (torch.uint8, torch.uint16)


class Recipe(NamedTuple):
    text: str
    source: str  # the spaces' names
    target: str


def name_of(dtype: torch.dtype) -> str:
    return str(dtype).removeprefix("torch.")


@torch.compiler.assume_constant_result  # type: ignore[untyped-decorator]
def recipe_for(
    space: Any,
    source: Any,
    rgb: Any = None,
    to_rgb: Any = None,
    white: Any = None,
    from_white: Any = None,
    input_max: Any = None,
    order: Any = "rgb",
    metric: Any = None,
) -> tuple[str, str, str]:
    """A `Recipe`'s fields, from the keywords as the caller gave them."""
    keywords = tuple(locals().items())
    try:
        return _recipe(keywords, _stamp(rgb), _stamp(to_rgb))
    except TypeError:  # a list among them
        return _recipe.__wrapped__(keywords)


def _stamp(profile: Any) -> object:
    """Changes when the file does."""
    if not isinstance(profile, str | os.PathLike) or profile in NAMED_SPACES:
        return None
    try:
        status = os.stat(profile)
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


@lru_cache(maxsize=128)
def _recipe(keywords: tuple[tuple[str, Any], ...], *_: object) -> tuple[str, str, str]:
    given = dict(keywords)
    try:
        ends = space_named(given["source"], "--from"), space_named(given["space"])
        check_differentiable(*(ColorSpec(end.name) for end in ends))
        metric = given["metric"] if given["metric"] is None else metric_named(given["metric"])
        unset = (
            dict.fromkeys(ArrayOptions._fields) | ArrayOptions._field_defaults | {"exact": False}
        )
        options = ArrayOptions(**{name: given.get(name, value) for name, value in unset.items()})
        conversion = options.conversion(np.dtype("f4"), None)
        check_differentiable(conversion.source, conversion.target)
    except MactError as error:
        reword_error(error, given)
        raise
    fields = {
        "source": _spec_fields(conversion.source),
        "target": _spec_fields(conversion.target),
        "input_max": given["input_max"] and conversion.maximum,
        "bgr": conversion.bgr,
        "metric": metric,
    }
    return json.dumps(fields), conversion.source.space, conversion.target.space


def _spec_fields(spec: ColorSpec) -> dict[str, Any]:
    fields, device = {"space": spec.space, "white": spec.white}, spec.device
    if NAMED_SPACES.get(device.name) == device:
        return fields | {"rgb": device.name}
    return fields | {"profile": base64.b64encode(device.profile or b"").decode()}


def _spec(fields: dict[str, Any]) -> ColorSpec:
    white = tuple(fields["white"])
    if "rgb" in fields:
        return ColorSpec(fields["space"], white, NAMED_SPACES[fields["rgb"]])
    from mact_cli.color.icc.reader import space_from_profile

    return ColorSpec(
        fields["space"], white, space_from_profile(base64.b64decode(fields["profile"]))
    )


@lru_cache(maxsize=256)
def computation_of(text: str, inputs: tuple[torch.dtype, ...], result: torch.dtype) -> Computation:
    """A result in float64 is the formula's own, with no fits."""
    fields = json.loads(text)
    source, target = _spec(fields["source"]), _spec(fields["target"])
    conversions = (
        Conversion(
            source,
            target,
            EXACT if result == torch.float64 else DEFAULT,
            name_of(dtype) if dtype in (*CODES, torch.float64) else "float32",
            fields["input_max"] or (float(torch.iinfo(dtype).max) if dtype in CODES else 1.0),
            name_of(result),
            bgr=fields["bgr"],
        )
        for dtype in inputs
    )
    return Computation(tuple(conversions), fields["metric"])
