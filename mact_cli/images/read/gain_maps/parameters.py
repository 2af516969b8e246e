"""Reads a gain map's parameters from ISO 21496-1's block or from XMP, and checks them.

The layouts and defaults are those that libavif and libultrahdr read. Either way the map holds the
gain from the SDR picture to the HDR one, even if the base is the HDR one.
"""

import math
import struct

from mact_cli.color.gain_maps import GainParameters, Three
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.xmp import Xmp
from mact_cli.images.read.gain_maps import apple

_THREE_CHANNELS, _IN_BASE_PRIMARIES = 128, 64
_ONE_DENOMINATOR, _BACKWARD = 8, 4  # flags of a draft, which libultrahdr still writes
_USUAL_OFFSET = 1 / 64
# Far beyond any real file, and far within float32.
_MOST_STOPS, _MOST_GAMMA, _MOST_OFFSET = 32, 100, 16


def from_iso(block: bytes) -> tuple[GainParameters, bool]:
    """Also says whether the gain applies in the base picture's primaries."""
    if version := int.from_bytes(block[:2]):
        raise Refusal(f"it needs version {version} of ISO 21496-1, and mact knows only version 0")
    flags = int.from_bytes(block[4:5])
    # The two headrooms, then each channel's lowest and highest gain, gamma and two offsets.
    kinds = "II" + "iiIii" * (3 if flags & _THREE_CHANNELS else 1)
    is_shared = flags & _ONE_DENOMINATOR
    layout = struct.Struct(">5x" + ("I" + kinds if is_shared else "I".join(kinds) + "I"))
    if len(block) < layout.size:
        raise Refusal("its parameters are cut short")
    fields = layout.unpack_from(block)
    numerators = fields[1:] if is_shared else fields[::2]
    denominators = fields[:1] * len(kinds) if is_shared else fields[1::2]
    if not all(denominators):
        raise Refusal("one of its parameters has a denominator of 0")
    base, alternate, *rest = (n / d for n, d in zip(numerators, denominators, strict=True))
    if flags & _BACKWARD and base < alternate:
        raise Refusal("its flags and its headrooms disagree on whether the base picture is HDR")
    lowest, highest, gamma, own, other = (_three(rest[at::5]) for at in range(5))
    parameters = GainParameters(base, alternate, lowest, highest, gamma, own, other)
    return _checked(parameters), bool(flags & _IN_BASE_PRIMARIES)


def from_xmp(packets: list[bytes], exif: bytes, is_apple: bool = False) -> GainParameters:
    """From the map's XMP, as Adobe or Apple writes it. Apple also uses the picture's EXIF."""
    xmp = Xmp()
    try:
        for packet in packets:
            xmp.read(packet)
    except Refusal as error:
        raise Refusal(f"its XMP is broken ({error})") from None
    prefixes = {name.partition(":")[0] for name in xmp.properties}
    if "hdrgm" not in prefixes and (is_apple or "HDRGainMap" in prefixes):
        return _checked(_apple_parameters(xmp, exif))
    return _checked(_adobe_parameters(xmp))


def _adobe_parameters(xmp: Xmp) -> GainParameters:
    def numbers(name: str, default: float | None, counts: tuple[int, ...] = (1, 3)) -> Three:
        found = _numbers(xmp, f"hdrgm:{name}", counts)
        if found:
            return _three(found)
        if default is None:
            raise Refusal(f"its XMP lacks {name}")
        return _three([default])

    if (version := numbers("Version", 1, (1,))[0]) != 1:
        raise Refusal(f"its XMP is of version {version:g}, and mact knows only version 1")
    gains = numbers("GainMapMin", 0), numbers("GainMapMax", None), numbers("Gamma", 1)
    sdr, hdr = numbers("HDRCapacityMin", 0, (1,))[0], numbers("HDRCapacityMax", None, (1,))[0]
    if hdr < sdr:
        raise Refusal(f"its HDRCapacityMax, {hdr:g}, is below its HDRCapacityMin, {sdr:g}")
    offsets = numbers("OffsetSDR", _USUAL_OFFSET), numbers("OffsetHDR", _USUAL_OFFSET)
    match [text.strip().lower() for _, text in xmp.items("hdrgm:BaseRenditionIsHDR")]:
        case [] | ["false"]:
            return GainParameters(sdr, hdr, *gains, *offsets)
        case ["true"]:
            return GainParameters(hdr, sdr, *gains, offsets[1], offsets[0])
    raise Refusal("its BaseRenditionIsHDR is neither True nor False")


def _apple_parameters(xmp: Xmp, exif: bytes) -> GainParameters:
    ratios = _numbers(xmp, "HDRGainMap:HDRGainMapHeadroom", (1,))
    if ratios and ratios[0] < 1:
        raise Refusal(f"its HDRGainMapHeadroom, {ratios[0]:g}, is below 1")
    stops = math.log2(ratios[0]) if ratios else apple.noted_headroom(exif)
    zeros, highest, gamma = (_three([each]) for each in (0, stops, 1 / apple.POWER))
    return GainParameters(0.0, stops, zeros, highest, gamma, zeros, zeros, is_linear=True)


def _numbers(xmp: Xmp, name: str, counts: tuple[int, ...]) -> list[float]:
    """Empty if the property is absent."""
    short_name = name.partition(":")[2]
    try:
        found = [float(text) for _, text in xmp.items(name)]
    except ValueError:
        found = [math.nan]
    if not all(map(math.isfinite, found)):
        raise Refusal(f"its {short_name} is not a number")
    if name in xmp.properties and len(found) not in counts:
        raise Refusal(f"its {short_name} has {len(found)} values")
    return found


def _three(values: list[float]) -> Three:
    red, green, blue = map(float, values * (3 // len(values)))
    return red, green, blue


def _checked(found: GainParameters) -> GainParameters:
    limits = {
        "headroom": ((found.base_headroom, found.alternate_headroom), 0, _MOST_STOPS),
        "gain in stops": (found.lowest + found.highest, -_MOST_STOPS, _MOST_STOPS),
        "gamma": (found.gamma, 1 / _MOST_GAMMA, _MOST_GAMMA),
        "offset": (found.base_offset + found.alternate_offset, -_MOST_OFFSET, _MOST_OFFSET),
    }
    for name, (values, least, most) in limits.items():
        for value in values:
            if not least <= value <= most:
                raise Refusal(f"its {name}, {value:g}, is outside {least:g}…{most:g}")
    for lowest, highest in zip(found.lowest, found.highest, strict=True):
        if highest < lowest:
            raise Refusal(f"its highest gain, {highest:g}, is below its lowest, {lowest:g}")
    return found
