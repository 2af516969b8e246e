"""Gives a colour difference a useful slope at grey, where the chroma has a kink.

The slope of the formula as written is 0 there, so a grey image would never gain any colour.
The backward pass takes the slope on the side of the other colour's hue instead.
"""

from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Value

METRICS_WITH_CHROMA = ("94", "2000", "cmc")
# A chroma below this share of the other's counts as grey. Its hue is mostly rounding, and
# CIEDE2000's slope grows without limit there.
GREY_SHARE = 1e-4
# A grey is given this share of the other's a and b. A power of two keeps the hue exact, and a
# smaller one would magnify float32's roundings.
NUDGE = 2.0**-24


def _is_grey(a: Value, b: Value, other_a: Value, other_b: Value) -> Value:
    return a * a + b * b < GREY_SHARE**2 * (other_a * other_a + other_b * other_b)


def off_grey(a: Value, b: Value, other_a: Value, other_b: Value) -> tuple[Value, Value]:
    """Moves a grey very slightly toward the other's hue. Any other colour stays."""
    is_grey = _is_grey(a, b, other_a, other_b)
    return f.where(is_grey, NUDGE * other_a, a), f.where(is_grey, NUDGE * other_b, b)


def along_hue(
    a: Value, b: Value, other_a: Value, other_b: Value, pull_a: Value, pull_b: Value
) -> tuple[Value, Value]:
    """A grey keeps only the part of its gradient that lies along the other's hue."""
    is_grey = _is_grey(a, b, other_a, other_b)
    share = (pull_a * other_a + pull_b * other_b) / (other_a * other_a + other_b * other_b)
    return f.where(is_grey, share * other_a, pull_a), f.where(is_grey, share * other_b, pull_b)
