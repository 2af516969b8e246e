"""Where a TIFF page's strips or tiles lie, checked against the file's length."""

import math
from typing import NamedTuple

import numpy as np

from mact_cli.images.description import Pixels, ReadOptions
from mact_cli.images.failures import Refusal, damaged, truncated, unsupported
from mact_cli.images.formats import jpeg
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.bit_packing import Packing
from mact_cli.images.read.choosing import check_size
from mact_cli.images.read.tiff.compressions import (
    BYTE_CODECS,
    FAX,
    JPEG,
    OLD_JPEG,
    UNCOMPRESSED,
    CodecTags,
    read_codec_tags,
)
from mact_cli.images.read.tiff.support import check_supported, read_packing

_MAX_SAMPLES = 4096
_LARGEST_USUAL_TILE = 1 << 24  # pixels


class Layout(NamedTuple):
    """How and where one directory's pixels are stored."""

    directory_offset: int
    height: int
    width: int
    depth: int  # the slices of a volume
    samples: int
    planes: int  # 1, or `samples` if they are stored apart
    packing: Packing
    mixed_bits: bool  # as in 5-6-5
    photometric: int
    compression: int
    codec_tags: CodecTags
    subsampling: tuple[int, int]  # across and down, where the codec does not undo it
    tiled: bool
    block: tuple[int, int]  # the height and width of a strip or tile
    offsets: Pixels  # of the strips or tiles, by plane, slice, row and column
    lengths: Pixels
    no_data: float | None  # GDAL's value for missing data, which absent segments hold too
    is_one_old_jpeg: bool = False  # then the whole page counts as one segment
    # Each plane as a grey page, where those of Cb and Cr are subsampled. Then `offsets` and
    # `lengths` only tell where data is missing.
    apart: tuple["Layout", ...] = ()

    @property
    def grid(self) -> tuple[int, int]:
        """How many segments there are down and across."""
        return -(-self.height // self.block[0]), -(-self.width // self.block[1])

    @property
    def segment_samples(self) -> int:
        return self.samples // self.planes

    @property
    def is_plain(self) -> bool:
        """Whether any pixel can be read without its neighbours."""
        return (
            self.compression == UNCOMPRESSED
            and not (self.tiled or self.mixed_bits)
            and self.subsampling == (1, 1)
            and bool(self.offsets.all())
        )

    def rows_in(self, index: int) -> int:
        """How many rows of a segment lie within the image."""
        down, across = self.grid
        return min(self.block[0], self.height - index // across % down * self.block[0])

    @property
    def unit_samples(self) -> int:
        """Subsampled YCbCr is stored in units: the Y of a few pixels, and their Cb and Cr."""
        return math.prod(self.subsampling) + 2

    def bytes_for(self, rows: int) -> int:
        """The uncompressed size of this many rows of a segment."""
        across, down = self.subsampling
        if (across, down) == (1, 1):
            return rows * self.packing.row_bytes(self.block[1] * self.segment_samples)
        units = -(-self.block[1] // across)
        return -(-rows // down) * self.packing.row_bytes(units * self.unit_samples)

    def subsampled(self, keeps_block: bool = False) -> "Layout":
        """The same page, counted in samples of chroma."""
        across, down = self.codec_tags.chroma_steps
        height, width = -(-self.height // down), -(-self.width // across)
        rows, columns = self.block
        if keeps_block:
            block = self.block if self.tiled else (min(rows, height), width)
        elif (self.grid[0] > 1 and rows % down) or (self.grid[1] > 1 and columns % across):
            raise unsupported(
                "strips or tiles that end within a sample of chroma", "save it as RGB"
            )
        else:
            block = -(-rows // down), -(-columns // across)
        return self._replace(height=height, width=width, block=block)

    def following(self, count: int) -> list["Layout"]:
        """This page and those that follow it without directories of their own."""
        if not self.is_plain:
            raise unsupported(
                f"one directory for {count} compressed or tiled pages", "save it uncompressed"
            )
        stride = int(self.lengths.sum())
        return [self._replace(offsets=self.offsets + index * stride) for index in range(count)]


def read_layout(directory: Directory, file_size: int, options: ReadOptions) -> Layout:
    check_supported(directory)
    height, width = directory.page_size
    check_size(height, width, options, whole=False)
    compression = directory.integer(Tag.COMPRESSION, UNCOMPRESSED)
    samples = _samples(directory, compression)
    tiled = Tag.TILE_WIDTH in directory
    if tiled:
        block = (directory.integer(Tag.TILE_HEIGHT, 0), directory.integer(Tag.TILE_WIDTH, 0))
    else:
        block = (min(height, directory.integer(Tag.STRIP_ROWS, 0) or height), width)
    depth = directory.integer(Tag.DEPTH, 1)
    if min(*block, depth, samples) < 1:
        raise damaged("its layout is impossible")
    if samples > _MAX_SAMPLES:
        raise unsupported(f"{samples} channels", f"save at most {_MAX_SAMPLES}")
    photometric = _photometric(directory, samples, compression)
    bits = directory.integers(Tag.BITS)[:samples] or [8 if compression in JPEG else 1]
    mixed_bits = len(set(bits)) > 1
    offsets, lengths = listed_segments(directory)
    packing = read_packing(directory, bits)
    codec_tags = read_codec_tags(directory, compression, photometric, samples, packing)
    layout = Layout(
        directory_offset=directory.offset,
        height=height,
        width=width,
        depth=depth,
        samples=samples,
        planes=samples if directory.integer(Tag.PLANAR, 1) == 2 else 1,
        packing=packing,
        mixed_bits=mixed_bits,
        photometric=photometric,
        compression=compression,
        codec_tags=codec_tags,
        subsampling=codec_tags.chroma_steps
        if compression in (UNCOMPRESSED, *BYTE_CODECS)
        else (1, 1),
        tiled=tiled,
        block=block,
        offsets=offsets,
        lengths=lengths,
        no_data=_no_data(directory),
    )
    if compression == OLD_JPEG and not _holds_whole_jpegs(directory, layout, file_size):
        return _as_one_old_jpeg(layout, options)
    if not layout.is_plain:
        # A small image may sit in a larger tile.
        is_small_tile = tiled and block[0] * block[1] <= 1 << 22
        check_size(*block, ReadOptions() if is_small_tile else options, whole=True)
        if block[0] * block[1] > max(_LARGEST_USUAL_TILE, 16 * height * width):
            raise unsupported(
                f"tiles of {block[1]} × {block[0]} for {width} × {height} pixels",
                "save it with smaller tiles",
            )
    if layout.planes > 1 and codec_tags.chroma_steps != (1, 1):
        return _with_planes_apart(layout, file_size)
    return _checked(layout, file_size)


def check_skipped_page(directory: Directory, file_size: int) -> None:
    """Refuses a file that was cut, even if the cut is in a page that is not read."""
    offsets, lengths = listed_segments(directory)
    if len(offsets) == len(lengths) and (lengths > file_size - offsets).any():
        raise truncated("a thumbnail")


def listed_segments(directory: Directory) -> tuple[Pixels, Pixels]:
    offsets = Tag.TILE_OFFSETS if Tag.TILE_OFFSETS in directory else Tag.STRIP_OFFSETS
    lengths = Tag.TILE_BYTES if Tag.TILE_BYTES in directory else Tag.STRIP_BYTES
    return directory.integer_array(offsets), directory.integer_array(lengths)


def _holds_whole_jpegs(directory: Directory, layout: Layout, file_size: int) -> bool:
    """Whether each strip of an "old-style JPEG" page is in fact a complete JPEG stream."""
    if Tag.OLD_JPEG_STREAM not in directory and Tag.OLD_JPEG_QUANTISERS not in directory:
        return (
            len(layout.offsets) < 2
            or directory.read(int(layout.offsets[1]), 2) == jpeg.START_OF_IMAGE
        )
    if not 0 < len(layout.offsets) == len(layout.lengths):
        return False
    start, length = int(layout.offsets[-1]), int(layout.lengths[-1])
    return (
        16 <= length <= file_size - start
        and directory.read(start, 2) == jpeg.START_OF_IMAGE
        and jpeg.END_OF_IMAGE in directory.read(start + length - 16, 16)
    )


def _as_one_old_jpeg(layout: Layout, options: ReadOptions) -> Layout:
    """Makes the page one segment. `decode_old_jpeg` finds the data, so its offset is a dummy."""
    check_size(layout.height, layout.width, options, whole=True)
    is_known = layout.samples == 1 or (layout.samples == 3 and layout.codec_tags.ycbcr)
    if not is_known or layout.packing.bits != 8:
        raise unsupported(
            "old-style JPEG that is not 8-bit grey or YCbCr", "save it with LZW or Deflate"
        )
    return layout._replace(
        depth=1,
        planes=1,
        tiled=False,
        block=(layout.height, layout.width),
        offsets=np.array([layout.directory_offset]),
        lengths=np.array([1]),
        is_one_old_jpeg=True,
    )


def _with_planes_apart(layout: Layout, file_size: int) -> Layout:
    """For subsampled YCbCr in separate planes. TIFF 6.0 does not say how chroma is cut up.

    Usually its strips or tiles shrink with it. If the file lists too few for that, they keep their
    size. libtiff stores chroma at the full size whatever the tags say, which shows in its length.
    """
    full = layout._replace(samples=1, planes=1, subsampling=(1, 1))
    count = math.prod(full.grid) * full.depth
    longest = layout.lengths[count : 3 * count].max(initial=0)
    if len(layout.offsets) < count * layout.planes:
        chroma = full.subsampled(keeps_block=True)
    elif full.compression != UNCOMPRESSED:
        chroma = full  # until a strip or tile is decoded, and shows its size
    elif longest >= full.bytes_for(full.block[0]):
        return _checked(layout._replace(subsampling=(1, 1)), file_size)
    else:
        chroma = full.subsampled()
    apart, start = [], 0
    for plane in (full, chroma, chroma, *[full] * (layout.planes - 3)):
        end = start + math.prod(plane.grid) * plane.depth
        offsets, lengths = layout.offsets[start:end], layout.lengths[start:end]
        apart.append(_checked(plane._replace(offsets=offsets, lengths=lengths), file_size))
        start = end
    return layout._replace(
        subsampling=layout.codec_tags.chroma_steps,
        offsets=np.tile(apart[0].offsets, layout.planes),
        lengths=np.tile(apart[0].lengths, layout.planes),
        apart=tuple(apart),
    )


def _checked(layout: Layout, file_size: int) -> Layout:
    """Checks the segments against the file's length, and fills in lengths that were left out.

    An absent tile gets the offset and length 0.
    """
    down, across = layout.grid
    count = down * across * layout.planes * layout.depth
    offsets, lengths = layout.offsets[:count], layout.lengths[:count]
    if len(offsets) < count:
        raise damaged(f"it lists {len(offsets)} of its {count} strips or tiles")
    is_raw = layout.compression == UNCOMPRESSED and not layout.mixed_bits
    unstated = not len(lengths) or (count == 1 and not lengths[0] and offsets[0])
    if unstated and (is_raw or count == 1):
        lengths = np.maximum(file_size - offsets, 1)
    if len(lengths) < count or (offsets < 0).any() or (lengths < 0).any():
        raise damaged("its strips or tiles have no valid lengths")
    present = (offsets != 0) | (lengths != 0)
    if layout.tiled and lengths.any():
        present = lengths != 0  # Aperio gives an empty tile the offset of the next
    if (present & ((offsets == 0) | (lengths == 0))).any():
        raise damaged("some of its pixels were never written")
    if not (present.any() or layout.tiled):  # GDAL may mean it, but a failed write looks the same
        raise Refusal(
            "its pixels were never written, as in an unfinished or wholly sparse file; "
            "export it again"
        )
    offsets = offsets * present
    if (lengths > file_size - offsets).any() and not (is_raw and not layout.tiled):
        raise truncated("the pixel data")
    if is_raw:
        if layout.bytes_for(layout.rows_in(0)) > file_size and present.any():
            raise truncated("the pixel data")
        needed = np.full((count // (down * across), down, across), layout.bytes_for(1))
        needed[:, :-1] = layout.bytes_for(layout.rows_in(0))
        needed[:, -1] = layout.bytes_for(layout.rows_in(down * across - 1))
        exact = needed.ravel() * present
        if (exact > file_size - offsets).any():
            raise truncated("the pixel data")
        if (lengths < exact).any():
            raise damaged("its strips or tiles are too short for its size")
        lengths = exact
    return layout._replace(offsets=offsets, lengths=lengths)


def _samples(directory: Directory, compression: int) -> int:
    """Old-style JPEG often leaves out the count, and then libtiff takes it for colour."""
    is_grey = directory.integer(Tag.PHOTOMETRIC, Photometric.YCBCR) < Photometric.RGB
    return directory.integer(Tag.SAMPLES, 3 if compression == OLD_JPEG and not is_grey else 1)


def _photometric(directory: Directory, samples: int, compression: int) -> int:
    if compression in FAX:
        return directory.integer(Tag.PHOTOMETRIC, Photometric.MINISWHITE)
    usual = Photometric.RGB if samples in (3, 4) else Photometric.MINISBLACK
    if compression == OLD_JPEG and samples == 3:
        stated = directory.integer(Tag.PHOTOMETRIC, usual)
        return Photometric.YCBCR if stated == Photometric.RGB else stated
    return directory.integer(Tag.PHOTOMETRIC, usual)


def _no_data(directory: Directory) -> float | None:
    text = directory.text(Tag.NO_DATA).replace(b",", b".")
    try:
        # A float would round the 64-bit integers.
        return int(text) if text.isdigit() and len(text) <= 20 else float(text)
    except ValueError:
        return None
