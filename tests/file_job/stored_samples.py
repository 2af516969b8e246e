"""Files of every kind of stored sample, and what they mean in float64.

The decodings follow TIFF 6.0 (sections 16, 18, 21 and 23), Adobe's TIFF technical notes, H.273 and
OpenEXR. mact is called only to write its own kind of file, which is then read by its record.
"""

import json
import struct
import zlib
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import NamedTuple

import imagecodecs
import numpy as np
import oracle
import tifffile
from images.image_helpers import png_chunk
from images.modern_files import planes, write_exr

import mact_cli as mact

HEIGHT, WIDTH = 91, 109  # odd, so that the last blocks of chroma and the last tiles are cut
TINY, DARK = 1e-8, 1 / 255  # below these, HSI and HSV have no bound for a computed colour
SPACES = [*oracle.TEXTBOOK, "ictcp", "rgb"]


class Stored(NamedTuple):
    path: Path
    values: np.ndarray  # upright, in float64 and the true units of `space`
    options: dict  # what mact must be told
    rgb: str = "srgb"
    space: str = "rgb"
    is_computed: bool = False  # RGB comes from sums that can cancel


# ---- The reference


def _linear(values, rgb):
    if rgb == "bt1886":
        return np.copysign(np.abs(values) ** 2.4, values)
    return oracle.linear(values, rgb)


def _encoded(light, rgb):
    if rgb == "bt1886":
        return np.copysign(np.abs(light) ** (1 / 2.4), light)
    return oracle.encoded(light, rgb)


def _matrix(rgb):
    return oracle.matrix("srgb" if rgb == "bt1886" else rgb)


def _ictcp(xyz):
    """BT.2100, with white at 203 cd/m² and PQ mirrored below 0."""
    to_lms = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
    from_lms = np.array([[2048, 2048, 0], [6610, -13613, 7003], [17933, -17390, -543]]) / 4096
    lms = xyz @ (to_lms @ np.linalg.inv(_matrix("bt2020"))).T * 203 / 10_000
    power = np.abs(lms) ** (2610 / 16384)
    signal = ((3424 / 4096 + 2413 / 128 * power) / (1 + 2392 / 128 * power)) ** (2523 / 32)
    return np.where(lms < 0, -signal, signal) @ from_lms.T


def distances(space, first, second, rgb="srgb"):
    if space == "ictcp":
        return 720 * np.linalg.norm((first - second) * [1, 0.5, 1], axis=-1)
    return oracle.distances(space, first, second, rgb)


class Wanted(NamedTuple):
    values: np.ndarray  # before the output's range clips them
    rgb: np.ndarray | None  # what HSI, HSV or SCT start from, before its negatives become 0
    is_covered: np.ndarray  # by the bound


def reference(stored, space, to_rgb=None, exposure=0):
    values, to_rgb = stored.values, to_rgb or stored.rgb
    everything = np.ones(values.shape[:-1], bool)
    if stored.space == space != "rgb" and not exposure:
        return Wanted(values, None, everything)
    back = values if stored.space == "rgb" else oracle.TEXTBOOK[stored.space].inverse(values)
    if stored.space in oracle.FROM_STORED_RGB:
        light = _linear(back, stored.rgb) * 2.0**exposure
        xyz, darkest = light @ _matrix(stored.rgb).T, TINY * bool(stored.is_computed or exposure)
    else:
        light, xyz, darkest = None, back * 2.0**exposure, DARK
    if space not in oracle.FROM_STORED_RGB:
        found = _ictcp(xyz) if space == "ictcp" else oracle.FORMULAS[space](xyz, "xyz")
        return Wanted(found, None, everything)
    if light is None or not np.array_equal(_matrix(to_rgb), _matrix(stored.rgb)):
        rgb = _encoded(xyz @ np.linalg.inv(_matrix(to_rgb)).T, to_rgb)
    else:
        rgb = _encoded(light, to_rgb) if exposure or to_rgb != stored.rgb else back
    if space == "rgb":
        return Wanted(rgb, None, everything)
    largest = rgb.max(axis=-1)
    is_dark = (largest > 0) & (largest < darkest) & (space != "sct")
    return Wanted(oracle.FORMULAS[space](rgb.clip(0)), rgb, ~is_dark)


