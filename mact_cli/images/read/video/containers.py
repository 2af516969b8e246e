"""Finds where a container is cut short or broken. FFmpeg would stop or skip there in silence."""

from collections.abc import Callable, Iterator

from mact_cli.images.failures import Refusal
from mact_cli.images.read.boxes import walk
from mact_cli.images.read.input_file import InputFile

# Matroska's Segment and Cluster. Their children follow their headers, even if they have no size.
_PARENTS = (b"\x18\x53\x80\x67", b"\x1f\x43\xb6\x75")
_TRANSPORT_PACKET, _TIME_STAMP = 188, 4  # Blu-ray and camcorders put the second before each first
_MXF_KEY, _MXF_FOOTER_AT = b"\x06\x0e\x2b\x34", 24


class Broken(Exception):
    """What follows is no part of the format."""


class Cut(Exception):
    """The file ends too soon."""


class Structure:
    """Follows a demuxer through the file. It raises `Broken` or `Cut` where that is so."""

    def __init__(self, input_file: InputFile, demuxer: str) -> None:
        walker = _WALKERS.get(demuxer)
        self._ends, self._checked = walker(input_file) if walker else iter(()), 0

    def check_to(self, place: float) -> None:
        while self._checked <= place and (end := next(self._ends, None)) is not None:
            self._checked = end


def has_fragments(input_file: InputFile) -> bool:
    """Of an MP4, whose index then does not list all its frames."""
    try:
        return any(kind == b"moof" for kind, _, _ in walk(input_file.read, input_file.size))
    except Refusal:
        return True


def _start_of(file: InputFile, place: int, count: int) -> bytes:
    return file.read(place, min(count, file.size - place))


# Each of these yields how far the file is known to be sound.


def _boxes(file: InputFile) -> Iterator[int]:
    is_in_fragments = False
    try:
        for kind, start, length in walk(file.read, file.size):
            is_in_fragments |= kind == b"moof"
            if is_in_fragments and not kind.isalnum():
                raise Broken
            # Phones append data of their own, which only seems to be a box.
            if start + length > file.size and kind in (b"mdat", b"moov", b"moof"):
                yield file.size
                raise Cut
            yield start + length
    except Refusal:
        raise Cut from None


def _matroska(file: InputFile) -> Iterator[int]:
    place, stated_end = 0, None
    while place < min(file.size, stated_end or file.size):
        head = _start_of(file, place, 12).ljust(12, b"\xff")
        name_bytes = 9 - head[0].bit_length()
        if name_bytes > 4 or not head[name_bytes]:
            raise Broken
        size_bytes = 9 - head[name_bytes].bit_length()
        unknown = (1 << 7 * size_bytes) - 1
        size = int.from_bytes(head[name_bytes : name_bytes + size_bytes]) & unknown
        place += name_bytes + size_bytes
        if head[:name_bytes] not in _PARENTS:
            place += size
        elif head[:name_bytes] == _PARENTS[0] and size != unknown:
            stated_end = place + size
        if place > file.size:
            raise Broken if stated_end and stated_end <= file.size else Cut
        yield place
    if stated_end and stated_end > file.size:
        raise Cut


def _riff(file: InputFile) -> Iterator[int]:
    place = 0
    while place < file.size and (head := _start_of(file, place, 8))[:4] == b"RIFF":
        size = int.from_bytes(head[4:], "little")
        place += 8 + size + size % 2
        if size != 2**32 - 1 and place > file.size + 1:  # one that was piped has no size
            yield file.size
            raise Cut


def _transport_stream(file: InputFile) -> Iterator[int]:
    yield file.size
    if file.size % (_TRANSPORT_PACKET + _TIME_STAMP * (file.read(0, 1) != b"G")):
        raise Cut


def _mxf(file: InputFile) -> Iterator[int]:
    place, footer = 0, None
    while place < file.size:
        head = _start_of(file, place, 25).ljust(25, b"\0")
        if not head.startswith(_MXF_KEY):
            if footer and place > footer:
                return
            raise Broken if place + len(_MXF_KEY) <= file.size else Cut
        size_bytes = head[16] & 0x7F if head[16] & 0x80 else 0
        place += 17 + size_bytes
        if footer is None:  # the first partition says where the last one is
            footer = int.from_bytes(file.read(place + _MXF_FOOTER_AT, 8))
        place += int.from_bytes(head[17 : 17 + size_bytes]) if size_bytes else head[16]
        if place > file.size:
            raise Cut
        yield place
    if footer and footer >= file.size:
        raise Cut


def _ivf(file: InputFile) -> Iterator[int]:
    place = int.from_bytes(file.read(6, 2), "little")
    while place < file.size:
        place += 12 + int.from_bytes(_start_of(file, place, 4), "little")
        if place > file.size:
            raise Cut
        yield place


def _flv(file: InputFile) -> Iterator[int]:
    place = int.from_bytes(file.read(5, 4)) + 4
    while place < file.size:
        length = 11 + int.from_bytes(_start_of(file, place, 4)[1:])
        if place + length + 4 > file.size:
            raise Cut
        if length == 11 and not file.read(place, 1)[0]:
            raise Broken
        yield (place := place + length + 4)


_WALKERS: dict[str, Callable[[InputFile], Iterator[int]]] = {
    "mov": _boxes,
    "matroska": _matroska,
    "avi": _riff,
    "mpegts": _transport_stream,
    "mxf": _mxf,
    "ivf": _ivf,
    "flv": _flv,
}
