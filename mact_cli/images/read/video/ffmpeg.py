"""Decodes a video with PyAV, from its start or from the key frame before a wanted frame.

H.264 with open groups of pictures, VP8, MPEG-4 part 2 and bare HEVC may have to start at frame 0.
"""

import zlib
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, islice
from typing import Any

from mact_cli.images.description import ReadOptions
from mact_cli.images.failures import Refusal
from mact_cli.images.read.choosing import MAX_DECODED_PIXELS, check_size
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.optional_decoders import FFMPEG_PADDING
from mact_cli.images.read.video.clip import Frame, cut_short, undecodable
from mact_cli.images.read.video.containers import Broken, Cut, has_fragments
from mact_cli.images.read.video.demuxing import Demuxer, KeyFrame
from mact_cli.images.read.video.order import MOST_REORDERED, FrameOrder, Lost
from mact_cli.images.read.video.pixel_formats import pixel_format
from mact_cli.images.read.video.stream_facts import StreamFacts
from mact_cli.options import opt

_LONGEST_MEMORY = 300  # frames after a key frame that may still mention those before it
# In these, a sound packet may give no frame. So they are counted and sought by decoding.
_IRREGULAR_CODECS = ("mpeg4", "theora", "vc1", "vp8", "wmv3")


class FFmpegClip:
    def __init__(self, input_file: InputFile, options: ReadOptions) -> None:
        self._file = input_file
        self.notices: list[str] = []
        limit = options.max_pixels or MAX_DECODED_PIXELS
        self._most_pixels = min(
            FFMPEG_PADDING * (limit + FFMPEG_PADDING), MAX_DECODED_PIXELS * 2 - 1
        )
        with closing(self._open()) as demuxer:
            stream, container = demuxer.stream, demuxer.container
            codec = stream.codec_context
            if codec.height and codec.width:
                check_size(codec.height, codec.width, options, whole=True)
            self._facts = StreamFacts(demuxer.av, container, stream)
            self._rate, self._tick = stream.guessed_rate or stream.average_rate, stream.time_base
            seconds = (container.duration or 0) / demuxer.av.time_base
            self.likely_count = stream.frames or round(seconds * (self._rate or 0))
            self._has_index = demuxer.name == "mov" and not has_fragments(input_file)
            self._is_timed = demuxer.is_timed
            if len(demuxer.videos) > 1:
                self.notices.append(
                    f"it holds {len(demuxer.videos)} videos; only stream {stream.index} is read"
                )
            self._see_start(demuxer)
        self.is_quick_to_count = self._has_index and self._is_regular

    def frames(self, first: int, after: int | None) -> Generator[Frame, None, None]:
        if first < self._first_key.before:
            raise Refusal(
                f"frame {first} cannot be decoded, since no key frame comes before it; start at "
                f"the first one with {opt.PAGES(f'{self._first_key.before}:')}"
            )
        refusal = None
        # A key frame may turn out to follow the one that is wanted, or to need those before it.
        for key in self._keys_before(first):
            with closing(self._from_key(key, first, after)) as frames:
                try:
                    for frame in frames:
                        if frame.number != first:
                            break
                        yield frame
                        first, refusal = first + 1, None
                    else:
                        return
                except Refusal as error:
                    refusal = refusal or error
                    if key == self._first_key or first > key.before + _LONGEST_MEMORY:
                        raise refusal from None

    def count(self, most: int | None) -> int:
        if not self._is_regular:
            first = self._first_key.before
            return first + sum(1 for _ in self.frames(first, most))
        with closing(self._open()) as demuxer:
            shown, number = self._shown_packets(demuxer), -self._unshown
            try:
                while number != most and next(shown, None) is not None:
                    number += 1
            except (Cut, Broken) as fault:
                raise _refusal(fault, max(0, number)) from None
        return number

    def _open(self) -> Demuxer:
        return Demuxer(self._file, self._most_pixels)

    def _decoder(self, demuxer: Demuxer) -> Any:
        decoder = demuxer.stream.codec_context
        # On several threads, FFmpeg's decoders report damage late or not at all.
        decoder.thread_count = 1
        decoder.options = {
            "err_detect": "crccheck+explode",
            "flags": "+unaligned",  # or it would leave a margin that the stream crops
            "max_pixels": str(self._most_pixels),
        }
        return decoder

    def _see_start(self, demuxer: Demuxer) -> None:
        """Finds the first key frame, and the first frame that it gives."""
        decoder, packets, before = self._decoder(demuxer), demuxer.packets(), 0
        try:
            for index, packet in enumerate(packets):
                if packet.is_keyframe:
                    self._first_key = KeyFrame(before, index)
                    break
                before += not packet.is_discard
            else:
                cause = "it has no key frame" if before else "it holds no frames of its own"
                raise Refusal(f"{cause}; export it again, as a file that holds all its media")
        except (Cut, Broken) as fault:
            raise _refusal(fault, before) from None
        leading, packets = _with_leading(chain([packet], packets))
        try:
            opening = next(chain.from_iterable(map(decoder.decode, _until_fault(packets))), None)
        except demuxer.av.FFmpegError as error:
            opening = next(iter(_flushed(demuxer.av, decoder)), None)
            if opening is None:
                raise undecodable(before, error.strerror) from None
        if opening is None:
            raise undecodable(before, "the decoder gives nothing for it")
        self._facts.see_first(opening)
        # Each field of an interlaced frame may have a packet.
        has_fields = opening.interlaced_frame and decoder.name == "h264"
        self._is_regular = decoder.codec.canonical_name not in _IRREGULAR_CODECS and not has_fields
        self._first_stamp = opening.pts
        # A clip that was cut from another may start with frames that refer to what was cut away.
        self._unshown = sum(stamp < (opening.pts or 0) for stamp in leading)
        if self._unshown:
            self.notices.append(
                f"it was cut from a longer clip, which {self._unshown} of its first frames would "
                "need; as in players, they are not counted"
            )

    def _shown_packets(self, demuxer: Demuxer) -> Iterator[Any]:
        if not self._has_index:
            yield from (packet for packet in demuxer.packets() if not packet.is_discard)
            return
        for entry in demuxer.stream.index_entries:
            if entry.pos + entry.size > self._file.size:
                raise Cut
            if entry.size and not entry.is_discard:
                yield entry

    def _keys_before(self, number: int) -> list[KeyFrame]:
        """The two nearest, and the clip's first. Without an index, it reads but does not decode."""
        keys, before = deque[KeyFrame](maxlen=2), -self._unshown
        if number > self._first_key.before and self._is_regular:
            with closing(self._open()) as demuxer:
                listed = demuxer.stream.index_entries if self._has_index else demuxer.packets()
                try:
                    for index, each in enumerate(listed):
                        # Without its stamp, nothing shows whether a packet gives a frame.
                        if before > number or not (self._has_index or each.pts is not None):
                            break
                        if each.is_keyframe and index > self._first_key.order:
                            where = (each.pos, each.timestamp) if self._has_index else (None, None)
                            keys.append(KeyFrame(before, index, *where))
                        before += bool(each.size) and not each.is_discard
                except (Cut, Broken):
                    pass  # decoding gets there too, and knows the frame
        return [*reversed(keys), self._first_key]

    def _from_key(
        self, key: KeyFrame, first: int, after: int | None
    ) -> Generator[Frame, None, None]:
        number = key.before
        with closing(self._open()) as demuxer:
            try:
                leading, packets = _with_leading(demuxer.packets(key))
                is_start = key == self._first_key
                if is_start:
                    unwanted = {stamp for stamp in leading if stamp < (self._first_stamp or 0)}
                else:
                    unwanted, number = set(leading), number + len(leading)
                decoded = self._decoded(demuxer, packets, unwanted)
                if not is_start:
                    # With no true time stamps, only the next frame shows whether any was lost.
                    decoded = chain(list(islice(decoded, 2)), decoded)
                for stamp, frame in decoded:
                    if number >= first:
                        planes = pixel_format(frame.format.name).planes(frame)
                        time, facts = self._time(number, stamp), self._facts.of(frame)
                        yield Frame(number, time, planes, facts, frame.interlaced_frame)
                    number += 1
                    if number == after:
                        return
            except (Cut, Broken, Lost) as fault:
                raise _refusal(fault, number) from None

    def _decoded(
        self, demuxer: Demuxer, packets: Iterator[Any], unwanted: set[int]
    ) -> Iterator[tuple[int | None, Any]]:
        """Each frame with its time stamp. The `unwanted` stamps are decoded, but may fail."""
        av, decoder, order = demuxer.av, self._decoder(demuxer), FrameOrder(self._is_regular)

        def wanted(frames: list[Any]) -> list[Any]:
            return [each for each in frames if each.pts not in unwanted]

        try:
            for packet in _with_checksums(packets) if decoder.name == "ffv1" else packets:
                if not (packet.is_discard or packet.pts in unwanted):
                    order.expect(packet.pts)
                try:
                    frames = decoder.decode(packet)
                except av.FFmpegError as error:
                    if packet.pts in unwanted:
                        continue
                    order.expect(packet.pts)
                    unwanted.add(packet.pts)  # the decoder may paint over it
                    raise Lost(error.strerror) from None
                yield from order.passed(wanted(frames))
        except (Cut, Broken, Lost):
            # The decoder may hold sound frames, but only their stamps can show that they are next.
            if demuxer.has_true_stamps and order.is_trusted:
                yield from order.passed(order.next(wanted(_flushed(av, decoder))))
            raise
        yield from order.passed(wanted(_flushed(av, decoder)))
        order.finish()

    def _time(self, number: int, stamp: int | None) -> float | None:
        if self._is_timed and stamp is not None and self._first_stamp is not None:
            return float((stamp - self._first_stamp) * self._tick)
        return float(number / self._rate) if self._rate else None


