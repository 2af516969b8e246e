"""Opens a container with PyAV, and gives the packets of its video."""

import math
from collections.abc import Iterator
from contextlib import closing
from typing import Any, NamedTuple, NoReturn

from mact_cli.images.failures import Refusal, damaged, truncated, unsupported
from mact_cli.images.read.choosing import MAX_DECODED_PIXELS
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.optional_decoders import optional_decoder
from mact_cli.images.read.signatures import demuxer_of
from mact_cli.images.read.video.clip import Cursor
from mact_cli.images.read.video.containers import Broken, Cut, Structure

_BUFFER_BYTES = 1 << 18
_UNTIMED = ("avi", "h264", "hevc", "obu")  # they do not say when a frame is shown
_TRULY_TIMED = ("flv", "matroska", "mov", "mpegts")  # for the rest, FFmpeg may guess some times
_INDEXED = ("avi", "mov")  # they list every packet


class KeyFrame(NamedTuple):
    """A packet at which decoding can start."""

    before: int  # the packets before it that hold a frame to show
    order: int  # among all of the video's packets
    place: int | None = None  # in the file, and
    stamp: int | None = None  # on the clock of decoding, if an index gave those


def rights_of(input_file: InputFile) -> list[tuple[str, bytes]]:
    """The clip's "author" and "copyright", if it names them."""
    with closing(Demuxer(input_file, MAX_DECODED_PIXELS)) as demuxer:
        # Apple's keys are such as com.apple.quicktime.author.
        tags = [(k.lower().rpartition(".")[2], v) for k, v in demuxer.container.metadata.items()]
    kinds = {"artist": "author", "author": "author", "copyright": "copyright"}
    rights = ((kinds[key], text.encode(errors="replace")) for key, text in tags if key in kinds)
    return list(dict.fromkeys(rights))


def _lenient_tags(av: Any) -> dict[str, str]:
    """Before version 19, PyAV refuses a clip with a tag that is not UTF-8, unless it is told."""
    return {"metadata_errors": "surrogateescape"} if int(av.__version__.split(".")[0]) < 19 else {}


def _refuse_reference(*_: object) -> NoReturn:
    raise Refusal("it refers to another file or address; name the file that holds the frames")


class Demuxer:
    """One pass through a file. Close it."""

    def __init__(self, input_file: InputFile, most_pixels: int) -> None:
        self.av = av = optional_decoder("av", "video")
        self._file, self.name = input_file, demuxer_of(input_file.head())
        self.is_timed = self.name not in _UNTIMED
        self.has_true_stamps = self.name in _TRULY_TIMED
        if self.name is None:
            raise damaged("it does not start as a video does")
        try:
            # FFmpeg gets no name and no choice of format, so it reads no playlist. It may open
            # nothing by itself either.
            self.container = av.open(
                Cursor(input_file),
                "r",
                self.name,
                {"max_pixels": str(most_pixels)},
                {"protocol_whitelist": "none"},
                buffer_size=_BUFFER_BYTES,
                io_open=_refuse_reference,
                **_lenient_tags(av),
            )
        except av.FFmpegError as error:
            raise self._unopened(error.strerror) from None
        is_cover = av.stream.Disposition.attached_pic
        self.videos = [s for s in self.container.streams.video if not s.disposition & is_cover]
        best = self.container.streams.best("video")
        self.stream: Any = best if best in self.videos else next(iter(self.videos), None)
        if self.stream is None or self.stream.codec_context is None:
            self.close()
            if self.videos:
                raise unsupported("a codec that PyAV lacks", "export it in another, or as y4m")
            raise (
                self._unopened("") if self._is_cut() else Refusal("it holds no video; name a clip")
            )
        for stream in self.container.streams:
            if stream is not self.stream:
                stream.discard = av.stream.Discard.all

    def close(self) -> None:
        self.container.close()

    def packets(self, key: KeyFrame | None = None) -> Iterator[Any]:
        """From the start, or from a key frame. It raises `Broken` or `Cut` where that is so."""
        structure, first = Structure(self._file, self.name or ""), key.order if key else 0
        is_sought = bool(key and first and key.stamp is not None)
        try:
            if key and is_sought:
                self.container.seek(key.stamp, stream=self.stream)
            index = 0
            for packet in self.container.demux(self.stream):
                if not packet.size:
                    continue
                if key and is_sought:
                    if (packet.pos, packet.dts) != (key.place, key.stamp):
                        continue
                    is_sought, index = False, first
                structure.check_to(packet.pos or 0)
                if not self.is_timed:
                    packet.pts = packet.dts = index
                elif packet.pts is None and self.name == "matroska":
                    packet.pts = -1  # FFmpeg drops a time that lies before the start
                if index >= first:
                    if packet.is_corrupt:
                        raise Cut if self._is_cut() else Broken
                    yield packet
                index += 1
        except self.av.FFmpegError:
            raise (Cut if self._is_cut() else Broken) from None
        structure.check_to(math.inf)
        if is_sought or (self.name in _INDEXED and index < len(self.stream.index_entries)):
            raise Broken

    def _is_cut(self) -> bool:
        try:
            Structure(self._file, self.name or "").check_to(math.inf)
        except (Cut, Broken) as fault:
            return isinstance(fault, Cut)
        return False

    def _unopened(self, cause: str) -> Refusal:
        if self._is_cut():
            return truncated("the video")
        return damaged(f"no frame can be found in it: {cause}")
