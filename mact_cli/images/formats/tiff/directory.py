"""Reads TIFF's directories (IFDs), each of which lists the tags of one page.

tifffile is not used for this. It skips a tag or a page that lies past the end of the file, so a
truncated stack would pass for a shorter one. Importing it also takes longer than converting a
photograph.
"""

import math
import struct
from collections.abc import Iterator
from typing import Any

import numpy as np

from mact_cli.images.description import Pixels, Size
from mact_cli.images.failures import damaged, truncated
from mact_cli.images.formats.byte_source import ReadBytes
from mact_cli.images.formats.tiff.tags import MASK_FLAG, REDUCED_FLAG, TYPES, Photometric, Tag, Type

NO_END = 2**64  # in place of a file's size: a value that lies outside fails only when it is read

_FIRST_PRIVATE_TAG = 32768
_MOST_SUB_DIRECTORIES = 256


class Directory:
    """One directory. A tag's value is read from the file only when it is asked for."""

    def __init__(self, read: ReadBytes, size: int, byte_order: str, big: bool, offset: int) -> None:
        self.offset = offset
        self.byte_order = byte_order
        self._read = read
        self._big = big
        self._file_size = size
        count_format = struct.Struct(byte_order + ("Q" if big else "H"))
        pointer = struct.Struct(byte_order + ("Q" if big else "I"))
        entry = struct.Struct(byte_order + ("HHQ8s" if big else "HHI4s"))
        (count,) = count_format.unpack(self.read(offset, count_format.size))
        if not 0 < count <= 4096:
            raise damaged(f"a directory has {count} tags")
        start = offset + count_format.size
        table_bytes = count * entry.size
        # Some writers end the file before the last directory's pointer.
        table = self.read(start, max(table_bytes, min(table_bytes + pointer.size, size - start)))
        link = table[table_bytes:]
        if len(link) < pointer.size and any(link):
            raise truncated("the next page")
        following: int = pointer.unpack(link)[0] if len(link) == pointer.size else size
        self.has_invalid_end = following >= size  # the pointer is missing, or leaves the file
        self.next = 0 if self.has_invalid_end else following
        self.end = start + len(table)  # of the directory and its values
        # By tag: its type, the offset and length of its value, and the value if the entry holds it.
        self._entries: dict[int, tuple[int, int, int, bytes | None]] = {}
        for index, (tag, kind, items, value) in enumerate(entry.iter_unpack(table[:table_bytes])):
            if kind not in TYPES or not items:
                continue
            length = items * TYPES[kind][1]
            if length <= pointer.size:
                place, inline = start + (index + 1) * entry.size - pointer.size, value[:length]
            else:
                place, inline = pointer.unpack(value)[0], None
                # Editors often leave a camera maker's private tag pointing outside the file. That
                # is an error only if the tag is read.
                if place + length > size and (tag < _FIRST_PRIVATE_TAG or place <= size):
                    raise truncated(f"tag {tag}")
                if place <= size:
                    self.end = max(self.end, place + length)
            self._entries.setdefault(tag, (kind, place, length, inline))

    def __contains__(self, tag: int) -> bool:
        return tag in self._entries

    def types(self) -> dict[int, int]:
        return {tag: entry[0] for tag, entry in self._entries.items()}

    def read(self, offset: int, count: int) -> bytes:
        """Exactly `count` bytes of the file."""
        return _read_exactly(self._read, offset, count)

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
        """The directory that a tag points to, such as EXIF's. Its values are checked when read."""
        offset = self.integer(tag, 0)
        return Directory(self._read, NO_END, self.byte_order, self._big, offset) if offset else None

    def sub_directories(self) -> list["Directory"]:
        """Its SubIFDs. Writers list them all, or chain them from the first, or do both."""
        found: dict[int, Directory] = {}
        for offset in self.integers(Tag.SUB_DIRECTORIES)[:_MOST_SUB_DIRECTORIES]:
            while offset and offset not in found and len(found) < _MOST_SUB_DIRECTORIES:
                branch = Directory(self._read, self._file_size, self.byte_order, self._big, offset)
                found[offset], offset = branch, branch.next
        return list(found.values())

    def integers(self, tag: int) -> list[int]:
        """The values of a tag that holds counts or codes. Some writers store those as floats."""
        values = self.numbers(tag)
        if not all(math.isfinite(value) and abs(value) < 2**64 for value in values):
            raise damaged(f"its tag {tag} holds no valid number")
        return list(map(int, values))

    def integer(self, tag: int, default: int) -> int:
        return self.integers(tag)[0] if tag in self._entries else default

    def integer_array(self, tag: int) -> Pixels:
        """A long list of offsets, lengths or codes, as int64."""
        values = self.array(tag)
        if values.dtype.kind == "f":
            raise damaged(f"its tag {tag} does not hold integers")
        return values.astype(np.int64)

    @property
    def page_size(self) -> Size:
        return self.integer(Tag.HEIGHT, 0), self.integer(Tag.WIDTH, 0)

    @property
    def is_reduced(self) -> bool:
        """Whether it is flagged as a smaller copy of another page, in the new way or the old."""
        flagged = self.integer(Tag.NEW_SUBFILE_TYPE, 0) & REDUCED_FLAG
        return bool(flagged) or self.integer(Tag.SUBFILE_TYPE, 1) == 2

    @property
    def is_mask(self) -> bool:
        flagged = self.integer(Tag.NEW_SUBFILE_TYPE, 0) & MASK_FLAG
        return bool(flagged) or self.integer(Tag.PHOTOMETRIC, 0) == Photometric.MASK


def _read_exactly(read: ReadBytes, offset: int, count: int) -> bytes:
    if offset < 0:
        raise damaged("it has a negative offset")
    data = read(offset, count)
    if len(data) < count:
        raise truncated("its header")
    return data


def directories(read: ReadBytes, size: int) -> Iterator[Directory]:
    """The file's main chain of directories. If it loops, it ends before the first repeat."""
    header = _read_exactly(read, 0, 8)
    byte_order = "<" if header[:2] == b"II" else ">"
    version, offset = struct.unpack(byte_order + "HI", header[2:])
    if version == 43:  # BigTIFF
        (offset,) = struct.unpack(byte_order + "Q", _read_exactly(read, 8, 8))
    if not offset:
        raise damaged("it has no pages")
    seen = set()
    while offset and offset not in seen:
        seen.add(offset)
        directory = Directory(read, size, byte_order, version == 43, offset)
        yield directory
        offset = directory.next