def _with_leading(packets: Iterator[Any]) -> tuple[list[int], Iterator[Any]]:
    """The stamps of the frames that follow a key frame but are shown before it; and the packets."""
    seen: list[Any] = []
    try:
        for packet in packets:
            seen.append(packet)
            stamps = seen[0].pts, packet.pts
            if None in stamps or stamps[1] > stamps[0] or len(seen) > 2 * MOST_REORDERED:
                break
    except (Cut, Broken) as fault:
        packets = _raising(fault)
    shown = (each.pts for each in seen[1:] if not each.is_discard and each.pts is not None)
    return [stamp for stamp in shown if stamp < (seen[0].pts or 0)], chain(seen, packets)


def _with_checksums(packets: Iterator[Any]) -> Iterator[Any]:
    """FFV1's decoder only logs a wrong checksum. Where there are any, a packet's CRC is 0."""
    has_checksums, mirrored = False, bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
    for packet in packets:
        # zlib takes each byte's bits in the other order, and inverts the start and the result.
        is_sound = zlib.crc32(bytes(packet).translate(mirrored), 2**32 - 1) == 2**32 - 1
        if has_checksums and not is_sound:
            raise Lost("its checksum is wrong")
        has_checksums |= is_sound
        yield packet


def _raising(fault: Exception) -> Iterator[Any]:
    yield from ()
    raise fault


def _until_fault(packets: Iterator[Any]) -> Iterator[Any]:
    """And then None, which makes a decoder give up the frames that it holds."""
    try:
        yield from packets
    except (Cut, Broken) as fault:
        yield None
        raise _refusal(fault, 0) from None
    yield None


def _flushed(av: Any, decoder: Any) -> list[Any]:
    try:
        return list(decoder.decode(None))
    except av.FFmpegError:
        return []  # they are still awaited


def _refusal(fault: Exception, number: int) -> Refusal:
    if isinstance(fault, Cut):
        return cut_short(number)
    return undecodable(number, str(fault) or "the container is damaged there")
