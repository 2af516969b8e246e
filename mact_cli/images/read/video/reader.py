"""Opens a video. Its frames come in one pass, or else by number like any other file's pages."""

import os
import threading
import weakref
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from functools import cached_property, partial
from itertools import chain
from typing import Any, cast, overload

import numpy as np

from mact_cli.images.description import Pixels, ReadOptions, Region
from mact_cli.images.failures import Refusal, damaged, reading, unsupported
from mact_cli.images.read.animation import Animation
from mact_cli.images.read.choosing import check_level, check_size
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.rasters import Shape
from mact_cli.images.read.signatures import STDIN
from mact_cli.images.read.video.ahead import ahead
from mact_cli.images.read.video.assumptions import settled
from mact_cli.images.read.video.clip import Clip, Frame, FrameFacts, undecodable
from mact_cli.images.read.video.y4m import Y4mClip, standard_input
from mact_cli.images.read.video_planes import video_page
from mact_cli.options import opt

_FRAMES_HELD = 24  # about: those that a decoder refers to, those ahead, and those being worked on


def open_y4m(input_file: InputFile, options: ReadOptions) -> Image:
    return Video(input_file, "y4m", Y4mClip(input_file, options), options)


def open_video(input_file: InputFile, options: ReadOptions) -> Image:
    from mact_cli.images.read.video.ffmpeg import FFmpegClip

    return Video(input_file, "video", FFmpegClip(input_file, options), options)


class _NoFile:
    """A page and an image want only a name of their file, and to close it."""

    path = STDIN

    def close(self) -> None:
        pass


def open_stdin(options: ReadOptions) -> Image:
    clip = Y4mClip(standard_input(), options)
    return Video(cast(InputFile, _NoFile()), "y4m", clip, options)


