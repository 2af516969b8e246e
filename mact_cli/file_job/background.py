"""Lays a picture over a colour, for an output that cannot hold its alpha."""

from typing import NamedTuple

import numpy as np

from mact_cli.color.hex_codes import parse_hex
from mact_cli.engine.conversion import EXACT, ColorSpec, Conversion
from mact_cli.engine.plan import make_plan
from mact_cli.engine.rendering import Rendering
from mact_cli.images import Pixels


class Background(NamedTuple):
    values: Pixels  # the colour, in the space of the pixels that are laid over it; white is 1
    alpha_channel: int

    @classmethod
    def of(
        cls, color: str, spec: ColorSpec, alpha_channel: int, rendering: Rendering
    ) -> "Background":
        if (
            spec.space == "cmyk" and color == "#ffffff"
        ):  # a table may leave a trace of ink on the paper
            return cls(np.zeros(4, np.float32), alpha_channel)
        # The intent is for the picture. Behind it, white stays the paper or the screen's white.
        srgb, rendering = ColorSpec("rgb"), rendering._replace(intent="relative")
        connection = rendering.between(srgb, spec)
        plan = make_plan(Conversion(srgb, spec, EXACT, connection=connection))
        values = np.empty((1, 4 if spec.space == "cmyk" else 3), np.float32)
        plan.run(np.array([parse_hex(color)], np.uint8), values)
        return cls(values[0], alpha_channel)

    def put_behind(self, pixels: Pixels, opaque: float) -> bool:
        """Changes pixels of shape (count, channels) in place. Returns whether any showed it."""
        alpha = pixels[:, self.alpha_channel]
        if alpha.min() >= opaque:
            return False
        share = np.nan_to_num(alpha / np.float32(opaque)).clip(0, 1)
        for channel, value in enumerate(self.values * np.float32(opaque)):
            # What a transparent pixel hides may even be NaN.
            mixed = np.where(share > 0, pixels[:, channel], 0) * share + value * (1 - share)
            is_codes = pixels.dtype.kind == "u"
            pixels[:, channel] = (
                np.rint(mixed).clip(0, np.iinfo(pixels.dtype).max) if is_codes else mixed
            )
        alpha[...] = opaque
        return True
