"""Decodes AV1 and HEVC to their planes, with PyAV."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged, decoding, unlike_header
from mact_cli.images.read.heif.item import HeifItem
from mact_cli.images.read.heif.sequence_header import SequenceHeader
from mact_cli.images.read.optional_decoders import FFMPEG_PADDING, optional_decoder
from mact_cli.images.read.rasters import code_type

_ALL_LAYERS = 0xFFFF


def decoded_frames(
    item: HeifItem, header: SequenceHeader, packets: Iterable[bytes]
) -> Iterator[list[Pixels]]:
    """The planes of each frame. They keep the decoder's own memory, so nothing is copied."""
    av = optional_decoder("av", "heic")
    is_av1 = item.kind == b"av01"
    decoder = av.CodecContext.create("libdav1d" if is_av1 else "hevc", "r")
    decoder.thread_count = 1
    most = (header.height + FFMPEG_PADDING) * (header.width + FFMPEG_PADDING)
    # By default FFmpeg would paint over damage.
    options = {"err_detect": "explode", "max_pixels": str(min(most, 2**31 - 1))}
    if is_av1:
        options["oppoint"] = str(int.from_bytes(item.property(b"a1op")[:1]))
        options["alllayers"] = str(int(chosen_layer(item) is not None))
    else:
        decoder.extradata = item.property(b"hvcC")
    decoder.options = options

    def decode(data: bytes | None) -> Iterator[list[Pixels]]:
        if data == b"":
            raise damaged("a picture has no data")
        with decoding(av.FFmpegError):
            frames = decoder.decode(data and av.Packet(data))
        return (_planes(frame, header) for frame in frames)

    for packet in packets:
        yield from decode(packet)
    yield from decode(None)


def decoded_still(item: HeifItem, header: SequenceHeader, data: bytes) -> list[Pixels]:
    frames, layer = decoded_frames(item, header, [data]), chosen_layer(item) or 0
    for number, planes in enumerate(frames):
        if number == layer:
            return planes
    raise damaged("it holds no picture that can be decoded")


def chosen_layer(item: HeifItem) -> int | None:
    """Of an AV1 picture in layers, where that is not simply the last."""
    layer = int.from_bytes(item.property(b"lsel")[:2] or b"\xff\xff")
    return layer if item.kind == b"av01" and layer != _ALL_LAYERS else None


def _planes(frame: Any, header: SequenceHeader) -> list[Pixels]:
    dtype = code_type(header.bits)
    down, across = header.shares or (1, 1)
    chroma = (-(-frame.height // down), -(-frame.width // across))
    wanted = [(frame.height, frame.width), *[chroma] * 2 * bool(header.shares)]
    found = [(plane.height, plane.width) for plane in frame.planes]
    if frame.is_corrupt or (frame.format.components[0].bits, found) != (header.bits, wanted):
        raise unlike_header()
    return [
        np.ndarray(size, dtype, plane, strides=(plane.line_size, dtype.itemsize))
        for plane, size in zip(frame.planes, wanted, strict=True)
    ]