class Video(Image):
    """`in_order` passes through the chosen frames once. Of `pages` the first costs nothing, but
    any other use counts the frames, and copies those of a pipe to a temporary file."""

    def __init__(
        self, input_file: InputFile, format: str, clip: Clip, options: ReadOptions
    ) -> None:
        super().__init__(input_file, format, _Pages(self), notices=clip.notices)
        self._clip, self._options, self._is_pipe = clip, options, isinstance(input_file, _NoFile)
        self._start, self._after = options.pages or (0, None)
        self._passes = weakref.WeakSet[Generator[Frame, None, None]]()
        self._counting = threading.Lock()
        frames = clip.frames(self._start, self._after)
        self._passes.add(frames)
        try:
            self._first = first = next(frames, None) or self._refuse_start()
            self._rest: Generator[Frame, None, None] | None = frames  # for the first pass
            check_size(*first.facts[:2], options, whole=True)
            self.settled, self._crop = settled(first.facts, options), _shown(first.facts)
            self._check(first)
            self.first_page = self._page(lambda: first.planes)
            check_level(options.level, [self.first_page.whole_size])
        except BaseException:
            frames.close()
            raise
        self.decodes_ahead = True
        if options.matrix and (first.facts.is_rgb or not first.facts.shares):
            self.notices.append(f"{opt.MATRIX} has no effect on RGB or grey video")

    @property
    def first_time(self) -> float | None:
        return self._first.time

    @property
    def held_bytes(self) -> int:
        return _FRAMES_HELD * sum(plane.nbytes for plane in self._first.planes)

    @property
    def likely_count(self) -> int:
        """Of the chosen frames. It is 0 if nothing tells."""
        ends = filter(None, (self._clip.likely_count, self._after))
        return max(0, min(ends, default=0) - self._start)

    @property
    def is_one_chosen(self) -> bool:
        return self._after == self._start + 1

    @property
    def is_quick_to_count(self) -> bool:
        return self._clip.is_quick_to_count

    @cached_property
    def count(self) -> int:
        """Of the chosen frames."""
        with self._counting, reading(self._input_file.path):
            if self._is_pipe:
                self._keep_pipe()
            end = self._clip.count(self._after)
        self._note_end(end)
        return end - self._start

    def in_order(self) -> Iterator[tuple[int, float | None, Page]]:
        """Each frame's number, its time in seconds, and its page, which holds its pixels."""
        with closing(self._pass()) as frames:
            for frame in frames:
                yield frame.number, frame.time, self._page(partial(list, frame.planes))

    def by_number(self) -> list[Page]:
        """A page for each frame. They are quickest if they are read in order."""
        count, facts = self.count, self._first.facts

        def play() -> Iterator[list[Pixels]]:
            frames = self._pass()
            for frame in frames:
                is_last = frame.number == self._start + count - 1
                if is_last and next(frames, None):
                    break
                yield frame.planes
            raise damaged(f"it does not hold the {count} frames that it lists")

        shape = Shape(*facts[:2], len(self._first.planes), self._first.planes[0].dtype)
        animation = Animation(play, count, shape)
        return [self._page(partial(animation.frame, index)) for index in range(count)]

    def close(self) -> None:
        # After Ctrl-C, a thread that is about to stop may still be inside one.
        for each in list(self._passes):
            if not each.gi_running:  # type: ignore[attr-defined]
                each.close()
        self.side_files.close()
        self._input_file.close()

    def _pass(self) -> Generator[Frame, None, None]:
        rest, self._rest = self._rest, None
        if rest is None and self._is_pipe:
            raise RuntimeError("a pipe was read twice")
        if rest is not None:
            self._passes.discard(rest)
        frames = self._checked(rest or self._clip.frames(self._start, self._after), bool(rest))
        frames = ahead(frames) if self.decodes_ahead else frames
        self._passes.add(frames)
        return frames

    def _checked(
        self, frames: Generator[Frame, None, None], follows_first: bool
    ) -> Generator[Frame, None, None]:
        end, remaining = self._start, chain([self._first] * follows_first, frames)
        with closing(frames):
            while True:
                with reading(self._input_file.path):
                    if (frame := next(remaining, None)) is None:
                        break
                    self._check(frame)
                end = frame.number + 1
                yield frame
        self._note_end(end)

    def _check(self, frame: Frame) -> None:
        facts, first, number = frame.facts, self._first.facts, frame.number
        if facts != first:
            sizes = f"size, from {first.width}×{first.height} to {facts.width}×{facts.height},"
            raise Refusal(
                f"it changes its {'encoding' if facts[:2] == first[:2] else sizes} at frame "
                f"{number}; read each part by itself, as with {opt.PAGES(f'{number}:')}"
            )
        if frame.is_interlaced and facts.shares and facts.shares[0] > 1:
            raise unsupported(
                f"interlaced 4:2:0 (at frame {number})",
                "deinterlace it first, as with ffmpeg's -vf bwdif",
            )
        notice = "it is interlaced, and each frame holds both of its fields"
        if frame.is_interlaced and notice not in self.notices:
            self.notices.append(notice)
        # No bound is proved for larger codes.
        if facts.bits % 8 and max(np.max(plane) for plane in frame.planes) >> facts.bits:
            raise undecodable(number, f"it has samples of more than its {facts.bits} bits")

    def _note_end(self, end: int) -> None:
        if self._after and end < self._after:
            self.notices.append(f"it ends at page {end - 1}, before the end of {opt.PAGES}")

    def _refuse_start(self) -> Frame:
        if not self._start:
            raise Refusal("it holds no frames; export it again")
        last = None if self._is_pipe else self._clip.count(self._start) - 1
        remedy = f"give a smaller {opt.PAGES}" if last is None or last < 0 else f"give 0…{last}"
        raise Refusal(f"it has no page {self._start}; {remedy}")

    def _keep_pipe(self) -> None:
        from tempfile import TemporaryDirectory

        assert isinstance(self._clip, Y4mClip)
        try:
            path = os.path.join(self.side_files.enter_context(TemporaryDirectory()), "stdin.y4m")
            self.side_files.callback(self._clip.kept(self._pass(), self._start, path).close)
        except OSError as error:
            raise Refusal(
                f"its frames cannot be kept in a temporary file ({error.strerror}); "
                "set TMPDIR to a folder with room, or save them as a .y4m"
            ) from None
        self._is_pipe = False

    def _page(self, planes: Callable[[], list[Pixels]]) -> Page:
        facts, (cicp, siting, tags, *_) = self._first.facts, self.settled
        stored = StoredPage(
            "rgb",
            facts.bits,
            ("alpha",) * facts.has_alpha,
            certain=True,
            tags=tags,
            orientation=facts.orientation,
        )
        raster, stored = video_page(planes, self._crop, stored, facts.shares, siting, cicp)
        page = Page(self._input_file, raster, stored, self._options)
        page.info = page.info._replace(peak=facts.peak)
        return page


class _Pages(Sequence[Page]):
    def __init__(self, video: Video) -> None:
        self._video = weakref.proxy(video)

    @cached_property
    def _all(self) -> list[Page]:
        pages: list[Page] = self._video.by_number()
        return pages

    def __len__(self) -> int:
        count: int = self._video.count
        return count

    @overload
    def __getitem__(self, index: int) -> Page: ...
    @overload
    def __getitem__(self, index: slice) -> list[Page]: ...
    def __getitem__(self, index: Any) -> Any:
        return self._video.first_page if index == 0 else self._all[index]


def _shown(facts: FrameFacts) -> Region:
    left, right, top, bottom = facts.margins
    crop = Region(top, left, facts.height - top - bottom, facts.width - left - right)
    return crop if min(crop[2:]) > 0 else Region(0, 0, facts.height, facts.width)
