"""Finds the segments that a JPEG file is made of (ITU-T T.81, annex B)."""

import re
import struct
from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from mact_cli.images.failures import damaged, truncated, unsupported
from mact_cli.images.formats import jpeg
from mact_cli.images.formats.jpeg import END_OF_IMAGE, SCAN, START_OF_IMAGE

_UNREAD_FRAMES = {
    **dict.fromkeys((0xC5, 0xC6, 0xC7, 0xCD, 0xCE, 0xCF, 0xDE), "hierarchical JPEG"),
    0xCB: "arithmetic lossless JPEG",
    0xF7: "JPEG-LS",
    0xF8: "JPEG-LS's parameters or libjpeg 9's colour transform",
    0xF9: "JPEG-LS's second part",
}
_LONGEST_SIDE = 65500  # libjpeg's limit
# libjpeg 8 and 9 state another size of block than 8 × 8 by the number of its last coefficient.
_BLOCK_SIDES = {side * side - 1: side for side in range(2, 17) if side != 8}
_TABLES = {jpeg.HUFFMAN_TABLES, jpeg.ARITHMETIC_TABLES, jpeg.QUANTISERS}
_BETWEEN_SCANS = {*_TABLES, *jpeg.METADATA, jpeg.NUMBER_OF_LINES, jpeg.RESTART_INTERVAL, SCAN}
# A marker that starts a segment. Stuffed zeros, restart markers and fill bytes belong to a scan.
_MARKER = re.compile(rb"\xff[^\x00\xd0-\xd7\xff]")
_RESTART = re.compile(rb"\xff[\xd0-\xd7]")


class JpegSegment(NamedTuple):
    marker: int
    body: bytes
    coded: slice  # where the data that follows a scan's header lies; otherwise empty


class JpegFrame(NamedTuple):
    marker: int
    height: int
    width: int
    components: bytes  # their identifiers
    sampling: bytes  # each one's blocks in a unit: across in the high four bits, down in the low


class JpegStructure(NamedTuple):
    frame: JpegFrame
    segments: list[JpegSegment]
    ends_properly: bool  # the end marker follows the last segment
    has_end_marker: bool  # anywhere after the last scan

    def bodies(self, marker: int, prefix: bytes) -> list[bytes]:
        return bodies_in(self.segments, marker, prefix)

    def has_every_scan(self) -> bool:
        """Whether the scans cover each component, down to the last bit of each coefficient."""
        # The lowest bit that is known of each. A scan either starts it, or goes on from there.
        known = {(name, index): -1 for name in self.frame.components for index in range(64)}
        for scan in self.bodies(SCAN, b""):
            first, last, bits = scan[-3:] if self.frame.marker in jpeg.PROGRESSIVE else (0, 63, 0)
            before, after = divmod(bits, 16)
            for key in product(scan[1:-3:2], range(first, min(last, 63) + 1)):
                if key in known and before in (0, known[key]):
                    known[key] = after
        return not any(known.values())


def bodies_in(segments: list[JpegSegment], marker: int, prefix: bytes) -> list[bytes]:
    """The bodies of the segments with this marker that start with `prefix`, without it."""
    marked = (segment.body for segment in segments if segment.marker == marker)
    return [body[len(prefix) :] for body in marked if body.startswith(prefix)]


def read_structure(data: bytes) -> JpegStructure:
    """Reads the first image only. A preview or a gain map may follow, with its own profile."""
    segments = list(walk_segments(data))
    scans = [segment for segment in segments if segment.marker == SCAN]
    if not scans:
        kinds = {segment.marker for segment in segments}
        if data.endswith(END_OF_IMAGE) and kinds & _TABLES and kinds.isdisjoint(jpeg.FRAMES):
            raise unsupported("JPEG's form for tables with no picture", "use the file that has it")
        raise damaged("it has no scan") if data.endswith(END_OF_IMAGE) else truncated("its header")
    end = segments[-1].coded.stop
    following = _MARKER.search(data, end)
    ends_properly = following is not None and following[0] == END_OF_IMAGE
    has_end_marker = data.find(END_OF_IMAGE, scans[-1].coded.stop) >= 0
    frame = _frame(segments)
    check_sides(frame.height, frame.width)
    check_sampling(frame.sampling)
    _check_block_size(frame, scans[0].body)
    if not ends_properly and frame.marker != jpeg.LOSSLESS:
        _end_before_false_restart(data, frame, segments)
    return JpegStructure(frame, segments, ends_properly, has_end_marker)


def check_sides(height: int, width: int) -> None:
    if max(height, width) > _LONGEST_SIDE:
        raise unsupported(f"JPEG of more than {_LONGEST_SIDE:,} pixels a side", "save it in tiles")


