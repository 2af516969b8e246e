"""Opens a JPEG XL file."""

import re
import threading
from functools import partial

import numpy as np

from mact_cli.images.description import ColorTags, Depth, Peak, Pixels, ReadOptions
from mact_cli.images.failures import damaged, truncated
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.read.boxes import walk
from mact_cli.images.read.choosing import check_channels, check_size
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.jxl import libjxl
from mact_cli.images.read.jxl.libjxl import ColorEncoding, JxlDecoder
from mact_cli.images.read.pages import GAIN_MAP_NOT_APPLIED, Image, Page
from mact_cli.images.read.rasters import Shape, code_type, whole_raster

_ALPHA, _SPOT_COLOR, _BLACK = 0, 2, 4
_GREY, _D65, _DCI_WHITE = 1, 1, 11
_PQ, _HLG = 16, 18
_CICP_TRANSFERS = (1, 8, 13, _PQ, _HLG)
# CICP's code for the primaries, by JPEG XL's codes for the white and the primaries.
_CICP_PRIMARIES = {(_D65, 1): 1, (_D65, 9): 9, (_D65, 11): 12, (_DCI_WHITE, 11): 11}
# An ICC profile's cicp tag whose transfer is PQ or HLG.
_HDR_CICP_TAG = re.compile(rb"cicp\0{4}.([\x10\x12])", re.S)
_UNSTATED_LUMINANCE = 255  # the default, left by an encoder that did not notice that tag
_WORKING_BYTES = 8  # for each sample: libjxl keeps floats, and integers before them


class _JxlFrames:
    """Decodes frames. Each builds on the last, so the decoder is kept for the next one."""

    def __init__(
        self,
        input_file: InputFile,
        count: int,
        shape: Shape,
        bits: int,
        black: int | None,
        others: list[int],
        preferred: ColorEncoding | None,
    ) -> None:
        self._file, self._count, self._shape, self._bits = input_file, count, shape, bits
        self._black, self._others, self._preferred = black, others, preferred
        self._paused: tuple[JxlDecoder, int] | None = None
        self._lock = threading.Lock()

    def frame(self, index: int) -> Pixels:
        height, width, samples, dtype = self._shape
        apart = self._others if self._black is None else [self._black, *self._others]
        planes = {channel: np.empty((height, width, 1), dtype) for channel in apart}
        pixels = np.empty((height, width, samples - len(planes)), dtype)
        with self._lock:
            paused, self._paused = self._paused, None
            decoder, place = paused if paused and paused[1] <= index else (self._start(), 0)
            decoder.skip_frames(index - place)
            decoder.fill(pixels, self._bits, planes)
            if index + 1 < self._count:
                self._paused = decoder, index + 1
        if self._black is not None:  # JPEG XL stores inks inverted, with 0 for full ink
            black = planes.pop(self._black)
            pixels = np.concatenate([pixels[..., :3], black, pixels[..., 3:]], axis=2)
            pixels[..., :4] = (1 if dtype.kind == "f" else 2**self._bits - 1) - pixels[..., :4]
        return np.concatenate([pixels, *planes.values()], axis=2) if planes else pixels

    def _start(self) -> JxlDecoder:
        data = self._file.read(0, self._file.size)
        decoder = JxlDecoder(data, libjxl.COLOR_ENCODING | libjxl.FULL_IMAGE)
        decoder.advance()
        if self._preferred:
            decoder.prefer(self._preferred)
        return decoder


