"""Colour differences between two Lab colours, or for ITP two of ICtCp. The first is the reference.

ΔE94 has the graphic-arts weights and CMC is 2:1. CIEDE2000 is that of Sharma, Wu and Dalal (2005).
No hue is ever found as an angle from 0: each is a unit vector, which is quicker and cannot wrap.

>>> float(delta_e_76(50.0, 3.0, 0.0, 50.0, 0.0, 4.0))
5.0
"""

import math

from mact_cli.color.spaces.ictcp import ITP_WEIGHTS
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Formula, Value

# CMC and CIEDE2000 jump at some hues. Float32 cannot tell the side of one that is this near.
DOUBT = 1e-5


def _length(x: Value, y: Value) -> Value:
    return f.sqrt(x * x + y * y)


def _turned(cosine: Value, sine: Value, degrees: float, weight: float = 1.0) -> Value:
    """weight × cos(angle + degrees), from the angle's cosine and sine."""
    # Rounded, since libraries differ in the last digit and generated code must not.
    p, q = (round(weight * g(math.radians(degrees)), 14) for g in (math.cos, math.sin))
    return cosine * p - sine * q


def delta_e_76(l1: Value, a1: Value, b1: Value, l2: Value, a2: Value, b2: Value) -> Value:
    light, a, b = l1 - l2, a1 - a2, b1 - b2
    return f.sqrt(light * light + (a * a + b * b))


def _weighted(light: Value, a: Value, b: Value, chroma: Value, sc: Value, sh: Value) -> Value:
    """From the differences in L, a, b and chroma, and the weights of chroma and hue."""
    hue_squared = f.maximum(a * a + b * b - chroma * chroma, 0) / (sh * sh)
    weighted_chroma = chroma / sc
    return f.sqrt(light * light + (weighted_chroma * weighted_chroma + hue_squared))


def delta_e_94(l1: Value, a1: Value, b1: Value, l2: Value, a2: Value, b2: Value) -> Value:
    c1 = _length(a1, b1)
    sc, sh = 0.045 * c1 + 1, 0.015 * c1 + 1
    return _weighted(l1 - l2, a1 - a2, b1 - b2, c1 - _length(a2, b2), sc, sh)


def delta_e_cmc(l1: Value, a1: Value, b1: Value, l2: Value, a2: Value, b2: Value) -> Value:
    c1 = _length(a1, b1)
    per_c1 = f.quotient(1, c1)
    cosine, sine = a1 * per_c1, b1 * per_c1
    # The hues from 164° to 345° are those within 90.5° of 254.5°.
    inside = _turned(cosine, sine, -254.5) - _turned(1, 0, 90.5)
    t = f.where(
        inside >= 0,
        0.56 + abs(_turned(cosine, sine, 168, 0.2)),
        0.36 + abs(_turned(cosine, sine, 35, 0.4)),
    )
    squared = c1 * c1
    share = squared / f.sqrt(squared * squared + 1900)
    sl = f.where(l1 < 16, 2 * 0.511, 2 * 0.040975 * l1 / (0.01765 * l1 + 1))
    sc = 0.0638 * c1 / (0.0131 * c1 + 1) + 0.638
    sh = sc * (share * (t - 1) + 1)
    distance = _weighted((l1 - l2) / sl, a1 - a2, b1 - b2, c1 - _length(a2, b2), sc, sh)
    return f.unsure(distance, (abs(inside) < DOUBT) | (abs(l1 - 16) < DOUBT))


def _saturating(chroma: Value) -> Value:
    """√(C⁷ / (C⁷ + 25⁷)). The cap changes no digit, and keeps C⁷ finite."""
    c = f.minimum(chroma, 1e4) / 25
    squared = c * c
    seventh = (squared * squared) * (squared * c)
    return f.sqrt(seventh / (seventh + 1))


