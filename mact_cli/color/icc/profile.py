"""An ICC profile's header and simple tags (ICC.1:2022). A fault raises BrokenProfile."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.curves import PowerCurve
from mact_cli.errors import MactError

LARGEST_PROFILE = 1 << 26  # bytes
MOST_TAGS = 1000
MOST_CURVE_SAMPLES = 1 << 16
PARAMETER_COUNTS = (1, 3, 4, 5, 7)
# A profile's curves stop at white, so a private tag says that they stand for ACEScct's.
ACESCCT_MARK = b"mcrv", b"text\0\0\0\0ACEScct\0"


class BrokenProfile(Exception):
    """The text is the cause."""


@contextmanager
def refusing_faults(name: str = "") -> Iterator[None]:
    """Turns a fault into MactError. That gives the cause; the caller adds the file and remedy."""
    try:
        yield
    except (struct.error, BrokenProfile) as error:
        cause = "it is cut short" if isinstance(error, struct.error) else error
        raise MactError(f"the ICC profile {name}{' ' * bool(name)}is broken ({cause})") from None


class Profile:
    def __init__(self, data: bytes) -> None:
        if len(data) < 132 or data[36:40] != b"acsp":
            raise BrokenProfile("it has no ICC header")
        if len(data) > LARGEST_PROFILE:
            raise BrokenProfile(f"it is larger than {LARGEST_PROFILE >> 20} MB")
        self.data = data
        self.is_version_4 = data[8] >= 4
        self.kind, self.model, self.connection = data[12:16], data[16:20], data[20:24]
        (count,) = struct.unpack_from(">I", data, 128)
        if count > MOST_TAGS:
            raise BrokenProfile(f"it claims {count:,} tags")
        entries = (struct.unpack_from(">4sII", data, 132 + 12 * k) for k in range(count))
        self.tags = {name: (offset, size) for name, offset, size in entries}

    def tag(self, name: bytes) -> bytes:
        offset, size = self.tags.get(name, (0, 0))
        if not size or offset + size > len(self.data):
            raise BrokenProfile(f"its {name.decode()} tag is missing or cut short")
        return self.data[offset : offset + size]

    def description(self) -> str:
        try:
            tag = self.tag(b"desc")
            if tag[:4] == b"mluc":
                size, offset = struct.unpack_from(">II", tag, 20)
                text = tag[offset : offset + size].decode("utf-16-be", "replace")
            else:
                text = tag[12:].decode("latin-1")
        except (BrokenProfile, struct.error):
            text = ""  # a broken name is no reason to refuse the colours
        return text.split("\0")[0].strip()[:80] or "unnamed"

    def xyz(self, name: bytes) -> Colors:
        return fixed_numbers(self.tag(name), 8, 3)


def fixed_numbers(tag: bytes, start: int, count: int) -> Colors:
    """The ICC's s15Fixed16 numbers."""
    return np.array([number / 65536 for number in struct.unpack_from(f">{count}i", tag, start)])


def read_codes(tag: bytes, start: int, count: int, width: int) -> Colors:
    """Unsigned integers of `width` bytes, on 0…1."""
    if start + count * width > len(tag):
        raise BrokenProfile("a table holds less than it claims")
    found: Colors = np.frombuffer(tag, f">u{width}", count, start) / (256**width - 1)
    return found


def read_curve(tag: bytes, start: int = 0) -> tuple[PowerCurve | Colors, int]:
    """A formula or evenly spaced samples, and where the next curve would start."""
    kind, count = struct.unpack_from(">4s4xI", tag, start)
    if kind == b"para":
        if (form := count >> 16) >= len(PARAMETER_COUNTS):
            raise BrokenProfile(f"it has a curve of unknown type {form}")
        given = fixed_numbers(tag, start + 12, PARAMETER_COUNTS[form]).tolist()
        return _parametric_curve(given), start + 12 + 4 * len(given)
    if kind != b"curv":
        raise BrokenProfile("something else stands where a curve should")
    if count > MOST_CURVE_SAMPLES:
        raise BrokenProfile(f"a curve claims {count:,} samples")
    end = start + 12 + 2 * (count + count % 2)
    if count > 1:
        return read_codes(tag, start + 12, count, 2), end
    return PowerCurve(struct.unpack_from(">H", tag, start + 12)[0] / 256 if count else 1.0), end


def _parametric_curve(given: list[float]) -> PowerCurve:
    power, slope, shift, c, d, e, f = given + [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0][len(given) :]
    if len(given) < 5:  # flat until the base reaches 0, which PowerCurve does by itself
        return PowerCurve(power, slope, shift, lift=c)
    return PowerCurve(power, slope, shift, lift=e, knee=d, toe_slope=c, toe_lift=f)
