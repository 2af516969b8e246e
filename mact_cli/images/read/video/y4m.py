"""Reads YUV4MPEG2: a line of fields, and then for each frame a line and its raw planes."""

import io
import re
import sys
from collections.abc import Generator, Iterable
from itertools import count

import numpy as np

from mact_cli.images.description import Pixels, ReadOptions
from mact_cli.images.failures import Refusal, damaged, unsupported
from mact_cli.images.read.choosing import check_size
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.video.clip import Cursor, Frame, FrameFacts, cut_short, undecodable

_LONGEST_LINE = 1024
_PLAIN_MARK = b"FRAME\n"
_LAYOUT = re.compile(r"(mono|4(?:11|20|22|44))(?:p?(9|1[0-6])|(jpeg|mpeg2|paldv)|(alpha))?")
_SHARES = {"mono": None, "411": (1, 4), "420": (2, 2), "422": (1, 2), "444": (1, 1)}
_SITINGS = {"420": "center", "420jpeg": "center", "420mpeg2": "left", "420paldv": "topleft"}


def standard_input() -> io.RawIOBase:
    """With no buffer, since a thread that waits on Python's would stop the process from ending."""
    if sys.stdin is None or sys.stdin.isatty():
        raise Refusal("this stands for stdin, and nothing is piped in; pipe in y4m, or name a file")
    return open(sys.stdin.fileno(), "rb", buffering=0, closefd=False)


class Y4mClip:
    """A file, or a pipe. A pipe gives one pass, and cannot be counted until it is `kept`."""

    def __init__(self, source: InputFile | io.RawIOBase, options: ReadOptions) -> None:
        self.notices: list[str] = []
        self._source, self._first_kept = source, 0
        self._header = self._stream().readline(_LONGEST_LINE)
        self._facts, self._period, self._is_interlaced = _parsed(self._header)
        height, width, bits, shares = self._facts[:4]
        check_size(height, width, options, whole=True)
        chroma = [(-(-height // shares[0]), -(-width // shares[1]))] * 2 if shares else []
        self._sizes = [(height, width), *chroma, *[(height, width)] * self._facts.has_alpha]
        self._dtype = np.dtype("u1" if bits == 8 else "<u2")
        self._frame_bytes = self._dtype.itemsize * sum(a * b for a, b in self._sizes)
        size = source.size - len(self._header) if isinstance(source, InputFile) else 0
        self.likely_count = size // (len(_PLAIN_MARK) + self._frame_bytes)

    @property
    def is_quick_to_count(self) -> bool:
        return isinstance(self._source, InputFile)

    def frames(self, first: int, after: int | None) -> Generator[Frame, None, None]:
        stream = self._at_first_frame()
        for number in count(self._first_kept):
            if number == after or not self._has_frame(stream, number):
                return
            if number < first:
                self._skip(stream, number)
                continue
            time = self._period and number * self._period[0] / self._period[1]
            yield Frame(
                number, time, self._planes(stream, number), self._facts, self._is_interlaced
            )

    def count(self, most: int | None) -> int:
        stream, number = self._at_first_frame(), self._first_kept
        while number != most and self._has_frame(stream, number):
            self._skip(stream, number)
            number += 1
        return number

    def kept(self, frames: Iterable[Frame], first: int, path: str) -> InputFile:
        """Writes a pipe's frames to a file, which takes its place. The caller closes that."""
        with open(path, "wb") as file:
            file.write(self._header)
            for frame in frames:
                file.writelines([_PLAIN_MARK, *(plane.data for plane in frame.planes)])
        self._source, self._first_kept = InputFile(path), first
        return self._source

    def _stream(self) -> io.RawIOBase:
        return Cursor(self._source) if isinstance(self._source, InputFile) else self._source

    def _at_first_frame(self) -> io.RawIOBase:
        stream = self._stream()
        if isinstance(stream, Cursor):
            stream.seek(len(self._header))
        return stream

    def _has_frame(self, stream: io.RawIOBase, number: int) -> bool:
        """Reads the frame's line."""
        line = bytearray(len(_PLAIN_MARK))
        del line[_fill(stream, memoryview(line)) :]
        if line == b"FRAME ":
            line += stream.readline(_LONGEST_LINE)
        if not line or re.fullmatch(rb"FRAME( .*)?\n", line):
            return bool(line)
        if _PLAIN_MARK.startswith(line[:5]) and not stream.read(1):
            raise cut_short(number)
        raise undecodable(number, "it does not start where the header's size puts it")

    def _skip(self, stream: io.RawIOBase, number: int) -> None:
        if not isinstance(self._source, InputFile):
            self._planes(stream, number)
        elif stream.seek(self._frame_bytes, io.SEEK_CUR) > self._source.size:
            raise cut_short(number)

    def _planes(self, stream: io.RawIOBase, number: int) -> list[Pixels]:
        data = np.empty(self._frame_bytes, np.uint8)
        if _fill(stream, data.data) < len(data):
            raise cut_short(number)
        codes, planes = data.view(self._dtype), []
        for height, width in self._sizes:
            planes.append(codes[: height * width].reshape(height, width))
            codes = codes[height * width :]
        return planes


def _fill(stream: io.RawIOBase, buffer: memoryview) -> int:
    """Returns how much it read, which is less only at the end."""
    done = 0
    while done < len(buffer) and (more := stream.readinto(buffer[done:])):
        done += more
    return done


def _parsed(header: bytes) -> tuple[FrameFacts, tuple[int, int] | None, bool]:
    """The facts, a frame's seconds as a fraction, and whether it may be interlaced."""
    if not header.startswith(b"YUV4MPEG2 "):
        cause = "it is not y4m" if header else "it is empty"
        raise Refusal(f"{cause}; pipe in y4m, which ffmpeg calls yuv4mpegpipe")
    words = header.decode("latin-1").split()[1:]
    fields = {word[0]: word[1:] for word in words}
    sides = [fields.get(key, "") for key in "HW"]
    if not header.endswith(b"\n") or not all(re.fullmatch("[0-9]{1,20}", each) for each in sides):
        raise damaged("its header gives no size")
    # Old programs give the layout only in an extension.
    extended = next((word[7:].lower() for word in words if word.startswith("XYSCSS=")), "420jpeg")
    name = fields.get("C", extended)
    if not (layout := _LAYOUT.fullmatch(name)):
        raise unsupported(f"the layout C{name[:20]}", "save it as 4:2:0, 4:2:2 or 4:4:4")
    ranges = {"XCOLORRANGE=FULL": True, "XCOLORRANGE=LIMITED": False}
    facts = FrameFacts(
        int(sides[0]),
        int(sides[1]),
        int(layout[2] or 8),
        _SHARES[layout[1]],
        has_alpha=bool(layout[4]),
        siting=_SITINGS.get(name),
        is_full=next((ranges[word] for word in words if word in ranges), None),
    )
    rate = re.fullmatch("([1-9][0-9]{0,18}):([1-9][0-9]{0,18})", fields.get("F", ""))
    period = (int(rate[2]), int(rate[1])) if rate else None
    return facts, period, fields.get("I") in ("t", "b", "m")