class Result(NamedTuple):
    values: np.ndarray  # in true units
    extras: np.ndarray  # as stored
    record: dict | None
    ends: np.ndarray | None = None  # the least and the greatest values that the codes hold
    steps: np.ndarray | None = None


def read_result(path):
    """As docs/files.md tells another program to."""
    if path.suffix == ".npy":
        samples, record = np.load(path), None
    elif path.suffix == ".png":
        data = path.read_bytes()
        text = data[data.index(b"{", data.index(b"mact\0")) :].decode("latin-1")
        samples, record = imagecodecs.png_decode(data), json.JSONDecoder().raw_decode(text)[0]
    else:
        with tifffile.TiffFile(path) as file:
            samples, record = file.pages[0].asarray(), json.loads(file.pages[0].description)
    colors, extras = samples[..., :3].astype(float), samples[..., 3:]
    if samples.dtype.kind == "f":
        return Result(colors, extras, record)
    steps, zeros, signed = (
        np.array([channel[key] for channel in record["channels"]], float)
        for key in ("step", "zero", "signed")
    )
    count = 256.0**samples.itemsize
    lowest = -signed * count / 2
    codes = (colors - lowest) % count + lowest
    ends = (np.array([lowest, lowest + count - 1]) - zeros) * steps
    return Result((codes - zeros) * steps, extras, record, ends, steps)


# ---- Hard samples


def hard_colors(random, channels=3):
    """On 0…1. They crowd black, white, the cube's faces and corners, the greys and the knees."""
    shape = (HEIGHT, WIDTH, channels)
    even, grey = random.random(shape), random.random((HEIGHT, WIDTH, 1))
    families = [
        even,
        even**5,
        even * 10 ** (-8 * grey),
        1 - even**3,
        np.where(random.random(shape) < 0.6, random.integers(0, 2, shape), even),
        grey * (1 - even * random.random(grey.shape) ** 6),
        grey + 0 * even,
        random.choice(oracle.KNEES, shape) + (even - 0.5) * 10 ** (-2 - 6 * grey),
    ]
    return np.choose(random.integers(0, len(families), grey.shape), families)


def _as_type(values, dtype, top=None):
    """The samples, and the one that stands for 1."""
    if np.dtype(dtype).kind == "f":
        return (values * (top or 1)).astype(dtype), top or 1
    limits = np.iinfo(dtype)
    top = top or limits.max
    return (values * top).round().clip(limits.min, limits.max).astype(dtype), top


def _options(**options):
    return {key: value for key, value in options.items() if value is not None}


# ---- TIFF

PHOTOMETRIC, ORIENTATION, EXTRA_SAMPLES, WHITE_POINT = 262, 274, 338, 318


def write_tiff(path, shape, dtype, segments, tags):
    """Tags hold integers or Fractions. The segments are tiles if the tags give a tile's size."""
    (height, width, count), dtype = shape, np.dtype(dtype)
    sizes = [len(segment) for segment in segments]
    offsets, counts = (324, 325) if 322 in tags else (273, 279)
    tags = {
        256: [width],
        257: [height],
        258: [8 * dtype.itemsize] * count,
        259: [1],
        277: [count],
        339: ["uif".index(dtype.kind) + 1] * count,
        offsets: [8 + sum(sizes[:at]) for at in range(len(sizes))],
        counts: sizes,
        **tags,
    }
    body, entries = b"".join(segments) + bytes(sum(sizes) % 2), b""
    for tag, values in sorted(tags.items()):
        kind, code, numbers = (3, "H", values) if max(values) < 65536 else (4, "I", values)
        if isinstance(values[0], Fraction):
            kind, code, numbers = 5, "I", [n for value in values for n in value.as_integer_ratio()]
        packed = struct.pack(f"<{len(numbers)}{code}", *numbers)
        if len(packed) > 4:
            packed, body = struct.pack("<I", 8 + len(body)), body + packed
        entries += struct.pack("<HHI4s", tag, kind, len(values), packed)
    header = b"II" + struct.pack("<HI", 42, 8 + len(body))
    path.write_bytes(header + body + struct.pack("<H", len(tags)) + entries + bytes(4))
    return path


