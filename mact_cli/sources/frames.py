"""A video's frames as the pages of a source."""

import weakref
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any, overload

from mact_cli.color.rgb import NAMED_SPACES, MatrixSpace
from mact_cli.images import Page
from mact_cli.images.read.video.assumptions import in_words
from mact_cli.images.read.video.reader import Video
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.pages import SourcePage


class Frames(Sequence[SourcePage]):
    """All have the size and the meaning of the first, which is at hand. `in_order` passes through
    them in fixed memory. Any other use counts them first, and keeps a small object for each."""

    def __init__(self, path: str, video: Video, request: Request) -> None:
        self.video, self._path, self._request = video, path, request
        video.decodes_ahead = request.thread_count > 1
        settled, self._start = video.settled, (request.pages or (0,))[0]
        self._reason = in_words(settled.space_reasons * (not request.rgb) + settled.sample_reasons)
        self._first = self._page(self._start, video.first_time, video.first_page)
        # The pages that have notices to give. A frame stands for all that give the same.
        self._witnesses: dict[object, SourcePage] = {}
        is_wide = isinstance(request.rgb, MatrixSpace) and (
            request.rgb.rows == NAMED_SPACES["bt2020"].rows
        )
        if is_wide and settled.is_matrix_assumed:
            video.notices.append(
                f"its matrix is assumed from its size; video in {request.rgb.name} usually needs "
                f"{opt.MATRIX('bt2020')}"
            )

    def in_order(self) -> Iterator[SourcePage]:
        for each in self.video.in_order():
            page = self._page(*each)
            # A strong reference would keep the frame until the garbage collector ran.
            page.release = partial(self._release, weakref.ref(page), page.release)
            yield page

    @property
    def seen(self) -> list[SourcePage]:
        """Pages that between them give the notices of all that have been read."""
        return [*self._witnesses.values(), *vars(self).get("_all", ())] or [self._first]

    def __len__(self) -> int:
        return self.video.count

    @overload
    def __getitem__(self, index: int) -> SourcePage: ...
    @overload
    def __getitem__(self, index: slice) -> list[SourcePage]: ...
    def __getitem__(self, index: Any) -> Any:
        return self._first if index == 0 else self._all[index]

    @cached_property
    def _all(self) -> list[SourcePage]:
        later = enumerate(self.video.pages[1:], self._start + 1)
        return [self._first, *(self._page(number, None, page) for number, page in later)]

    def _release(self, of_page: "weakref.ref[SourcePage]", release: Callable[[], None]) -> None:
        """Only now has the page been read, and are its notices known."""
        if page := of_page():
            self._witnesses[(*page.notices(), page.scale.fewer_bits)] = page
        release()

    def _page(self, number: int, time: float | None, stored: Page) -> SourcePage:
        page = SourcePage(self._path, number, stored, self._request)
        # What follows the first reason tells of a look or a tone map.
        first, *later = page.meaning.reason.split("; ")
        reason = "; ".join([*[first] * bool(self._request.rgb), self._reason, *later])
        page.time, page.meaning = time, page.meaning._replace(reason=reason)
        return page
