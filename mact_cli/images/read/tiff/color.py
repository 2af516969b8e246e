"""What a TIFF page's tags say about its samples."""

import numpy as np

from mact_cli.color.samples import AS_STORED, CodeScale, Decoding
from mact_cli.images.description import ColorTags, Pixels
from mact_cli.images.failures import damaged, unsupported
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.record import Storage
from mact_cli.images.formats.scaling import lab_scales
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.metadata import read_metadata
from mact_cli.images.formats.tiff.tags import WHITE_POINTS, Photometric, Tag
from mact_cli.images.read.colorimetry import directory_color_tags
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.tiff.codecs import stream_facts
from mact_cli.images.read.tiff.gdal_bands import gdal_bands
from mact_cli.images.read.tiff.layout import Layout

_LAB = (Photometric.CIELAB, Photometric.ICCLAB)
_GREY = (Photometric.MINISWHITE, Photometric.MINISBLACK)
_EXTRAS = {1: "associated", 2: "alpha"}
_INKS = 4


def describe(directory: Directory, layout: Layout, profile: bytes | None) -> StoredPage:
    photometric, samples = layout.photometric, layout.samples
    orientation = Orientation.from_tag(directory.integer(Tag.ORIENTATION, 1))
    model, colors = _model(directory, photometric, samples)
    ycbcr, from_decoder = stream_facts(directory, layout)
    stored = StoredPage(
        model,
        layout.packing.bits,
        _extras(directory, samples - colors),
        certain=profile is not None and layout.packing.kind != "f",
        described_as=f"{samples} channel{'s' * (samples > 1)} with no colour model",
        bands=gdal_bands(directory, samples),
        inverted=photometric == Photometric.MINISWHITE,
        decoding=_dot_range(directory, layout) if model == "cmyk" else AS_STORED,
        from_decoder=from_decoder,
        tags=ColorTags(icc=profile) if profile else directory_color_tags(directory, model, "TIFF"),
        orientation=orientation,
        metadata=read_metadata(directory, orientation, layout.height, layout.width),
    )
    if model == "grey" and stored.extras.count("other") >= 2:
        return stored._replace(model=None)
    if photometric == Photometric.PALETTE:
        colormap = directory.integer_array(Tag.COLORMAP)
        if layout.packing.kind != "u":
            raise unsupported("a palette with signed or float indices", "export it as RGB")
        if len(colormap) % 3 or not len(colormap):
            raise damaged("its palette is missing or malformed")
        return stored._replace(palette=_palette(colormap), certain=True)
    if model == "rgb" and (ycbcr or photometric == Photometric.YCBCR):
        return stored._replace(decoding=Decoding(ycbcr=ycbcr), certain=True)
    if model == "lab":
        return _lab(directory, layout, stored)
    return stored


def storage(layout: Layout, channels: int) -> Storage:
    """How the page is stored, in the terms of mact's record."""
    dtype = layout.packing.dtype
    sample = f"{dtype.name.rstrip('0123456789')}{layout.packing.bits}"
    if layout.photometric == Photometric.CIELAB and dtype.kind == "i":
        sample = "u" + sample  # libvips declares the same codes as signed
    known = layout.photometric in list(Photometric)
    return Storage(
        channels, sample, Photometric(layout.photometric).name.lower() if known else "unknown"
    )


def _model(directory: Directory, photometric: int, samples: int) -> tuple[str | None, int]:
    """The colour model, and how many of the samples it takes."""
    if photometric in _GREY or (
        photometric in (Photometric.RGB, Photometric.YCBCR) and samples < 3
    ):
        return "grey", 1
    if photometric in (Photometric.RGB, Photometric.YCBCR):
        return "rgb", 3
    if photometric == Photometric.PALETTE:
        return "rgb", 1
    if photometric in _LAB:
        return "lab", 3 if samples >= 3 else 1
    inks = samples - len(directory.numbers(Tag.EXTRA_SAMPLES))
    is_cmyk = samples >= 4 and inks <= 5 and directory.integer(Tag.INK_SET, 1) == 1
    if photometric == Photometric.SEPARATED and is_cmyk:
        return "cmyk", 4
    return None, min(samples, 3)