def open_jxl(input_file: InputFile, options: ReadOptions) -> Image:
    boxes = _box_kinds(input_file)
    notices = [GAIN_MAP_NOT_APPLIED] if b"jhgm" in boxes else []
    events = libjxl.BASIC_INFO | libjxl.COLOR_ENCODING | libjxl.FRAME
    decoder = JxlDecoder(input_file.read(0, input_file.size), events)
    decoder.advance()
    info = decoder.basic_info()
    check_size(info.height, info.width, options, whole=True)
    check_channels(max(1, info.extras), info.height, info.width, options)
    decoder.advance()
    extras = [decoder.extra_channel(index) for index in range(info.extras)]
    black, others = _places(extras, info.colors)
    depths = [info.bits, *(extras[index].bits for index in others)]
    is_float = bool(info.exponent_bits) or max(depths) > 16
    is_float |= any(extras[index].exponent_bits for index in others)
    bits = 32 if is_float else min(max(*depths, info.alpha_bits), 16)
    depth: Depth = "float" if is_float else "16" if bits > 8 else "8"
    preferred = None
    if not info.uses_original_profile and decoder.encoding(libjxl.ORIGINAL) is None:
        # A lossy file with an ICC profile decodes to linear sRGB, not to that profile. Floats keep
        # the colours outside sRGB. For PQ and HLG that would lose the absolute luminance, so those
        # are decoded to BT.2020 with their own curve.
        is_float = True
        tag = _HDR_CICP_TAG.search(decoder.profile(libjxl.ORIGINAL))
        if tag and info.intensity_target != _UNSTATED_LUMINANCE:
            space = _GREY if info.colors == 1 else 0
            preferred = ColorEncoding(space, _D65, primaries=9, transfer=tag[1][0])
            decoder.prefer(preferred)
    tags = _color_tags(decoder)

    alpha = "associated" if info.alpha_premultiplied else "alpha"
    stored = StoredPage(
        "grey" if info.colors == 1 else "rgb" if black is None else "cmyk",
        bits,
        (alpha,) * bool(info.alpha_bits) + ("other",) * len(others),
        certain=True,
        opaque=1.0 if is_float else None,
        from_decoder=not info.uses_original_profile or b"jbrd" in boxes,
        tags=tags,
        orientation=Orientation.from_tag(info.orientation),
        depth=depth,
        peak=_peak(info.intensity_target, tags),
    )
    samples = info.colors + (black is not None) + len(stored.extras)
    dtype = np.dtype("f4") if is_float else code_type(bits)
    shape = Shape(info.height, info.width, samples, dtype)
    count = sum(1 for _ in iter(decoder.advance, 0)) if info.have_animation else 1
    if not count:
        raise damaged("it has no frame")
    frames = _JxlFrames(input_file, count, shape, bits, black, others, preferred)
    pages = [
        Page(input_file, whole_raster(shape, partial(frames.frame, index)), stored, options)
        for index in range(count)
    ]
    working = _WORKING_BYTES * info.height * info.width * (info.colors + info.extras)
    return Image(input_file, "jxl", pages, None, notices, working)


def _peak(intensity_target: float, tags: ColorTags) -> Peak | None:
    """Only under PQ and HLG is it the content's peak. Under other curves it is that of white."""
    is_hdr = tags.cicp[1] in (_PQ, _HLG) if tags.cicp else _HDR_CICP_TAG.search(tags.icc or b"")
    is_stated = intensity_target > 0 and intensity_target != _UNSTATED_LUMINANCE
    return Peak(intensity_target, "the intensity target") if is_hdr and is_stated else None


def _places(extras: list[libjxl.ExtraChannel], colors: int) -> tuple[int | None, list[int]]:
    """The index of the black ink, and those of the channels that are kept beside the colours.

    libjxl itself adds the first alpha to the pixels, and draws spot colours into them.
    """
    kinds = [extra.kind for extra in extras]
    black = kinds.index(_BLACK) if _BLACK in kinds and colors == 3 else None
    taken = (black, kinds.index(_ALPHA) if _ALPHA in kinds else None)
    return black, [at for at, kind in enumerate(kinds) if at not in taken and kind != _SPOT_COLOR]


def _box_kinds(input_file: InputFile) -> set[bytes]:
    if input_file.head().startswith(b"\xff\x0a"):  # a bare stream
        return set()
    boxes = list(walk(input_file.read, input_file.size))
    for kind, start, length in boxes:
        if kind in (b"jxlc", b"jxlp") and start + length > input_file.size:
            raise truncated("the image")
    return {kind for kind, _, _ in boxes}


def _color_tags(decoder: JxlDecoder) -> ColorTags:
    encoding = decoder.encoding(libjxl.DECODED)
    if encoding is None:
        return ColorTags(icc=decoder.profile(libjxl.DECODED))
    is_hdr, words = encoding.transfer in (_PQ, _HLG), "its colour encoding"
    if encoding.color_space == _GREY:  # greys are the same under any primaries
        primaries: int | None = 9 if is_hdr else 1
    else:
        primaries = _CICP_PRIMARIES.get((encoding.white, encoding.primaries))
    if primaries and encoding.transfer in _CICP_TRANSFERS:
        return ColorTags(cicp=(primaries, encoding.transfer, 0, 1), stated_by=words)
    if is_hdr:  # the profile that libjxl would generate is tone mapped
        points = (*encoding.white_xy, *encoding.primaries_xy)
        return ColorTags(cicp=(9, encoding.transfer, 0, 1), chromaticities=points, stated_by=words)
    return ColorTags(icc=decoder.profile(libjxl.DECODED))
