"""Videos made without mact, and what their frames should give in float64."""

import struct
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import av
import numpy as np

SHARES = {"411": (1, 4), "420": (2, 2), "422": (1, 2), "444": (1, 1)}
WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722), "bt2020": (0.2627, 0.0593)}
X264 = {"codec": "libx264", "x264-params": "keyint=6:min-keyint=6:bframes=2:b-adapt=0"}
QUIET_X265 = "log-level=none:info=0:pools=none:frame-threads=1"
X265 = {"codec": "libx265", "x265-params": f"{QUIET_X265}:keyint=6:scenecut=0:b-adapt=0:bframes=3"}
LOSSLESS = {"codec": "libx264", "qp": "0"}


def random_planes(random, height, width, layout="420", bits=8):
    down, across = SHARES.get(layout, (1, 1))
    chroma = [(-(-height // down), -(-width // across))] * 2 * (layout != "mono")
    dtype = "u1" if bits == 8 else "<u2"
    return [random.integers(0, 2**bits, size).astype(dtype) for size in [(height, width), *chroma]]


def moving(count, height=48, width=64):
    """Frames of 4:2:0, no two alike, that an encoder predicts from each other."""
    y, x = np.mgrid[:height, :width]

    def planes(frame):
        luma = 120 + 70 * np.sin((x + 2 * frame) / 5) * np.cos(y / 7) + frame % 30
        chroma = 128 + 25 * np.sin((x + y + 3 * frame)[::2, ::2] / 9)
        return [each.astype("u1") for each in (luma, chroma, 256 - chroma)]

    return list(map(planes, range(count)))


def write_y4m(path, frames, fields="F25:1 C420mpeg2", mark=b"FRAME\n"):
    height, width = frames[0][0].shape
    data = (mark + b"".join(plane.tobytes() for plane in planes) for planes in frames)
    Path(path).write_bytes(f"YUV4MPEG2 W{width} H{height} {fields}\n".encode() + b"".join(data))
    return str(path)


def write_clip(*given, **options):
    """On a thread of its own, since x265 leaves long doubles on its thread giving NaN."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(_write_clip, *given, **options).result()


def _write_clip(
    path, frames, options=X264, pixels="yuv420p", muxing=None, prepare=None, stamps=None
):
    """`frames` has FFmpeg's planes. `prepare` may change the stream before it is encoded."""
    options, (height, width) = dict(options), frames[0][0].shape[:2]
    with av.open(str(path), "w", options=muxing) as container:
        stream = container.add_stream(options.pop("codec"), 25, options, width=width, height=height)
        stream.codec_context.pix_fmt, stream.codec_context.thread_count = pixels, 1
        if prepare:
            prepare(stream)
        for number, planes in enumerate(frames):
            frame = av.VideoFrame(width, height, pixels)
            frame.pts = stamps[number] if stamps else number
            for into, plane in zip(frame.planes, planes, strict=True):
                rows = np.zeros((len(plane), into.line_size), "u1")
                data = np.ascontiguousarray(plane).reshape(len(plane), -1).view("u1")
                rows[:, : data.shape[1]] = data
                into.update(rows.tobytes())
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return str(path)


def remux(path, to, chosen=slice(None), shift=0):
    """Copies some packets, as a cut without encoding does. `shift` is in frames."""
    with av.open(path) as source, av.open(to, "w") as target:
        stream = target.add_stream_from_template(source.streams.video[0])
        for packet in [each for each in source.demux() if each.size][chosen]:
            ticks = round(shift / 25 / packet.time_base)
            packet.stream, packet.pts, packet.dts = stream, packet.pts + ticks, packet.dts + ticks
            target.mux(packet)
    return to


def packets_of(path):
    """The frame's number, the place, the size and whether it is a key frame."""
    with av.open(path) as container:
        found = [(p.pts, p.pos, p.size, p.is_keyframe) for p in container.demux() if p.size]
    stamps = sorted(stamp or 0 for stamp, *_ in found)
    return [(stamps.index(stamp or 0), *rest) for stamp, *rest in found]


def with_box(path, added):
    """Adds a box to the description of an MP4's video, whose `moov` is at its end."""
    data = bytearray(Path(path).read_bytes())
    start = data.rindex(b"moov")
    for kind in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", None):
        start = data.index(kind, start) if kind else start + 16
        (size,) = struct.unpack_from(">I", data, start - 4)
        struct.pack_into(">I", data, start - 4, size + len(added))
    data[start - 4 + size : start - 4 + size] = added
    Path(path).write_bytes(data)
    return path


def decoded(path):
    """The planes of 8-bit 4:2:0, by PyAV alone."""
    with av.open(path) as container:
        return [
            [np.array(p).reshape(p.height, -1)[:, : p.width] for p in frame.planes]
            for frame in container.decode(video=0)
        ]


def rgb_of(planes, bits=8, matrix="bt601", is_full=False, siting=(0.5, 0), shares=(2, 2)):
    """H.273's formulas, after bilinear upsampling. `siting` is in pixels, down and across."""
    unit, top = 2 ** (bits - 8), 2**bits - 1
    luma = planes[0] / top if is_full else (planes[0] - 16.0 * unit) / (219 * unit)
    if len(planes) == 1:
        return np.dstack([luma] * 3).clip(0, 1)
    chromas = []
    for plane in planes[1:3]:
        plane = (plane - 128.0 * unit) / (top if is_full else 224 * unit)
        for axis in (0, 1):
            places = siting[axis] + shares[axis] * np.arange(plane.shape[axis])
            pixels = np.arange(luma.shape[axis])
            lines = [np.interp(pixels, places, line) for line in np.moveaxis(plane, axis, 1)]
            plane = np.moveaxis(np.array(lines), 1, axis)
        chromas.append(plane)
    of_red, of_blue = WEIGHTS[matrix]
    red, blue = luma + 2 * (1 - of_red) * chromas[1], luma + 2 * (1 - of_blue) * chromas[0]
    green = (luma - of_red * red - of_blue * blue) / (1 - of_red - of_blue)
    return np.dstack([red, green, blue]).clip(0, 1)
