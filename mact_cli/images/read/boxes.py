"""The boxes of ISO 14496-12, in which AVIF, HEIC and JPEG XL files are packed."""

from collections.abc import Iterator

from mact_cli.images.failures import damaged, truncated
from mact_cli.images.formats.byte_source import ReadBytes, reader_of


class BitReader:
    """Reads big-endian numbers of any number of bits, one after another."""

    def __init__(self, data: bytes) -> None:
        self._data, self._bit = data, 0

    def number(self, bits: int) -> int:
        start, self._bit = self._bit // 8, self._bit + bits
        if self._bit > 8 * len(self._data):
            raise damaged("a header is too short")
        stop = -(-self._bit // 8)
        return int.from_bytes(self._data[start:stop]) >> (-self._bit % 8) & ((1 << bits) - 1)

    def code(self) -> bytes:
        """A code of four characters."""
        return self.number(32).to_bytes(4)

    def version_and_flags(self) -> tuple[int, int]:
        return self.number(8), self.number(24)

    def rest(self) -> bytes:
        return self._data[self._bit // 8 :]


def walk(read: ReadBytes, size: int) -> Iterator[tuple[bytes, int, int]]:
    """Each box's kind, and the offset and length of its content. The last may run past `size`."""
    place = 0
    while place + 8 <= size:
        head = read(place, min(16, size - place))
        length, header = int.from_bytes(head[:4]) or size - place, 8
        if length == 1:
            if len(head) < 16:
                raise truncated("a box")
            length, header = int.from_bytes(head[8:]), 16
        if length < header:
            return  # phones append data of their own after the last box
        yield head[4:8], place + header, length - header
        place += length


def children(data: bytes) -> list[tuple[bytes, bytes]]:
    """The kind and content of each box inside another box."""
    found = list(walk(reader_of(data), len(data)))
    if any(start + length > len(data) for _, start, length in found):
        raise damaged("a box runs past the one that holds it")
    return [(kind, data[start : start + length]) for kind, start, length in found]


def descend(data: bytes, *kinds: bytes) -> bytes:
    """The content of nested boxes: the first of each kind in turn. Empty if one is absent."""
    for wanted in kinds:
        data = next((content for kind, content in children(data) if kind == wanted), b"")
    return data


def exif_in(content: bytes) -> bytes:
    """In a box, EXIF starts with the distance to its header. Some writers leave that out."""
    if content.startswith((b"II", b"MM", b"Exif")):
        return content
    return content[4 + int.from_bytes(content[:4]) :]
