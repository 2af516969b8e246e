"""The formulas that make linear light what an OpenEXR file stores."""

from mact_cli.color.spaces.space import Triple
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Value
from mact_cli.graph.precision import FLOAT16

LARGEST_HALF = FLOAT16.largest
ROUNDS_TO_INFINITY = 65520.0  # the least size that does


def premultiplied(
    r: Value, g: Value, b: Value, alpha: Value, *, opaque: Value, glows: Value
) -> Triple:
    """Where alpha is 0, a colour stays as light alone if `glows` is 1. If that is 0 the colour is
    hidden, and may even be NaN."""
    factor = f.where(alpha > 0, f.minimum(alpha / opaque, 1), glows)
    shows = f.maximum(f.where(alpha > 0, 1, 0), glows) > 0
    first, second, third = (f.where(shows, color, 0) * factor for color in (r, g, b))
    return first, second, third


def within_half(r: Value, g: Value, b: Value) -> tuple[Value, ...]:
    """The fourth result says whether the pixel counts as clipped."""
    first, second, third = (abs(color) >= ROUNDS_TO_INFINITY for color in (r, g, b))
    held = (f.clip(color, -LARGEST_HALF, LARGEST_HALF) for color in (r, g, b))
    return (*held, first | second | third)
