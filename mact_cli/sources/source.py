"""An open input, whether it is a file, a video, an array or a picture."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from mact_cli.engine.conversion import DEFAULT, ColorSpec, Method
from mact_cli.errors import MactError, about
from mact_cli.images import STDIN, Annotations, Record, is_video, open_image, read_annotations
from mact_cli.images.formats.table import FORMATS
from mact_cli.images.read.choosing import MAX_DECODED_PIXELS
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.color_lists.recognising import names_colors
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.views import View

if TYPE_CHECKING:
    from mact_cli.images.read.video.reader import Video
    from mact_cli.sources.frames import Frames


class Source(NamedTuple):
    """A video's length may be unknown. So what can work in one pass uses `in_order`, and of
    `pages` only the first. Any other use of `pages` works too, but must count the frames."""

    path: str | None  # None for what is in memory
    pages: Sequence[SourcePage]
    annotations: Callable[[Any], Annotations] = lambda keep: Annotations()
    format: str | None = None
    record: Record | None = None
    held_bytes: int = 0  # about how much memory its reader holds
    reader_notices: list[str] = []  # noqa: RUF012
    names: list[str] | None = None  # of its pixels, if it is a colour or a list

    @property
    def title(self) -> str:
        return self.path or "the array"

    @property
    def pixel_count(self) -> int:
        return sum(page.info.height * page.info.width for page in self.pages)

    @property
    def is_video(self) -> bool:
        return self.frames is not None

    @property
    def frames(self) -> "Frames | None":
        """Its pages, if they are those of a video."""
        return None if isinstance(self.pages, list) else cast("Frames", self.pages)

    @property
    def known_count(self) -> int | None:
        """That of its pages, unless finding it would take a pass through a video."""
        return (
            None
            if self.frames is not None and not self.frames.video.is_quick_to_count
            else len(self.pages)
        )

    @property
    def has_one_page(self) -> bool:
        """Without a pass through a video, of which only a --pages for one frame makes sure."""
        is_one_chosen = self.frames is not None and self.frames.video.is_one_chosen
        return is_one_chosen or self.known_count == 1

    @property
    def likely_pixels(self) -> int:
        """For a progress bar. It is 0 if nothing tells how long a video is."""
        if self.frames is None:
            return self.pixel_count
        return self.frames.video.likely_count * self.pages[0].info.height * self.pages[0].info.width

    @property
    def sized_pages(self) -> Sequence[SourcePage]:
        """Pages that between them have every size."""
        return self.pages if self.frames is None else [self.pages[0]]

    def in_order(self) -> Iterator[SourcePage]:
        """A video's frame is in memory for as long as its page is held."""
        return iter(self.pages) if self.frames is None else self.frames.in_order()

    def check_fits_in_memory(self, request: Request) -> None:
        """Before all pages are read at once. A small file can hold an hour of frames."""
        limit = request.max_pixels or MAX_DECODED_PIXELS
        if self.is_video and self.pixel_count > limit:
            raise MactError(
                f"{self.title}: its {len(self.pages):,} frames together pass the limit of {limit} "
                f"pixels; use mact.pages, choose some with {opt.PAGES}, or raise {opt.MAX_PIXELS}"
            )

    def to(self, target: ColorSpec, method: Method = DEFAULT, **storage: Any) -> list[View]:
        """A view of each page. `storage` has fields of `Conversion`, such as `out_dtype`."""
        with about(self.path):
            return [View.of(page, target, method, **storage) for page in self.pages]

    def notices(self, is_read: bool = True) -> list[str]:
        """Some can be given only when all its pixels have been read."""
        pages = self.pages if self.frames is None else self.frames.seen
        found = [*self.reader_notices, *(each for page in pages for each in page.notices())]
        if is_read:
            found += fewer_bits_notices(pages)
        return list(dict.fromkeys(found))

    def titled_notices(self) -> list[str]:
        return [f"{self.title}: {notice}" for notice in self.notices()]


def fewer_bits_notices(pages: Sequence[SourcePage]) -> list[str]:
    """Once all are read. One page that uses the whole range shows that the others are just dark."""
    found = [page.scale.fewer_bits[1] for page in pages if page.scale.fewer_bits]
    return found if len(found) == len(pages) else []


def with_reference_measured(request: Request) -> Request:
    """So that a run of many inputs measures the reference of --match only once."""
    if request.match is None:
        return request
    from mact_cli.sources.matching import with_reference

    return with_reference(request)


@contextmanager
def open_source(given: Any, request: Request) -> Iterator[Source]:
    """`given` is a path, a typed colour, an array, a picture or a Pillow image."""
    if request.match is not None:
        from mact_cli.sources.matching import with_match

        request = with_match(request, given)
    if not isinstance(given, str):
        from mact_cli.sources.array_source import array_source

        if request.matrix or request.range:
            row = opt.MATRIX if request.matrix else opt.RANGE
            raise MactError(f"{row} is for a video, and not for an array; leave it out")
        yield array_source(given, request)
        return
    if names_colors(given):
        from mact_cli.sources.color_lists.as_source import open_colors

        yield open_colors(given, request)
        return
    reading = request.reading
    if request.videos and not is_video(given):  # these are meant for a folder's videos
        reading = reading._replace(matrix=None, range=None)
    with open_image(given, reading) as image:
        first, after = request.pages or (0, None)
        pages: Sequence[SourcePage]
        if FORMATS[image.format].is_video:
            from mact_cli.sources.frames import Frames

            pages = Frames(given, cast("Video", image), request)
        else:
            pages = [
                SourcePage(given, number, page, request, image.record)
                for number, page in enumerate(image.pages, first)
            ]
            if after and first + len(pages) < after:
                image.notices.append(
                    f"it ends at page {pages[-1].number}, before the end of {opt.PAGES}"
                )
        yield Source(
            given,
            pages,
            lambda keep: read_annotations(given, "none" if given == STDIN else keep, reading),
            image.format,
            image.record,
            image.held_bytes,
            image.notices,
        )