def _extras(directory: Directory, count: int) -> tuple[str, ...]:
    """The kinds of the last `count` samples, from the ExtraSamples tag."""
    declared = [_EXTRAS.get(code, "other") for code in directory.numbers(Tag.EXTRA_SAMPLES)]
    if count == 1 and not declared:
        return ("alpha",)  # as OpenCV writes it
    return tuple((["other"] * count + declared)[len(declared) :])


def _lab(directory: Directory, layout: Layout, stored: StoredPage) -> StoredPage:
    white, reason = _lab_white(directory, layout, stored.tags.icc)
    stored = stored._replace(white=white, white_reason=reason, tags=ColorTags(), certain=True)
    if layout.packing.kind == "f":
        # ImageMagick's Lab runs from 0 to 1, and it says so in MaxSampleValue.
        largest = directory.numbers(Tag.MAX_SAMPLE)
        return stored._replace(unit_lab=bool(largest) and max(largest) == 1)
    if stored.bits not in (8, 16, 32):
        raise unsupported(f"{stored.bits}-bit Lab", "save it with 16 bits")
    return stored._replace(scales=lab_scales(stored.bits, layout.photometric == Photometric.ICCLAB))


def _lab_white(
    directory: Directory, layout: Layout, profile: bytes | None
) -> tuple[str | tuple[float, float], str]:
    """The white of a Lab page, and the reason for it in words."""
    # ImageMagick writes a WhitePoint of D65 even into copies of Photoshop's D50 files, so these
    # signs come before that tag.
    if Tag.PHOTOSHOP in directory or b"photoshop" in directory.text(Tag.SOFTWARE).lower():
        return "d50", "Photoshop's tags"
    if profile and profile[16:20] == b"Lab ":
        return "d50", "its Lab profile"
    point = directory.numbers(Tag.WHITE_POINT)
    if len(point) == 2 and min(point) > 0 and sum(point) < 1:
        x, y = point
        named = (
            name
            for name, white in WHITE_POINTS.items()
            if abs(x - white[0]) < 2e-4 and abs(y - white[1]) < 2e-4
        )
        return next(named, None) or (x, y), "its WhitePoint tag"
    if layout.packing.kind != "u" and not profile:
        return "d65", "float or signed samples, as libvips writes"
    return "d50", "the default for Lab TIFF"


def _dot_range(directory: Directory, layout: Layout) -> Decoding:
    """The codes of no ink and of full ink (TIFF 6.0, section 16)."""
    codes = directory.integers(Tag.DOT_RANGE)
    if not any(codes) or layout.packing.kind != "u":
        return AS_STORED
    codes = codes * _INKS if len(codes) == 2 else codes[: 2 * _INKS]
    full_scale = 2**layout.packing.bits - 1
    # Some writers give 0 and 255 whatever the depth.
    if codes in ([0, full_scale] * _INKS, [0, 255] * _INKS):
        return AS_STORED
    empty, full = codes[::2], codes[1::2]
    if len(codes) != 2 * _INKS or any(a == b for a, b in zip(empty, full, strict=True)):
        raise damaged("its DotRange is malformed")
    scales = (CodeScale(1 / (b - a), a) for a, b in zip(empty, full, strict=True))
    return Decoding(tuple(scales), clips=True)


def _palette(colormap: Pixels) -> Pixels:
    """The 16-bit ColorMap as (entries, 3).

    The result has 8 bits if the entries are 8-bit values times 257, 256 or 1, as writers store
    them.
    """
    table = colormap.reshape(3, -1).T
    for widening in (257, 256, 1):
        if not (table % widening).any() and table.max() <= 255 * widening:
            return np.ascontiguousarray(table // widening, np.uint8)
    return np.ascontiguousarray(table, np.uint16)
