"""The colour that a picture is laid over, for an output that cannot hold its alpha."""

import numpy as np

from mact_cli.color.hex_codes import parse_hex
from mact_cli.engine.conversion import EXACT, Background, ColorSpec, Conversion
from mact_cli.engine.plan import make_plan
from mact_cli.engine.rendering import Rendering


def background_in(spec: ColorSpec, color: str, rendering: Rendering, is_light: bool) -> Background:
    if spec.space == "cmyk" and color == "#ffffff":  # a table may leave a trace of ink on the paper
        return Background((0.0,) * 4)
    # The intent is for the picture. Behind it, white stays the paper or the screen's white.
    srgb, rendering = ColorSpec("rgb"), rendering._replace(intent="relative")
    plan = make_plan(Conversion(srgb, spec, EXACT, connection=rendering.between(srgb, spec)))
    values = plan.apply(np.array([parse_hex(color)], np.uint8))[0]
    return Background(tuple((values if is_light else values.clip(0, 1)).tolist()), is_light)
