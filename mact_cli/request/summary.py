"""The options that made a file, as its record keeps them for --skip-existing to compare."""

import os
import zlib
from typing import Any

from mact_cli.color.rgb import NAMED_SPACES, DeviceSpace
from mact_cli.color.whites import D65, white_name
from mact_cli.images import DEFAULT_QUALITY
from mact_cli.request.options import ConvertRequest


def request_summary(path: str, request: ConvertRequest) -> dict[str, Any]:
    """Every option that changes the output, and the input's length, as JSON.

    An option at its default is left out, so that the files of earlier releases still match.
    """
    given, target, output = request
    method, region, quality = target.method, given.region, output.quality
    coefficients = _digest(method.saved.fit.rounded()) if method.saved else method.coefficients
    options = {
        "space": target.space,
        "method": method.name,
        "coefficients": coefficients,
        "max_error": method.max_error,
        "white": None if target.white in (None, D65) else "d50",
        "to_rgb": _device_summary(target.to_rgb),
        "from": given.source,
        "from_white": given.from_white and white_name(given.from_white),
        "rgb": _device_summary(given.rgb),
        "input_max": given.input_max,
        "bands": given.bands and list(given.bands),
        "output_max": output.maximum,
        "intent": None if given.rendering.intent == "relative" else given.rendering.intent,
        "bpc": given.rendering.bpc or None,
        "reference_white": given.rendering.reference_white,
        "depth": output.depth,
        "for": output.reader,
        "compress": output.compression,
        "level": given.level or None,
        "region": region and [region.left, region.top, region.width, region.height],
        "tile": output.tile,
        "pyramid": output.pyramid or None,
        "quality": None if quality == DEFAULT_QUALITY else quality,
        "metadata": None if output.metadata == "rights" else output.metadata,
        "background": output.background and f"#{bytes(output.background).hex()}",
        "source_length": os.path.getsize(path),
    }
    return {name: value for name, value in options.items() if value is not None}


def _digest(parts: tuple[Any, ...]) -> str:
    return f"crc32:{zlib.crc32(b''.join(map(bytes, parts))):08x}"


def _device_summary(device: DeviceSpace | None) -> str | None:
    if device is None or device.name in NAMED_SPACES:
        return device.name if device else None
    return _digest((device.profile or device.name.encode(errors="replace"),))