def plain_tiff(folder, samples, photometric, tags=()):
    tags = {PHOTOMETRIC: [photometric], **dict(tags)}
    return write_tiff(folder / "in.tif", samples.shape, samples.dtype, [samples.tobytes()], tags)


def rgb_tiff(folder, random, dtype, top=None, low=0, high=1, rgb="srgb"):
    low, high = np.array(low), np.array(high)
    colors = hard_colors(random)
    # Half of them keep their place near 0, where the range reaches below it.
    spread = np.where(random.random((HEIGHT, WIDTH, 1)) < 0.5, low + (high - low) * colors, colors)
    samples, scale = _as_type(np.minimum(spread, high), dtype, top)
    options = _options(input_max=top, rgb=rgb)
    return Stored(plain_tiff(folder, samples, 2), samples.astype(float) / scale, options, rgb)


def grey_tiff(folder, random, dtype, top=None, high=1, min_is_white=False):
    samples, scale = _as_type(high * hard_colors(random, 1), dtype, top)
    grey = (scale - samples.astype(float) if min_is_white else samples.astype(float)) / scale
    path = plain_tiff(folder, samples, 0 if min_is_white else 1)
    return Stored(path, grey.repeat(3, 2), _options(input_max=top))


def palette_tiff(folder, random):
    palette, _ = _as_type(hard_colors(random).reshape(-1, 3)[:256], "u2")
    indices = random.integers(0, 256, (HEIGHT, WIDTH, 1), "u1")
    path = plain_tiff(folder, indices, 3, {320: palette.T.ravel().tolist()})
    return Stored(path, palette[indices[..., 0]] / 65535, {})


BT601, BT709 = ("0.299", "0.587", "0.114"), ("0.2126", "0.7152", "0.0722")
NARROW = (16, 235, 128, 240, 128, 240)
# How a viewer shows a picture with each Orientation.
UPRIGHT = {
    1: lambda v: v,
    2: lambda v: v[:, ::-1],
    3: lambda v: v[::-1, ::-1],
    4: lambda v: v[::-1],
    5: lambda v: v.swapaxes(0, 1),
    6: lambda v: np.rot90(v, -1),
    7: lambda v: v[::-1, ::-1].swapaxes(0, 1),
    8: lambda v: np.rot90(v),
}


