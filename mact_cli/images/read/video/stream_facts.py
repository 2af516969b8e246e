"""What FFmpeg knows of a stream's colour, turn and crop."""

import re
import struct
import threading
from typing import Any

from mact_cli.images.description import Peak, stated_peak
from mact_cli.images.failures import unsupported
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.read.video.clip import UNSTATED, FrameFacts
from mact_cli.images.read.video.pixel_formats import pixel_format

_IPT_C2, _FULL_RANGE = 15, 2
_SITING = re.compile(r"[(, ](left|center|topleft|top|bottomleft|bottom)\), \d+x\d+")
_MARGINS = re.compile(r"(?im)^ {6}frame cropping: (\d+)/(\d+)/(\d+)/(\d+)")
_DOLBY_BASE = re.compile(r"(?m)^ {6}DOVI configuration record: .*compatibility id: (\d+)")
_logging = threading.Lock()


class StreamFacts:
    """Made before anything is decoded, and then shown the clip's first frame."""

    def __init__(self, av: Any, container: Any, stream: Any) -> None:
        text, codec = _description(av, container, stream), stream.codec_context
        # A decoder may forget the container's tags, if the stream has none of its own.
        self._codes = codec.colorspace, codec.color_primaries, codec.color_trc
        self._range = codec.color_range
        siting, margins = _SITING.search(text.partition("\n")[0]), _MARGINS.search(text)
        self._lasting: dict[str, Any] = {"siting": siting and siting[1]}
        if margins:
            self._lasting["margins"] = tuple(map(int, margins.groups()))
        self._dolby_base = (base := _DOLBY_BASE.search(text)) and int(base[1])
        self._refuse_dolby(self._dolby_base == 0)

    def see_first(self, frame: Any) -> None:
        """An encoder need not repeat these in later frames."""
        data = {kind.name: bytes(each) for kind, each in frame.side_data.items()}
        is_dolby = self._dolby_base is None and any(name.startswith("DOVI") for name in data)
        facts = self.of(frame)
        self._refuse_dolby(is_dolby and (facts.transfer == UNSTATED or facts.matrix == _IPT_C2))
        self._lasting |= {
            "icc": data.get("ICC_PROFILE"),
            "peak": _peak(data.get("CONTENT_LIGHT_LEVEL"), data.get("MASTERING_DISPLAY_METADATA")),
            "orientation": _orientation(data.get("DISPLAYMATRIX")),
        }

    def of(self, frame: Any) -> FrameFacts:
        name, own = frame.format.name, (frame.colorspace, frame.color_primaries, frame.color_trc)
        matrix, primaries, transfer = (
            other if code == UNSTATED else code
            for code, other in zip(own, self._codes, strict=True)
        )
        extent = frame.color_range or self._range or _FULL_RANGE * name.startswith("yuvj")
        return FrameFacts(
            frame.height,
            frame.width,
            *pixel_format(name)[:4],
            is_full=extent == _FULL_RANGE if extent else None,
            matrix=matrix,
            primaries=primaries,
            transfer=transfer,
            **self._lasting,
        )

    @staticmethod
    def _refuse_dolby(lacks_base: bool) -> None:
        if lacks_base:
            raise unsupported(
                "Dolby Vision without a standard base layer (as in profile 5)",
                "export it as HDR10 or HLG",
            )


def _description(av: Any, container: Any, stream: Any) -> str:
    """PyAV tells the siting, the crop and Dolby's record only in the text that FFmpeg logs."""
    log = av.logging
    with _logging, log.Capture(local=False):  # which keeps other decoders quiet meanwhile
        level = log.get_level()
        log.set_level(log.VERBOSE)
        log.set_libav_level(log.VERBOSE)
        try:
            text = container.dumps_format()
        finally:
            log.set_libav_level(log.INFO)  # FFmpeg's default
            log.set_level(level)
    parts = re.split(r"(?m)^  Stream #0:", text)[1:]
    return next((part for part in parts if re.match(rf"{stream.index}\D", part)), "")


def _peak(light_level: bytes | None, mastering: bytes | None) -> Peak | None:
    """From FFmpeg's AVContentLightMetadata and AVMasteringDisplayMetadata."""
    (max_cll,) = struct.unpack_from("I", light_level) if light_level else (0,)
    above, below, _, is_known = struct.unpack_from("4i", mastering, 72) if mastering else (0,) * 4
    return stated_peak(max_cll, above / below if is_known and below else 0)


def _orientation(matrix: bytes | None) -> Orientation:
    """A stored pixel at x, y is shown at ax + cy, bx + dy. Any scale is left to the player."""
    a, b, _, c, d = struct.unpack_from("5i", matrix) if matrix else (1, 0, 0, 0, 1)
    if not (b or c):
        return Orientation(d < 0, a < 0)
    if not (a or d):
        return Orientation(c < 0, b < 0, transposed=True)
    raise unsupported("a turn that is no multiple of 90 degrees", "export it upright")