def check_sampling(sampling: bytes) -> None:
    """libjpeg enlarges a component only by a whole factor."""
    for factors in zip(*(divmod(byte, 16) for byte in sampling), strict=True):
        is_valid = 1 <= min(factors) <= max(factors) <= 4
        if is_valid and any(max(factors) % factor for factor in factors):
            raise unsupported("JPEG that is subsampled by a fraction")


def _check_block_size(frame: JpegFrame, scan: bytes) -> None:
    """A progressive file states the size in a scan of no components."""
    is_whole_block = frame.marker in jpeg.SEQUENTIAL or not scan[0]
    if is_whole_block and frame.marker != jpeg.BASELINE and (side := _BLOCK_SIDES.get(scan[-2])):
        raise unsupported(f"SmartScale's blocks of {side} × {side}")


def _end_before_false_restart(data: bytes, frame: JpegFrame, segments: list[JpegSegment]) -> None:
    """Cuts the last scan where it has more restart markers than its size calls for.

    Without an end marker, data that follows the image may look like part of the scan.
    """
    last = max(index for index, segment in enumerate(segments) if segment.marker == SCAN)
    scan = segments[last]
    *_, (_, restarts) = _restart_counts(frame, segments)
    found = _RESTART.finditer(data, scan.coded.start, scan.coded.stop)
    if false := next(islice(found, restarts, None), None):
        segments[last] = scan._replace(coded=slice(scan.coded.start, false.start()))


def lacks_restarts(data: bytes, structure: JpegStructure) -> bool:
    """Whether a scan has fewer restart markers than its size calls for, and so has lost a part."""
    return any(
        len(_RESTART.findall(data, scan.coded.start, scan.coded.stop)) < count
        for scan, count in _restart_counts(structure.frame, structure.segments)
    )


def _restart_counts(
    frame: JpegFrame, segments: list[JpegSegment]
) -> Iterator[tuple[JpegSegment, int]]:
    """Each scan, and how many restart markers it should have."""
    interval = 0
    for segment in segments:
        if segment.marker == jpeg.RESTART_INTERVAL:
            interval = int.from_bytes(segment.body[:2])
        elif segment.marker == SCAN:
            units = _units(frame, segment.body[1:-3:2])
            yield segment, max(units - 1, 0) // interval if interval else 0


def _units(frame: JpegFrame, components: bytes) -> int:
    """How many minimum coded units a scan of these components has."""
    factors = [divmod(byte, 16) for byte in frame.sampling]
    # In a scan of one component, a unit is one block.
    own = factors[frame.components.find(components)] if len(components) == 1 else (1, 1)
    across, down = (
        -(-length * own[axis] // (8 * max(1, *(pair[axis] for pair in factors))))
        for axis, length in enumerate((frame.width, frame.height))
    )
    return across * down


def walk_segments(data: bytes, before_scans: bool = False) -> Iterator[JpegSegment]:
    """The segments up to the end marker, or up to anything else that cannot follow a scan."""
    in_scans = False
    found = _MARKER.search(data, len(START_OF_IMAGE))
    while found:
        marker, start = found[0][1], found.end()
        end = start + max(int.from_bytes(data[start : start + 2]), 2)
        if in_scans and marker not in _BETWEEN_SCANS:
            return
        if marker in _UNREAD_FRAMES:
            raise unsupported(_UNREAD_FRAMES[marker])
        # These markers have no length. An end marker before any scan ends a stream of tables.
        if found[0] in (START_OF_IMAGE, END_OF_IMAGE, b"\xff\x01"):
            found = _MARKER.search(data, start)
            continue
        if end > len(data):
            return
        body = data[start + 2 : end]
        if marker == SCAN and not (body and len(body) == 4 + 2 * body[0]):
            if in_scans:
                return
            raise damaged("its scan header is malformed")
        if marker == SCAN and before_scans:  # which saves searching for the end of the scan
            return
        found = _MARKER.search(data, end)
        stop = end if marker != SCAN else found.start() if found else len(data)
        in_scans |= marker == SCAN
        yield JpegSegment(marker, body, slice(end, stop))


def _frame(segments: list[JpegSegment]) -> JpegFrame:
    header = next((segment for segment in segments if segment.marker in jpeg.FRAMES), None)
    if header is None or len(header.body) < 9:
        raise damaged("it has no frame header")
    bits, height, width, count = struct.unpack_from(">BHHB", header.body)
    if len(header.body) != 6 + 3 * count:
        raise damaged("its frame header is malformed")
    if bits != 8:
        raise unsupported(f"{bits}-bit JPEG")
    if count not in (1, 3, 4):
        raise unsupported(f"JPEG of {count} channels")
    # A scanner that does not know the height beforehand gives it after the first scan.
    late = (
        int.from_bytes(segment.body[:2])
        for segment in segments
        if segment.marker == jpeg.NUMBER_OF_LINES
    )
    return JpegFrame(
        header.marker, height or next(late, 0), width, header.body[6::3], header.body[7::3]
    )
