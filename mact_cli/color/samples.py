"""How a file's samples stand for a space's values, and the formulas that decode them."""

from collections.abc import Sequence
from typing import NamedTuple

from mact_cli.color.spaces.space import Triple
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Value

BT601 = (0.299, 0.587, 0.114)  # the shares of red, green and blue in Y


class CodeScale(NamedTuple):
    """A channel's true value is (code − zero) × step."""

    step: float = 1.0
    zero: float = 0
    signed: bool = False  # the code is in two's complement


class YCbCr(NamedTuple):
    """Y is (code − zero) / span on 0…1, and Cb and Cr are the same on ±0.5."""

    bits: int
    luma: tuple[float, ...]  # the shares of red, green and blue in Y
    zeros: tuple[float, ...]
    spans: tuple[float, ...]
    order: tuple[int, ...] = (0, 1, 2)  # which of R, G and B each channel gets, for --bands
    top: float = 1.0  # the RGB cube's end, which --input-max can put above white
    rows: tuple[tuple[float, ...], ...] = ()  # a matrix to the three channels, in place of `luma`

    @classmethod
    def full_range(cls, bits: int, luma: Sequence[float] = BT601) -> "YCbCr":
        """JFIF's definition, which is also TIFF's default."""
        middle = 2 ** (bits - 1)
        return cls(bits, tuple(luma), (0, middle, middle), (2**bits - 1,) * 3)

    @classmethod
    def narrow_range(cls, bits: int, luma: Sequence[float] = BT601) -> "YCbCr":
        """Video's, as ITU-T H.273 defines it."""
        unit = 2 ** (bits - 8)
        zeros, spans = ((unit * a, unit * b, unit * b) for a, b in ((16, 128), (219, 224)))
        return cls(bits, tuple(luma), zeros, spans)

    def with_white_at(self, share: float) -> "YCbCr":
        """For RGB whose white is that share of the cube's end."""
        return self._replace(spans=tuple(span * share for span in self.spans), top=1 / share)

    def data(self, gain: float) -> dict[str, float]:
        """The keywords of `rgb_from_ycbcr`, for RGB whose white is `gain`."""
        rows = self.rows or _rows_from_shares(*self.luma)
        data = dict(zip(("y_zero", "cb_zero", "cr_zero"), self.zeros, strict=True))
        for name, row in zip("abc", self.order, strict=True):
            weights = zip(rows[row], self.spans, strict=True)
            data |= {f"{name}{k}": gain * weight / span for k, (weight, span) in enumerate(weights)}
        return data | {"top": gain * self.top}


def _rows_from_shares(red: float, green: float, blue: float) -> tuple[tuple[float, ...], ...]:
    of_cb, of_cr = 2 - 2 * blue, 2 - 2 * red
    # TIFF's weights need not add up to 1, and then its green has another share of Y.
    of_y = 1.0 if abs(red + green + blue - 1) < 1e-15 else (1 - red - blue) / green
    return (1.0, 0.0, of_cr), (of_y, -blue * of_cb / green, -red * of_cr / green), (1.0, of_cb, 0.0)


class Decoding(NamedTuple):
    """What takes stored samples to a space's values. With none of it, they only need a scale."""

    scales: tuple[CodeScale, ...] = ()  # for each colour
    wrap: float = 0.0  # what a signed code loses if it is at least half of this
    clips: bool = False  # the scaled values are held to 0…1
    ycbcr: YCbCr | None = None
    premultiplied: bool = False  # the colours have been multiplied by alpha


AS_STORED = Decoding()


def narrow_range(bits: int) -> Decoding:
    """Video's RGB, in which 8-bit black is 16 and white is 235."""
    unit = 2 ** (bits - 8)
    return Decoding((CodeScale(1 / (219 * unit), 16 * unit),) * 3)


def true_value(
    code: Value, *, half: Value, wrap: Value, zero: Value, step: Value, low: Value, high: Value
) -> Value:
    return f.clip((f.where(code >= half, code - wrap, code) - zero) * step, low, high)


def rgb_from_ycbcr(
    y: Value,
    cb: Value,
    cr: Value,
    *,
    y_zero: Value,
    cb_zero: Value,
    cr_zero: Value,
    a0: Value,
    a1: Value,
    a2: Value,
    b0: Value,
    b1: Value,
    b2: Value,
    c0: Value,
    c1: Value,
    c2: Value,
    top: Value,
) -> Triple:
    """The zeros go first, so that greys stay exact. As on a display, RGB is clipped to its cube."""
    luma, blue, red = y - y_zero, cb - cb_zero, cr - cr_zero
    first = f.clip(a1 * blue + (a2 * red + a0 * luma), 0, top)
    second = f.clip(b1 * blue + (b2 * red + b0 * luma), 0, top)
    return first, second, f.clip(c1 * blue + (c2 * red + c0 * luma), 0, top)


def _straight(colors: Sequence[Value], alpha: Value, opaque: Value) -> tuple[Value, ...]:
    divisor = f.where(alpha > 0, alpha, opaque)
    return tuple(color / divisor for color in colors)


def straight(x: Value, y: Value, z: Value, alpha: Value, *, opaque: Value) -> tuple[Value, ...]:
    """From premultiplied colours. Where alpha is 0 they are light alone, and stay as they are."""
    return _straight((x, y, z), alpha, opaque)


def straight_inks(
    cyan: Value, magenta: Value, yellow: Value, black: Value, alpha: Value, *, opaque: Value
) -> tuple[Value, ...]:
    return _straight((cyan, magenta, yellow, black), alpha, opaque)
