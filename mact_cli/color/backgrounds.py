"""The formulas that lay a pixel over a colour, for an output that cannot hold its alpha."""

from collections.abc import Sequence
from functools import reduce
from operator import or_

from mact_cli.color.spaces.space import Triple
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Value


def _share(alpha: Value, opaque: Value) -> Value:
    return f.where(alpha > 0, f.minimum(alpha / opaque, 1), 0)


def _over(
    colors: Sequence[Value], behind: Sequence[Value], alpha: Value, opaque: Value, slack: Value
) -> tuple[Value, ...]:
    share = _share(alpha, opaque)
    # What a transparent pixel hides may even be NaN.
    shown = [f.where(alpha > 0, color, 0) for color in colors]
    clipped = reduce(or_, ((color < -slack) | (color > 1 + slack) for color in shown))
    pairs = zip(shown, behind, strict=True)
    return (*((f.clip(color, 0, 1) - back) * share + back for color, back in pairs), clipped)


def over(
    r: Value,
    g: Value,
    b: Value,
    alpha: Value,
    *,
    opaque: Value,
    slack: Value,
    first: Value,
    second: Value,
    third: Value,
) -> tuple[Value, ...]:
    """Mixes stored values on 0…1, as a browser does. The last result says whether clipping them
    first moved any by more than `slack`."""
    return _over((r, g, b), (first, second, third), alpha, opaque, slack)


def inks_over(
    cyan: Value,
    magenta: Value,
    yellow: Value,
    black: Value,
    alpha: Value,
    *,
    opaque: Value,
    slack: Value,
    first: Value,
    second: Value,
    third: Value,
    fourth: Value,
) -> tuple[Value, ...]:
    inks = (cyan, magenta, yellow, black)
    return _over(inks, (first, second, third, fourth), alpha, opaque, slack)


def light_over(
    r: Value,
    g: Value,
    b: Value,
    alpha: Value,
    *,
    opaque: Value,
    first: Value,
    second: Value,
    third: Value,
) -> Triple:
    """For a render's premultiplied light, whose alpha is the share of the pixel that it covers."""
    bare = 1 - _share(alpha, opaque)
    return first * bare + r, second * bare + g, third * bare + b