def _ycbcr_scales(dtype, levels):
    """Each channel's code of 0, and the codes in a unit. Chroma's coding range is 127 of 255."""
    top = np.iinfo(dtype).max
    levels = np.array(levels or (0, top, top // 2 + 1, top, top // 2 + 1, top), float)
    return levels[::2], (levels[1::2] - levels[::2]) * top / [top, top // 2, top // 2]


def rgb_from_ycbcr(codes, luma=None, levels=None):
    """TIFF 6.0, sections 20 and 21."""
    red, green, blue = map(float, luma or BT601)
    zeros, spans = _ycbcr_scales(codes.dtype, levels)
    y, cb, cr = np.moveaxis((codes - zeros) / spans, -1, 0)
    r, b = y + cr * (2 - 2 * red), y + cb * (2 - 2 * blue)
    return np.stack([r, (y - blue * b - red * r) / green, b], -1).clip(0, 1)


def _hard_ycbcr(random, dtype, luma=None, levels=None):
    """The codes of hard colours, among any codes at all."""
    weights, colors = np.array(luma or BT601, float), hard_colors(random)
    zeros, spans = _ycbcr_scales(dtype, levels)
    y = (colors @ weights)[..., None]
    chroma = (colors[..., [2, 0]] - y) / (2 - 2 * weights[[2, 0]])
    codes = np.concatenate([y, chroma], -1) * spans + zeros
    wild = hard_colors(random) * np.iinfo(dtype).max
    return _as_type(np.where(random.random(y.shape) < 0.7, codes, wild), dtype, 1)[0]


def _blocks(codes, across, down):
    """Each block's luma row by row, and then the chroma of its first pixel."""
    height, width, _ = codes.shape
    luma = codes[..., 0].reshape(height // down, down, width // across, across).swapaxes(1, 2)
    units = [luma.reshape(*luma.shape[:2], -1), codes[::down, ::across, 1:]]
    return np.concatenate(units, -1).tobytes()


def ycbcr_tiff(
    folder, random, dtype="u1", luma=None, levels=None, steps=(1, 1), tile=None, turn=1, **options
):
    (across, down), codes = steps, _hard_ycbcr(random, dtype, luma, levels)
    codes = np.pad(codes, [(0, -HEIGHT % (tile or down)), (0, -WIDTH % (tile or across)), (0, 0)])
    codes[..., 1:] = codes[::down, ::across, 1:].repeat(down, 0).repeat(across, 1)
    rows, columns = tile or 3 * down, tile or codes.shape[1]
    segments = [
        _blocks(codes[top : top + rows, left : left + columns], across, down)
        for top in range(0, HEIGHT, rows)
        for left in range(0, WIDTH, columns)
    ]
    tags = {PHOTOMETRIC: [6], ORIENTATION: [turn], 530: list(steps)}
    tags |= {322: [tile], 323: [tile]} if tile else {278: [rows]}
    tags |= {tag: [*map(Fraction, v)] for tag, v in [(529, luma), (532, levels)] if v}
    path = write_tiff(folder / "in.tif", (HEIGHT, WIDTH, 3), dtype, segments, tags)
    values = UPRIGHT[turn](rgb_from_ycbcr(codes[:HEIGHT, :WIDTH], luma, levels))
    if "region" in options:
        left, top, width, height = options["region"]
        values = values[top : top + height, left : left + width]
    values = values[..., np.subtract(options.get("bands", (1, 2, 3)), 1)]
    return Stored(path, values, options, options.get("rgb", "srgb"), is_computed=True)


def ycbcr_jpeg2000(folder, random, compression, photometric):
    codes = _hard_ycbcr(random, "u1")
    stream = imagecodecs.jpeg2k_encode(codes, codecformat="j2k", reversible=True, mct=False)
    assert np.array_equal(imagecodecs.jpeg2k_decode(stream), codes)
    tags = {259: [compression], PHOTOMETRIC: [photometric], 530: [1, 1]}
    path = write_tiff(folder / "in.tif", codes.shape, "u1", [bytes(stream)], tags)
    return Stored(path, rgb_from_ycbcr(codes), {}, is_computed=True)


def _plain_inks(inks):
    return (1 - inks[..., :3]) * (1 - inks[..., 3:])


def cmyk_tiff(folder, random, dtype, dots=None):
    samples, top = _as_type(hard_colors(random, 4), dtype)
    none, full = np.reshape(dots or (0, top), (-1, 2)).T
    inks = ((samples.astype(float) - none) / (full - none)).clip(0, 1)
    return Stored(
        plain_tiff(folder, samples, 5, {336: dots} if dots else {}), _plain_inks(inks), {}
    )


def _premultiplied(random, dtype, channels, excess, top=None):
    """Colours and alpha as stored, and the colours divided. Some reach `excess` times alpha."""
    alpha, scale = _as_type(hard_colors(random, 1), dtype, top)
    if dtype in ("f4", "f8"):  # down to float32's subnormal numbers
        alpha = (alpha * random.choice([1, 1, 1e-10, 1e-36], alpha.shape)).astype(dtype)
    divisor = np.where(alpha == 0, scale, alpha.astype(float))
    gain = np.where(random.random(alpha.shape) < 0.2, excess, 1)
    colors, _ = _as_type(hard_colors(random, channels) * gain * divisor / scale, dtype, top)
    return colors, alpha, colors / divisor


def premultiplied_tiff(folder, random, dtype, channels=3, excess=1, before=0, top=None):
    colors, alpha, values = _premultiplied(random, dtype, channels, excess, top)
    others, _ = _as_type(hard_colors(random, before), dtype, top)
    samples = np.concatenate([colors, others, alpha], -1)
    photometric = {1: 1, 3: 2, 4: 5}[channels]
    path = plain_tiff(folder, samples, photometric, {EXTRA_SAMPLES: [0] * before + [1]})
    values = _plain_inks(values) if channels == 4 else values * np.ones(3)
    return Stored(path, values, _options(input_max=top, rgb=None if channels == 4 else "srgb"))


def lab_tiff(folder, random, dtype, photometric=8, everywhere=False, d50=False):
    """CIELab (8) has signed a and b. ICCLab (9) offsets them, and its 16-bit white is 0xFF00."""
    lab, count = oracle.lab(hard_colors(random)), 256 ** np.dtype(dtype).itemsize
    if everywhere:
        lab = hard_colors(random) * [100, 256, 256] - [0, 128, 128]
    tags = {} if d50 else {WHITE_POINT: [Fraction("0.3127"), Fraction("0.329")]}
    if np.dtype(dtype).kind == "f":  # as ImageMagick writes it: a negative a or b has 1 added
        unit = lab / [100, 255, 255]
        samples = np.where(unit < -1e-6, unit + 1, unit.clip(0)).astype(dtype)
        lab = (samples.astype(float) - (samples > 0.5) * [0, 1, 1]) * [100, 255, 255]
        tags[341] = [1] * 3
    else:
        white = count - 1 if photometric == 8 else count - count // 256
        steps = np.array([100 / white, 256 / count, 256 / count])
        lowest = np.array([0, -count // 2, -count // 2])
        codes = (lab / steps).round().clip(lowest, lowest + count - 1).astype(int)
        samples, lab = (codes if photometric == 8 else codes - lowest).astype(dtype), codes * steps
    path = plain_tiff(folder, samples, photometric, tags)
    if not d50:
        return Stored(path, lab, {}, space="lab")
    white, cones = np.array([0.9642, 1, 0.8249]), oracle.BRADFORD
    adapted = np.linalg.inv(cones) @ np.diag(cones @ oracle.D65 / (cones @ white)) @ cones
    xyz = oracle.TEXTBOOK["lab"].inverse(lab) / oracle.D65 * white
    return Stored(path, xyz @ adapted.T, {}, space="xyz")


# ---- Other formats


def exr(folder, random, dtype, names="RGBA", excess=1, top=None):
    """Always premultiplied. `top` is the white of the colours, and not of alpha."""
    colors, alpha, _ = _premultiplied(random, dtype, len(names) - 1, excess)
    colors = (colors * (top or 1)).astype(dtype)
    path = write_exr(folder / "in.exr", planes(np.concatenate([colors, alpha], -1), names))
    values = colors / np.where(alpha == 0, 1, alpha.astype(float)) / (top or 1)
    return Stored(path, values * np.ones(3), _options(input_max=top), "linear")


def narrow_png(folder, random, dtype, channels=3, cicp=(1, 13), rgb="srgb"):
    """H.273: black is at 16 and white at 235, shifted left for more bits."""
    unit = 256 ** (np.dtype(dtype).itemsize - 1)
    inside = (16 + 219 * hard_colors(random, channels)) * unit
    wild = hard_colors(random, channels) * np.iinfo(dtype).max
    samples, _ = _as_type(np.where(random.random((HEIGHT, WIDTH, 1)) < 0.7, inside, wild), dtype, 1)
    rows = b"".join(b"\0" + row.astype(">" + dtype).tobytes() for row in samples)
    header = struct.pack(">2I2B3x", WIDTH, HEIGHT, 8 * samples.itemsize, channels - 1)
    chunks = {b"IHDR": header, b"cICP": bytes([*cicp, 0, 0]), b"IDAT": zlib.compress(rows)}
    path = folder / "in.png"
    body = b"".join(png_chunk(*chunk) for chunk in (chunks | {b"IEND": b""}).items())
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + body)
    return Stored(path, (samples / unit - 16) / 219 * np.ones(3), {}, rgb)


def own_file(folder, random, space, depth, suffix="tif", **options):
    path, samples = folder / f"own.{suffix}", _as_type(hard_colors(random), "u2")[0]
    mact.convert_file(plain_tiff(folder, samples, 2), path, space, depth=depth, **options)
    return Stored(path, read_result(path).values, {}, space=space, is_computed=space != "rgb")


KINDS = {
    "rgb-8": partial(rgb_tiff, dtype="u1"),
    "rgb-8-display-p3": partial(rgb_tiff, dtype="u1", rgb="display-p3"),
    "rgb-16-prophoto": partial(rgb_tiff, dtype="u2", rgb="prophoto"),
    "rgb-16-bt2020": partial(rgb_tiff, dtype="u2", rgb="bt2020"),
    "rgb-12": partial(rgb_tiff, dtype="u2", top=4095),
    "rgb-12-past-white": partial(rgb_tiff, dtype="u2", top=4095, high=[1, 3, 1.1]),
    "rgb-32": partial(rgb_tiff, dtype="u4"),
    "rgb-signed-16": partial(rgb_tiff, dtype="i2", top=10_000, low=-0.1, high=1.2),
    "rgb-signed-32": partial(rgb_tiff, dtype="i4", top=2**31 - 1, rgb="adobe-rgb"),
    "half": partial(rgb_tiff, dtype="f2"),
    "float-by-channel": partial(rgb_tiff, dtype="f4", high=[40, 1, 0.01], rgb="linear"),
    "float-below-0": partial(rgb_tiff, dtype="f4", low=[-0.02, 0, -1e-5]),
    "float-bright": partial(rgb_tiff, dtype="f4", high=3000, rgb="linear"),
    "float-255": partial(rgb_tiff, dtype="f4", top=255),
    "double": partial(rgb_tiff, dtype="f8", rgb="bt709"),
    "double-outside": partial(rgb_tiff, dtype="f8", low=-0.2, high=2, rgb="linear"),
    "grey-8": partial(grey_tiff, dtype="u1"),
    "grey-float": partial(grey_tiff, dtype="f4", high=2),
    "min-is-white-8": partial(grey_tiff, dtype="u1", min_is_white=True),
    "min-is-white-12": partial(grey_tiff, dtype="u2", top=4095, min_is_white=True),
    "min-is-white-32": partial(grey_tiff, dtype="u4", min_is_white=True),
    "min-is-white-float": partial(grey_tiff, dtype="f4", min_is_white=True),
    "min-is-white-float-100": partial(grey_tiff, dtype="f4", top=100, high=1.1, min_is_white=True),
    "palette": palette_tiff,
    "ycbcr-8": ycbcr_tiff,
    "ycbcr-8-narrow-709": partial(ycbcr_tiff, luma=BT709, levels=NARROW, rgb="bt709"),
    "ycbcr-16": partial(ycbcr_tiff, dtype="u2"),
    "ycbcr-16-narrow": partial(ycbcr_tiff, dtype="u2", levels=[256 * v for v in NARROW]),
    "ycbcr-2x1-turned": partial(ycbcr_tiff, steps=(2, 1), turn=6, levels=NARROW),
    "ycbcr-2x2": partial(ycbcr_tiff, steps=(2, 2)),
    "ycbcr-2x2-region": partial(ycbcr_tiff, steps=(2, 2), tile=32, turn=3, region=(3, 5, 71, 60)),
    "ycbcr-4x2-bands": partial(ycbcr_tiff, steps=(4, 2), tile=16, luma=BT709, bands=(3, 1, 2)),
    "ycbcr-16-2x2": partial(ycbcr_tiff, dtype="u2", steps=(2, 2), luma=BT709),
    "ycbcr-jpeg2000": partial(ycbcr_jpeg2000, compression=34712, photometric=6),
    "ycbcr-aperio": partial(ycbcr_jpeg2000, compression=33003, photometric=2),
    "premultiplied-8": partial(premultiplied_tiff, dtype="u1"),
    "premultiplied-8-above": partial(premultiplied_tiff, dtype="u1", excess=200),
    "premultiplied-16-second": partial(premultiplied_tiff, dtype="u2", excess=2, before=1),
    "premultiplied-12": partial(premultiplied_tiff, dtype="u2", top=4095),
    "premultiplied-float": partial(premultiplied_tiff, dtype="f4", excess=3),
    "premultiplied-grey": partial(premultiplied_tiff, dtype="u2", channels=1, excess=2),
    "premultiplied-cmyk": partial(premultiplied_tiff, dtype="u1", channels=4),
    "premultiplied-cmyk-above": partial(premultiplied_tiff, dtype="u2", channels=4, excess=1.5),
    "premultiplied-32": partial(premultiplied_tiff, dtype="u4"),
    "premultiplied-double": partial(premultiplied_tiff, dtype="f8", before=2),
    "exr-half": partial(exr, dtype="f2", excess=20),
    "exr-input-max": partial(exr, dtype="f4", top=100),
    "exr-grey": partial(exr, dtype="f4", names="YA"),
    "narrow-png-8": partial(narrow_png, dtype="u1"),
    "narrow-png-16-p3": partial(narrow_png, dtype="u2", cicp=(12, 13), rgb="display-p3"),
    "narrow-png-grey": partial(narrow_png, dtype="u2", channels=1),
    "cmyk-16": partial(cmyk_tiff, dtype="u2"),
    "cmyk-dot-range": partial(cmyk_tiff, dtype="u1", dots=[10, 240]),
    "cmyk-dot-ranges": partial(
        cmyk_tiff, dtype="u2", dots=[0, 65535, 9, 6000, 99, 65000, 7, 60001]
    ),
    "cielab-8": partial(lab_tiff, dtype="u1"),
    "cielab-8-every-code": partial(lab_tiff, dtype="u1", everywhere=True),
    "cielab-16": partial(lab_tiff, dtype="u2"),
    "cielab-16-d50": partial(lab_tiff, dtype="u2", d50=True),
    "icclab-8": partial(lab_tiff, dtype="u1", photometric=9),
    "icclab-16": partial(lab_tiff, dtype="u2", photometric=9),
    "unit-lab": partial(lab_tiff, dtype="f4"),
    "own-rgb-12": partial(own_file, space="rgb", depth=16, output_max=4095),
    "own-lab-png": partial(own_file, space="lab", depth=16, suffix="png"),
    "own-lch": partial(own_file, space="lch", depth=8),
    "own-luv": partial(own_file, space="luv", depth=16),
    "own-oklab": partial(own_file, space="oklab", depth=8, suffix="png"),
    "own-oklch": partial(own_file, space="oklch", depth=16),
    "own-xyz": partial(own_file, space="xyz", depth=16),
    "own-hsv": partial(own_file, space="hsv", depth=8),
    "own-hsi": partial(own_file, space="hsi", depth=16),
    "own-sct": partial(own_file, space="sct", depth=16),
}


def stored_file(kind, folder):
    return KINDS[kind](folder, np.random.default_rng(zlib.crc32(kind.encode())))