def _hue_weight(cosine: Value, sine: Value) -> Value:
    """The standard's T, by the recurrence for multiples of an angle."""
    twice = cosine + cosine
    cos2, sin2 = twice * cosine - 1, twice * sine
    cos3, sin3 = twice * cos2 - cosine, twice * sin2 - sine
    cos4, sin4 = twice * cos3 - cos2, twice * sin3 - sin2
    return (_turned(cosine, sine, -30, -0.17) + (0.24 * cos2 + 1)) + (
        _turned(cos3, sin3, 6, 0.32) + _turned(cos4, sin4, -63, -0.20)
    )


def _blue_rotation(cosine: Value, sine: Value) -> Value:
    """sin(60° exp(−((h − 275°) / 25°)²)), where h is on 0…360°."""
    # Hues from 0° to 90° lie more than half a turn before 275°, and not just past it.
    toward_blue = f.where((sine >= 0) & (cosine > 0), -1, _turned(cosine, sine, -275))
    from_blue = f.atan2(abs(_turned(cosine, sine, -5)), toward_blue)
    exponent = from_blue * from_blue * (-1 / math.log(2) / math.radians(25) ** 2)
    angle = f.exp2(f.maximum(exponent, -40)) * (math.pi / 3)
    return f.fittable("sine_to_60", f.sin, angle)


def delta_e_2000(l1: Value, a1: Value, b1: Value, l2: Value, a2: Value, b2: Value) -> Value:
    """With u and v the hues' unit vectors, the hue difference is √(C1 C2) |v − u|, with the sign
    of their cross product. The mean hue lies along u + v, and also along v − u turned by a right
    angle. Either of those can vanish, but their sum cannot."""
    stretch = 1.5 - 0.5 * _saturating((_length(a1, b1) + _length(a2, b2)) * 0.5)
    wide1, wide2 = a1 * stretch, a2 * stretch
    c1, c2 = _length(wide1, b1), _length(wide2, b2)
    per_c1, per_c2 = f.quotient(1, c1), f.quotient(1, c2)
    ux, uy, vx, vy = wide1 * per_c1, b1 * per_c1, wide2 * per_c2, b2 * per_c2
    dx, dy = vx - ux, vy - uy
    chord_squared = dx * dx + dy * dy
    # Rounding never reverses two products. If they tie, the side is that of h1 against 180°.
    ahead, behind = a1 * b2, b1 * a2
    tied = f.equal(ahead, behind)
    side = f.where(tied, f.where(f.equal(b1, 0), a1, b1), f.where(ahead < behind, -1, 1))
    x, y = (ux + vx) + f.with_sign_of(dy, side), (uy + vy) - f.with_sign_of(dx, side)
    per_length = 1 / f.maximum(_length(x, y), 1)
    cosine, sine = x * per_length, y * per_length
    mean_chroma = (c1 + c2) * 0.5
    chroma = (c2 - c1) / (0.045 * mean_chroma + 1)
    hue = f.with_sign_of(f.sqrt(c1 * c2 * chord_squared), side)
    hue = hue / (0.015 * (mean_chroma * _hue_weight(cosine, sine)) + 1)
    off_middle = (l1 + l2) * 0.5 - 50
    squared = off_middle * off_middle
    light = (l2 - l1) / (0.015 * (squared / f.sqrt(squared + 20)) + 1)
    rotation = -2 * _saturating(mean_chroma) * _blue_rotation(cosine, sine)
    distance = f.sqrt(light * light + (chroma * (rotation * hue + chroma) + hue * hue))
    opposite = abs(ux * vy - uy * vx) < DOUBT
    return f.unsure(distance, opposite & (chord_squared > 2))


def delta_e_itp(i1: Value, t1: Value, p1: Value, i2: Value, t2: Value, p2: Value) -> Value:
    """ITU-R BT.2124, between two ICtCp colours."""
    steps = (i1 - i2, t1 - t2, p1 - p2)
    i, t, p = (step * weight for step, weight in zip(steps, ITP_WEIGHTS, strict=True))
    return f.sqrt(i * i + (t * t + p * p))


def space_of_metric(name: str) -> str:
    return "ictcp" if name == "itp" else "lab"


METRICS: dict[str, Formula] = {
    "76": delta_e_76,
    "94": delta_e_94,
    "2000": delta_e_2000,
    "cmc": delta_e_cmc,
    "itp": delta_e_itp,
}
