"""Copies tags out of EXIF, or out of a TIFF's first directory, which is laid out the same way.

Pillow is not used for this. It loads every value, even a file's Photoshop layers, and on writing it
guesses the types of tags that it does not know and replaces what is not ASCII.
"""

from collections.abc import Container

from mact_cli.images.failures import Refusal
from mact_cli.images.formats.byte_source import ReadBytes, reader_of
from mact_cli.images.formats.jpeg import EXIF_PREFIX
from mact_cli.images.formats.tiff.directory import NO_END, Directory
from mact_cli.images.formats.tiff.metadata import Fields
from mact_cli.images.formats.tiff.tags import Tag, Type
from mact_cli.images.read.annotations.blocks import LARGEST_BLOCK

_OFFSET_TYPES = (Type.LONG, Type.DIRECTORY, Type.LONG8, Type.DIRECTORY8)
_UTF16_MARK = b"UNICODE\0"  # of a comment, whose text is then in the byte order of the EXIF
_AS_STORED = (Tag.XMP, Tag.IPTC, Tag.PHOTOSHOP)  # these are bytes, whichever type they claim


class ExifTags:
    """One block of EXIF. What cannot be read is left out, and sets `is_damaged`."""

    def __init__(self, read: ReadBytes, size: int) -> None:
        self._read_bytes, self._size = read, size
        header = read(0, min(16, size))
        self.is_little_endian, self._big = header[:2] == b"II", b"+" in header[2:4]
        self.is_damaged = size < 8 or not header.startswith((b"II", b"MM"))
        pointer = header[8:] if self._big else header[4:8]
        self.first = None if self.is_damaged else self._directory(pointer)

    @classmethod
    def from_bytes(cls, exif: bytes) -> "ExifTags":
        data = exif.removeprefix(EXIF_PREFIX)
        return cls(reader_of(data), len(data))

    def _read(self, offset: int, count: int) -> bytes:
        # Some writers leave out the pointer that ends the last directory.
        if offset >= self._size or offset + count > self._size + (8 if self._big else 4):
            raise Refusal("a value lies outside the block")
        return self._read_bytes(offset, min(count, self._size - offset)).ljust(count, b"\0")

    def child(self, tag: int) -> Directory | None:
        """The directory that a tag of the first one points to."""
        if self.first is None or self.first.types().get(tag) not in _OFFSET_TYPES:
            return None
        if self.first.place(tag)[1] > (8 if self._big else 4):
            self.is_damaged = True
            return None
        return self._directory(self.first.data(tag))

    def fields(self, directory: Directory | None, wanted: Container[int]) -> Fields:
        """The values of the wanted tags, as little-endian bytes."""
        fields: Fields = {}
        for tag, kind in directory.types().items() if directory else ():
            # EXIF has no 64-bit integers, and an offset would point to nothing in the output.
            is_portable = kind < Type.DIRECTORY or kind == Type.UTF8
            if directory is None or tag not in wanted or not is_portable:
                continue
            try:
                if directory.place(tag)[1] > LARGEST_BLOCK:
                    raise Refusal("a value is too large")
                values = directory.array(tag)
            except Refusal:
                self.is_damaged = True
                continue
            if tag not in _AS_STORED:
                values = values.astype(values.dtype.newbyteorder("<"))
            data = values.tobytes()
            if not self.is_little_endian and data.startswith(_UTF16_MARK):
                text = data.removeprefix(_UTF16_MARK).decode("utf-16-be", "ignore")
                data = _UTF16_MARK + text.encode("utf-16-le")
            # Few programs know EXIF 3's type for UTF-8, and most take UTF-8 in the older one.
            fields[tag] = (Type.ASCII if kind == Type.UTF8 else Type(kind), data)
        return fields

    def _directory(self, pointer: bytes) -> Directory | None:
        offset = int.from_bytes(pointer, "little" if self.is_little_endian else "big")
        order = "<" if self.is_little_endian else ">"
        try:
            if offset and any(self._read(offset, 8 if self._big else 2)):  # else it is empty
                return Directory(self._read, NO_END, order, self._big, offset)
        except Refusal:
            self.is_damaged = True
        return None
