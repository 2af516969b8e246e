"""Reads TIFF directories, strictly.

tifffile skips a tag or a page that lies past the end of the file, which would let a truncated
stack pass as a shorter one, and importing it takes longer than converting a photograph.
"""

import struct
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import Refusal, damaged, truncated
from mact_cli.images.formats.tiff.tags import TYPES, Tag, Type

Reader = Callable[[int, int], bytes]

_FIRST_PRIVATE_TAG = 32768
_MOST_BRANCHES = 256


class Directory:
    def __init__(self, read: Reader, size: int, byte_order: str, big: bool, offset: int) -> None:
        self.offset = offset
        self.byte_order = byte_order
        self.read = read
        self._big = big
        self._file_size = size
        count_format = struct.Struct(byte_order + ("Q" if big else "H"))
        pointer = struct.Struct(byte_order + ("Q" if big else "I"))
        entry = struct.Struct(byte_order + ("HHQ8s" if big else "HHI4s"))
        (count,) = count_format.unpack(read(offset, count_format.size))
        if not 0 < count <= 4096:
            raise damaged(f"a directory has {count} tags")
        start = offset + count_format.size
        table_bytes = count * entry.size
        # Some writers end the file before the last directory's pointer.
        table = read(start, max(table_bytes, min(table_bytes + pointer.size, size - start)))
        link = table[table_bytes:]
        if len(link) < pointer.size and any(link):
            raise truncated("the next page")
        following: int = pointer.unpack(link)[0] if len(link) == pointer.size else size
        self.leads_nowhere = following >= size
        self.next = 0 if self.leads_nowhere else following
        self.end = start + len(table)  # of the directory and its values
        self._entries: dict[int, tuple[int, int, int, bytes | None]] = {}
        for index, (tag, kind, items, value) in enumerate(entry.iter_unpack(table[:table_bytes])):
            if kind not in TYPES or not items:
                continue
            length = items * TYPES[kind][1]
            if length <= pointer.size:
                place, inline = start + (index + 1) * entry.size - pointer.size, value[:length]
            else:
                place, inline = pointer.unpack(value)[0], None
                # Editors leave makers' private tags dangling; those matter only if they are read.
                if place + length > size and (tag < _FIRST_PRIVATE_TAG or place <= size):
                    raise truncated(f"tag {tag}")
                if place <= size:
                    self.end = max(self.end, place + length)
            self._entries.setdefault(tag, (kind, place, length, inline))

    def __contains__(self, tag: int) -> bool:
        return tag in self._entries

    def place(self, tag: int) -> tuple[int, int]:
        """The offset and length of a tag's value."""
        return self._entries[tag][1:3]

    def data(self, tag: int) -> bytes:
        if tag not in self._entries:
            return b""
        _, place, length, inline = self._entries[tag]
        return self.read(place, length) if inline is None else inline

    def text(self, tag: int) -> bytes:
        return self.data(tag).partition(b"\0")[0]

    def array(self, tag: int) -> Pixels:
        """Empty if the tag is absent. Rationals come as numerator, denominator, and so on."""
        kind = self._entries[tag][0] if tag in self._entries else Type.BYTE
        return np.frombuffer(self.data(tag), self.byte_order + TYPES[kind][0])

    def numbers(self, tag: int) -> list[Any]:
        if tag not in self._entries:
            return []
        values: list[Any] = self.array(tag).tolist()
        if self._entries[tag][0] in (Type.RATIONAL, Type.SIGNED_RATIONAL):
            return [n / d if d else 0.0 for n, d in zip(values[::2], values[1::2], strict=True)]
        return values

    def child(self, tag: int) -> "Directory | None":
        """The directory that a tag points to. Its tags may dangle, unless they are read."""
        offset = self.integer(tag, 0)
        return Directory(self.read, 2**64, self.byte_order, self._big, offset) if offset else None

    def branches(self) -> list["Directory"]:
        """Its SubIFDs. Writers list them all, or chain them from the first, or do both."""
        found: dict[int, Directory] = {}
        for offset in map(int, self.numbers(Tag.SUB_DIRECTORIES)[:_MOST_BRANCHES]):
            while offset and offset not in found and len(found) < _MOST_BRANCHES:
                branch = Directory(self.read, self._file_size, self.byte_order, self._big, offset)
                found[offset], offset = branch, branch.next
        return list(found.values())

    def integer(self, tag: int, default: int) -> int:
        return int(self.numbers(tag)[0]) if tag in self._entries else default


def directories(read: Reader, size: int) -> Iterator[Directory]:
    header = read(0, 8)
    byte_order = "<" if header[:2] == b"II" else ">"
    version, offset = struct.unpack(byte_order + "HI", header[2:])
    if version == 43:
        (offset,) = struct.unpack(byte_order + "Q", read(8, 8))
    if not offset:
        raise damaged("it has no pages")
    seen = set()
    while offset and offset not in seen:
        seen.add(offset)
        directory = Directory(read, size, byte_order, version == 43, offset)
        yield directory
        offset = directory.next


def exif_orientation(exif: bytes) -> int:
    """Viewers show an image with broken EXIF as it is stored, and so do we."""
    exif = exif.removeprefix(b"Exif\0\0")
    try:
        first = next(directories(lambda start, count: exif[start : start + count], 2**64))
        return first.integer(Tag.ORIENTATION, 1)
    except (Refusal, struct.error, ValueError, IndexError, OverflowError):
        return 1
