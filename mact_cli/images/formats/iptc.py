"""IPTC's datasets (IIM 4.2), and the Photoshop resources in which most files keep them."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from mact_cli.images.failures import Refusal

IPTC_RESOURCE, EXIF_RESOURCE, XMP_RESOURCE = 0x404, 0x422, 0x424
RESOURCE_SIGNATURE = b"8BIM"
_DATASET_MARK, _LONG_LENGTH = 0x1C, 0x8000


class Dataset(NamedTuple):
    number: tuple[int, int]  # of its record, and within that
    value: bytes
    packed: bytes


def datasets(data: bytes) -> Iterator[Dataset]:
    """Refuses the data where it stops making sense. Zeros may follow the last dataset."""
    place, end = 0, len(data.rstrip(b"\0"))
    while place < end:
        start, length = place + 5, int.from_bytes(data[place + 3 : place + 5])
        if length >= _LONG_LENGTH:  # then it counts the bytes of the true length
            digits = length - _LONG_LENGTH
            start, length = start + digits, int.from_bytes(data[start : start + digits])
        stop = start + length
        if data[place] != _DATASET_MARK or stop > len(data):
            raise Refusal("a dataset is malformed")
        yield Dataset((data[place + 1], data[place + 2]), data[start:stop], data[place:stop])
        place = stop


def resources(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each resource's number and content. Refuses the data where it stops making sense."""
    place, end = 0, len(data.rstrip(b"\0"))
    while place < end:
        name_bytes = int.from_bytes(data[place + 6 : place + 7]) // 2 * 2 + 2
        start = place + 10 + name_bytes
        length = int.from_bytes(data[start - 4 : start])
        if start + length > len(data):
            raise Refusal("a resource is malformed")
        if data.startswith(RESOURCE_SIGNATURE, place):
            yield int.from_bytes(data[place + 4 : place + 6]), data[start : start + length]
        place = start + length + length % 2


def as_resource(iptc: bytes) -> bytes:
    head = struct.pack(">4sH2xI", RESOURCE_SIGNATURE, IPTC_RESOURCE, len(iptc))
    return head + iptc + bytes(len(iptc) % 2)
