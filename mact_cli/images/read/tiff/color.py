"""What a TIFF page's tags say about its samples."""

from dataclasses import replace

from mact_cli.images.description import ColorTags
from mact_cli.images.failures import Refusal, damaged
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.record import Storage
from mact_cli.images.formats.scaling import lab_scales
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.metadata import read_carried
from mact_cli.images.formats.tiff.tags import WHITE_POINTS, Photometric, Tag
from mact_cli.images.read.colorimetry import directory_color_tags
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.sample_decoding import palette_from_colormap
from mact_cli.images.read.tiff.dot_range import read_dot_range
from mact_cli.images.read.tiff.layout import Layout

_LAB = (Photometric.CIELAB, Photometric.ICCLAB)
_GREY = (Photometric.MINISWHITE, Photometric.MINISBLACK)
_EXTRAS = {1: "associated", 2: "alpha"}
_UNREADABLE = {10: "ITU Lab", 32803: "raw sensor data", 32844: "LogL", 32845: "LogLuv"}


def describe(directory: Directory, layout: Layout, profile: bytes | None) -> StoredPage:
    photometric, samples = layout.photometric, layout.samples
    if photometric in _UNREADABLE:
        raise Refusal(
            f"it holds {_UNREADABLE[photometric]}, which mact cannot read; export it as RGB"
        )
    orientation = Orientation.from_tag(directory.integer(Tag.ORIENTATION, 1))
    model, colors = _model(directory, photometric, samples)
    stored = StoredPage(
        model,
        layout.packing.bits,
        _extras(directory, samples - colors),
        certain=profile is not None and layout.packing.kind != "f",
        found=f"{samples} channel{'s' * (samples > 1)} with no colour model",
        inverted=photometric == Photometric.MINISWHITE,
        dot_range=read_dot_range(directory, layout) if model == "cmyk" else None,
        tags=ColorTags(icc=profile) if profile else directory_color_tags(directory, model, "TIFF"),
        orientation=orientation,
        carried=read_carried(directory, orientation, layout.height, layout.width),
    )
    if model == "grey" and stored.extras.count("other") >= 2:
        return replace(stored, model=None)
    if photometric == Photometric.PALETTE:
        colormap = directory.array(Tag.COLORMAP)
        if layout.packing.kind != "u" or len(colormap) % 3 or not len(colormap):
            raise damaged("its palette is missing or malformed")
        return replace(stored, palette=palette_from_colormap(colormap.astype(int)), certain=True)
    if photometric == Photometric.YCBCR and model == "rgb":
        ycbcr = None if layout.codec_tags.decoder_converts else layout.codec_tags.ycbcr
        return replace(stored, ycbcr=ycbcr, certain=True)
    if model == "lab":
        return _lab(directory, layout, stored)
    return stored


def storage(layout: Layout, channels: int) -> Storage:
    dtype = layout.packing.dtype
    sample = f"{dtype.name.rstrip('0123456789')}{layout.packing.bits}"
    if layout.photometric == Photometric.CIELAB and dtype.kind == "i":
        sample = "u" + sample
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
    declared = [_EXTRAS.get(code, "other") for code in directory.numbers(Tag.EXTRA_SAMPLES)]
    if count == 1 and not declared:
        return ("alpha",)  # as OpenCV writes it
    return tuple((["other"] * count + declared)[len(declared) :])


def _lab(directory: Directory, layout: Layout, stored: StoredPage) -> StoredPage:
    white, reason = _lab_white(directory, layout, stored.tags.icc)
    stored = replace(stored, white=white, white_reason=reason, tags=ColorTags(), certain=True)
    if layout.packing.kind == "f":
        # ImageMagick states the range, which for true units could not be 1.
        largest = directory.numbers(Tag.MAX_SAMPLE)
        return replace(stored, unit_lab=bool(largest) and max(largest) == 1)
    if stored.bits not in (8, 16, 32):
        raise Refusal(f"it holds {stored.bits}-bit Lab, which has no standard; save it with 16")
    return replace(stored, scales=lab_scales(stored.bits, layout.photometric == Photometric.ICCLAB))


def _lab_white(
    directory: Directory, layout: Layout, profile: bytes | None
) -> tuple[str | tuple[float, float], str]:
    # ImageMagick stamps D65 on its copies of Photoshop's files, so these outrank the tag.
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
