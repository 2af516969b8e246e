"""The image codecs that a TIFF's strips and tiles may be in."""

from mact_cli.color.samples import YCbCr
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.read.tiff import compressions
from mact_cli.images.read.tiff.layout import Layout

_LOSSY = (*compressions.JPEG, *compressions.JPEG_XL, *compressions.JPEG_XR, *compressions.WEBP)


def stream_facts(directory: Directory, layout: Layout) -> tuple[YCbCr | None, bool]:
    """The YCbCr that decoding leaves, and whether decoders may differ on what it gives.

    The streams have a say in that, and the page's first speaks for all.
    """
    compression, tagged = layout.compression, layout.codec_tags.ycbcr
    if layout.is_one_old_jpeg or (
        compression == compressions.HAMAMATSU_JPEG_XR and layout.planes == 1
    ):
        return None, True
    index = int(layout.lengths.astype(bool).argmax())
    if (
        compression not in (*compressions.JPEG, *compressions.JPEG_2000)
        or layout.segment_samples < 3
    ):
        return tagged, compression in _LOSSY
    if not layout.lengths[index]:
        return None, False
    from mact_cli.images.read.tiff.codecs import jpeg, jpeg2000

    data = directory.read(int(layout.offsets[index]), int(layout.lengths[index]))
    facts = jpeg.stream_facts if compression in compressions.JPEG else jpeg2000.stream_facts
    return facts(layout, data)
