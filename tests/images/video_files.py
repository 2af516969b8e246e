"""AVIF and HEIC files that hold given planes without loss, made without mact."""

import io
import tempfile
from pathlib import Path

import av
import imagecodecs
import numpy as np
from images.image_helpers import tool
from images.modern_files import box, content_of, heif_of, ispe

ALPHA = box(b"auxC", bytes(4), b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0")


def layout_of(planes):
    if len(planes) == 1:
        return "400"
    same = tuple(np.equal(planes[0].shape, planes[1].shape))
    return {(True, True): "444", (True, False): "422", (False, False): "420"}[same]


def hevc_movie(frames, bits=8, x265=""):
    """An MP4 of lists of planes. `x265` has more of that encoder's settings."""
    layout = layout_of(frames[0])
    name = ("gray" if layout == "400" else f"yuv{layout}p") + f"{bits}le" * (bits > 8)
    height, width = frames[0][0].shape
    with av.open(movie := io.BytesIO(), "w", "mp4") as container:
        settings = f"lossless=1:log-level=none:info=0:pools=none:frame-threads=1:{x265}".strip(":")
        options = {"preset": "ultrafast", "x265-params": settings}
        stream = container.add_stream("libx265", 1, options, width=width, height=height)
        stream.codec_context.pix_fmt = name
        packets = []
        for planes in frames:
            frame = av.VideoFrame(width, height, name)
            for into, plane in zip(frame.planes, planes, strict=True):
                rows = np.zeros((len(plane), into.line_size // (1 + (bits > 8))), _dtype(bits))
                rows[:, : plane.shape[1]] = plane
                into.update(rows.tobytes())
            packets += stream.encode(frame)
        for number, packet in enumerate(packets + stream.encode()):
            packet.dts = packet.pts = number  # x265 leaves them unset in so short a film
            container.mux(packet)
    return movie.getvalue()


def avifenc(planes, bits=8, *options, siting="jpeg", is_full=True):
    layout, (height, width) = layout_of(planes), planes[0].shape
    name = "mono" + str(bits) * (bits > 8) if layout == "400" else layout
    if layout != "400":
        name += f"p{bits}" if bits > 8 else siting * (layout == "420")
    extent = "FULL" if is_full else "LIMITED"
    header = f"YUV4MPEG2 W{width} H{height} F1:1 C{name} XCOLORRANGE={extent}\nFRAME\n"
    with tempfile.TemporaryDirectory() as folder:
        raw, coded = Path(folder, "a.y4m"), Path(folder, "a.avif")
        raw.write_bytes(
            header.encode() + b"".join(p.astype(_dtype(bits)).tobytes() for p in planes)
        )
        tool("avifenc", "-s", 10, "--min", 0, "--max", 0, *options, raw, coded)
        return coded.read_bytes()


def item(kind, planes, *properties, bits=8, hidden=0, **options):
    size = ispe(*planes[0].shape)
    if kind == "heic":
        data, code, settings = hevc_movie([planes], bits, **options), b"hvc1", b"hvcC"
    elif layout_of(planes) == "444":  # libavif stores green, blue and red as they are
        pixels = np.dstack([planes[2], planes[0], planes[1]]).astype(_dtype(bits))
        data = bytes(imagecodecs.avif_encode(pixels, 100, bitspersample=bits, speed=10))
        code, settings = b"av01", b"av1C"
    else:
        data, code, settings = avifenc(planes, bits, **options), b"av01", b"av1C"
    own = [box(settings, content_of(data, settings)), size, *properties]
    return code, content_of(data, b"mdat"), hidden, own


def still(kind, planes, *properties, **options):
    return heif_of(kind, [item(kind, planes, *properties, **options)])


def _dtype(bits):
    return "u1" if bits == 8 else "<u2"
