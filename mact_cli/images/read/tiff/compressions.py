"""TIFF's compressions, and what a page's tags tell their decoders."""

import math
import operator
from typing import NamedTuple

from mact_cli.color.samples import BT601, YCbCr
from mact_cli.images.failures import damaged, unsupported
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.bit_packing import Packing

UNCOMPRESSED = 1
FAX = (2, 3, 4)
LZW = 5
OLD_JPEG = 6
JPEG = (OLD_JPEG, 7, 33007, 34892)
PACKBITS = 32773
LERC = 34887
_APERIO_YCBCR, _LIBVIPS_JPEG_2000, _APERIO_RGB = 33003, 33004, 33005
JPEG_2000 = (_APERIO_YCBCR, _LIBVIPS_JPEG_2000, _APERIO_RGB, 34712)
PNG = 34933
WEBP = (34927, 50001)
JPEG_XL = (50002, 52546)
HAMAMATSU_JPEG_XR = 22610
JPEG_XR = (HAMAMATSU_JPEG_XR, 34934)
# The compressions that work on plain bytes, with their names in imagecodecs.
BYTE_CODECS = {
    LZW: "lzw",
    8: "deflate",
    PACKBITS: "packbits",
    32946: "deflate",
    34925: "lzma",
    34926: "zstd",
    50000: "zstd",
    50013: "deflate",
}
# The later ones are DNG's, which take the difference from the second or fourth pixel before.
_INTEGER_PREDICTORS, _FLOAT_PREDICTORS = (2, 34892, 34893), (3, 34894, 34895)


class CodecTags(NamedTuple):
    """The tags that a page's decoder needs."""

    predictor: int
    ycbcr: YCbCr | None  # if the stored samples are YCbCr
    chroma_steps: tuple[int, int]  # across and down, as the tags give them
    jpeg_tables: bytes
    ends_in_alpha: bool


def read_codec_tags(
    directory: Directory, compression: int, photometric: int, samples: int, packing: Packing
) -> CodecTags:
    is_tagged_ycbcr = photometric == Photometric.YCBCR and samples >= 3
    is_planar = directory.integer(Tag.PLANAR, 1) == 2
    ycbcr = None
    if is_tagged_ycbcr and compression != _APERIO_RGB:
        ycbcr = _tagged_ycbcr(directory, compression, packing)
    elif samples == 3 and not is_planar and _hides_ycbcr(directory, compression):
        ycbcr = _full_range(packing)
    steps = (directory.integers(Tag.SUBSAMPLING) or [2, 2]) if is_tagged_ycbcr else [1, 1]
    if len(steps) != 2:
        raise damaged("its subsampling is malformed")
    across, down = steps
    if not {across, down} <= {1, 2, 4}:
        if compression in (UNCOMPRESSED, *BYTE_CODECS):
            if min(steps) < 1:
                raise damaged("its subsampling is malformed")
            raise unsupported(f"chroma that is subsampled {across} × {down}", "save it as RGB")
        across, down = 1, 1  # the streams of image codecs state their own subsampling
    return CodecTags(
        predictor=_predictor(directory, compression, packing),
        ycbcr=ycbcr,
        chroma_steps=(across, down),
        jpeg_tables=directory.data(Tag.JPEG_TABLES) if compression in JPEG else b"",
        ends_in_alpha=directory.numbers(Tag.EXTRA_SAMPLES)[-1:] == [2],
    )


def _predictor(directory: Directory, compression: int, packing: Packing) -> int:
    """The predictor to undo.

    libtiff ignores the tag under PackBits and LERC, but tifffile applies it there when it writes.
    """
    if compression in (PACKBITS, LERC):
        is_applied = is_by_tifffile(directory)
    else:
        is_applied = compression in BYTE_CODECS
    predictor = directory.integer(Tag.PREDICTOR, 1) if is_applied else 1
    remedy = "save it with no predictor"
    if predictor not in (1, *_INTEGER_PREDICTORS, *_FLOAT_PREDICTORS):
        raise unsupported(f"TIFF's predictor {predictor}", remedy)
    if predictor in _FLOAT_PREDICTORS and packing.kind != "f":
        raise unsupported("the predictor for floats on integers", remedy)
    return predictor


def is_by_tifffile(directory: Directory) -> bool:
    return directory.text(Tag.SOFTWARE).startswith(b"tifffile")


def _hides_ycbcr(directory: Directory, compression: int) -> bool:
    """Whether JPEG 2000 holds YCbCr though the page is tagged RGB, as from Aperio or libvips."""
    if compression == _LIBVIPS_JPEG_2000:
        # Bio-Formats and tifffile use this number for plain RGB. They fill in the Software tag, and
        # libvips usually does not.
        software = directory.text(Tag.SOFTWARE)
        return not software or b"vips" in software.lower()
    return compression == _APERIO_YCBCR


def _full_range(packing: Packing) -> YCbCr:
    if packing.kind != "u":
        raise unsupported("YCbCr in floats or signed integers", "save it as RGB")
    if packing.bits < 2:
        raise unsupported("YCbCr of one bit a sample", "save it as RGB")
    return YCbCr.full_range(packing.bits)


def _tagged_ycbcr(directory: Directory, compression: int, packing: Packing) -> YCbCr:
    usual = _full_range(packing)
    top, middle = 2**packing.bits - 1, 2 ** (packing.bits - 1)
    luma = directory.numbers(Tag.LUMA) or BT601
    reference = directory.numbers(Tag.REFERENCE) or (0, top, middle, top, middle, top)
    has_ranges = len(reference) == 6 and all(map(operator.ne, reference[::2], reference[1::2]))
    is_finite = all(map(math.isfinite, (*luma, *reference)))
    if len(luma) == 3 and luma[1] > 0 and has_ranges and is_finite:
        # In TIFF 6.0, section 21, a chroma's second code stands for just under a half.
        zeros, gains = reference[::2], (1, *[top / (middle - 1)] * 2)
        spans = (
            (end - zero) * gain
            for zero, end, gain in zip(zeros, reference[1::2], gains, strict=True)
        )
        return YCbCr(packing.bits, tuple(luma), tuple(zeros), tuple(spans))
    if compression in (*JPEG, *JPEG_2000, HAMAMATSU_JPEG_XR):
        return usual  # these codecs' own standards define the coefficients
    raise damaged("its YCbCr coefficients are malformed")
