"""A picture's MaxCLL and the peak of its mastering display, from its boxes or else its stream.

They are only hints, so what cannot be read counts as absent.
"""

from collections.abc import Iterator
from contextlib import suppress

from mact_cli.images.description import Peak, stated_peak
from mact_cli.images.failures import Refusal
from mact_cli.images.read.heif import av1, hevc
from mact_cli.images.read.heif.container import Container
from mact_cli.images.read.heif.item import HeifItem

_LEADING_BYTES = 1 << 14  # x265 puts some thousands of its own in front
_AV1_METADATA, _HEVC_MESSAGES = 5, 39
# Boxes and both streams lay the two levels out alike. Only the peak's unit differs.
_AV1_KINDS, _HEVC_KINDS = {b"\1": b"clli", b"\2": b"mdcv"}, {144: b"clli", 137: b"mdcv"}
_STEPS, _AV1_STEPS = 10_000, 256  # in 1 cd/m²

Levels = tuple[float, float]  # MaxCLL and the mastering display's peak, or 0


def peak_of(container: Container, item: HeifItem, tiles: list[HeifItem]) -> Peak | None:
    """Tiles may each state their own, and then the brightest counts."""
    found = _in_boxes([item])
    found = _completed(found, _in_boxes(tiles))
    if not found[0]:
        found = _completed(found, _largest([*(_in_stream(container, tile) for tile in tiles)]))
    return stated_peak(*found)


def _completed(first: Levels, second: Levels) -> Levels:
    return first[0] or second[0], first[1] or second[1]


def _largest(found: list[Levels]) -> Levels:
    max_cll, mastering = map(max, zip((0.0, 0.0), *found, strict=True))
    return max_cll, mastering


def _levels(kind: bytes | None, content: bytes, steps: int = _STEPS) -> Levels:
    if kind == b"clli" and len(content) >= 4:
        return float(int.from_bytes(content[:2])), 0.0
    if kind == b"mdcv" and len(content) >= 24:
        return 0.0, int.from_bytes(content[16:20]) / steps
    return 0.0, 0.0


def _in_boxes(items: list[HeifItem]) -> Levels:
    return _largest([_levels(*box) for item in items for box in item.properties])


def _in_stream(container: Container, tile: HeifItem) -> Levels:
    found, read = list[Levels](), _in_av1 if tile.kind == b"av01" else _in_hevc
    with suppress(Refusal):
        for levels in read(tile, container.start_of(tile, _LEADING_BYTES)):
            found.append(levels)  # one by one, since the last packet may be cut
    return _largest(found)


def _in_av1(tile: HeifItem, start: bytes) -> Iterator[Levels]:
    for stream in (tile.property(b"av1C")[4:], start):
        for kind, content in av1.packets(stream):
            if kind == _AV1_METADATA:
                yield _levels(_AV1_KINDS.get(content[:1]), content[1:], _AV1_STEPS)


def _in_hevc(tile: HeifItem, start: bytes) -> Iterator[Levels]:
    for content in hevc.units_of(_HEVC_MESSAGES, tile.property(b"hvcC"), start):
        while len(content) > 2:
            kind, content = _summed(content)
            length, content = _summed(content)
            yield _levels(_HEVC_KINDS.get(kind), content[:length])
            content = content[length:]


def _summed(data: bytes) -> tuple[int, bytes]:
    """A number that is the sum of its bytes, of which all but the last are 255, and the rest."""
    length = len(data) - len(data.lstrip(b"\xff")) + 1
    return sum(data[:length]), data[length:]
