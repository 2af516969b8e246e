"""An open input, whether it is a file, an array or a picture."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from mact_cli.engine.conversion import DEFAULT, ColorSpec, Method
from mact_cli.errors import about
from mact_cli.images import Annotations, Record, open_image, read_annotations
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.views import View


class Source(NamedTuple):
    path: str | None  # None for what is in memory
    pages: list[SourcePage]
    annotations: Callable[[Any], Annotations] = lambda keep: Annotations()
    format: str | None = None
    record: Record | None = None
    held_bytes: int = 0  # about how much memory its reader holds
    reader_notices: list[str] = []  # noqa: RUF012

    @property
    def title(self) -> str:
        return self.path or "the array"

    @property
    def pixel_count(self) -> int:
        return sum(page.info.height * page.info.width for page in self.pages)

    def to(self, target: ColorSpec, method: Method = DEFAULT, **storage: Any) -> list[View]:
        """A view of each page. `storage` has fields of `Conversion`, such as `out_dtype`."""
        with about(self.path):
            return [View.of(page, target, method, **storage) for page in self.pages]

    def notices(self, is_read: bool = True) -> list[str]:
        """Some can be given only when all its pixels have been read."""
        found = [*self.reader_notices, *(each for page in self.pages for each in page.notices())]
        if is_read and all(page.fewer_bits for page in self.pages):
            found += [page.fewer_bits[1] for page in self.pages if page.fewer_bits]
        return list(dict.fromkeys(found))

    def titled_notices(self) -> list[str]:
        return [f"{self.title}: {notice}" for notice in self.notices()]


@contextmanager
def open_source(given: Any, request: Request) -> Iterator[Source]:
    """`given` is a path, an array, a picture or a Pillow image."""
    if not isinstance(given, str):
        from mact_cli.sources.array_source import array_source

        yield array_source(given, request)
        return
    reading = request.reading
    with open_image(given, reading) as image:
        first, after = request.pages or (0, None)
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
            lambda keep: read_annotations(given, keep, reading),
            image.format,
            image.record,
            image.held_bytes,
            image.notices,
        )
