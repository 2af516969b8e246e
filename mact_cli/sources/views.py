"""The one loop that reads pages region by region, and converts them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mact_cli.engine.conversion import DEFAULT, ColorSpec, Method
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.threads import ordered_map
from mact_cli.images import PageInfo, Pixels, Region, fill_pixels
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.scratch import Scratch

ONE_THREAD_PIXELS = 1 << 18  # so few are done before more threads could start
Result = TypeVar("Result")
_SCRATCH = (Scratch(), Scratch())


class Piece(NamedTuple):
    """A region of a page. Each array has a row for each pixel."""

    samples: Pixels  # as stored; they are valid until this thread reads again
    missing: Pixels | None  # a flag for each pixel, if any is missing data
    values: Pixels  # converted, with any extra channels after the colours
    clipped: int


class View(NamedTuple):
    page: SourcePage
    plan: Plan | None = None  # with none, the values are the samples, with white at 1

    @classmethod
    def of(
        cls, page: SourcePage, target: ColorSpec, method: Method = DEFAULT, **storage: Any
    ) -> "View":
        return cls(page, make_plan(replace(page.conversion(target, method), **storage)))

    @property
    def channels(self) -> int:
        info = self.page.info
        return (self.plan.run.coding.target_colors if self.plan else info.colors) + len(info.extras)

    def convert(
        self, samples: Pixels, missing: Pixels | None = None, slot: int | None = None
    ) -> Piece:
        """With a `slot`, 0 or 1, the values last until this thread uses that slot again."""
        if self.plan is None:
            values = np.divide(samples, self.page.info.full_scale, dtype=np.float32)
            return Piece(samples, missing, values, 0)
        shape, dtype = (len(samples), self.channels), self.plan.conversion.out_dtype
        values = np.empty(shape, dtype) if slot is None else _SCRATCH[slot].array(shape, dtype)
        return Piece(samples, missing, values, self.plan.run(samples, values))


Reader = Callable[[Region], list[Piece]]  # gives a piece for each view


def scan(
    views: Sequence[View],
    consume: Callable[[Region, Reader], Result],
    threads: int = 1,
    advance: Callable[[int], None] = lambda pixels: None,
    beside: Sequence[PageInfo] = (),
    keeps_values: bool = False,
) -> Iterator[Result]:
    """Calls `consume` for each region, on threads, and yields its results in the regions' order.

    `consume` reads its region, a part of it, or nothing. The views' pages are of one size, as are
    those that it reads `beside` them. Unless it `keeps_values`, their memory is used again.
    """
    pages = list(dict.fromkeys(view.page for view in views))

    def read(region: Region) -> list[Piece]:
        stored = {page: page.read(region) for page in pages}
        return [
            view.convert(*stored[view.page], None if keeps_values else slot)
            for slot, view in enumerate(views)
        ]

    def work(region: Region) -> tuple[int, Result]:
        return region.height * region.width, consume(region, read)

    first = pages[0]
    if first.info.height * first.info.width <= ONE_THREAD_PIXELS:
        threads = 1
    regions = first.regions([*(page.info for page in pages[1:]), *beside])
    for pixels, result in ordered_map(work, regions, threads):
        advance(pixels)
        yield result


def read_into(whole: Pixels, view: View, threads: int = 1) -> int:
    """Fills an array with the page, or with its top left. Returns the count of missing pixels."""

    def fill(region: Region, read: Reader) -> int:
        part = whole[region.top :, region.left :][: region.height, : region.width]
        if not part.size:
            return 0
        (piece,) = read(Region(region.top, region.left, *part.shape[:2]))
        if piece.missing is not None and whole.dtype.kind == "f":
            mark_missing(piece.values, piece.missing, view.page.info)
        part[...] = piece.values.reshape(part.shape)
        return 0 if piece.missing is None else int(np.count_nonzero(piece.missing))

    return sum(scan([view], fill, threads))


def sampled(
    views: Sequence[View],
    rows: Pixels,
    columns: Pixels,
    beside: Sequence[PageInfo] = (),
    also: Callable[[Region, tuple[slice, slice], Pixels], None] = lambda *_: None,
) -> tuple[list[Pixels], Pixels]:
    """One page's values where these rows and columns cross, and which of those pixels are hidden.

    Only they are converted. `also` gets each region, its place in the result, and its pixels there.
    """
    page, shape = views[0].page, (len(rows), len(columns))
    dtypes = [view.plan.conversion.out_dtype if view.plan else "f4" for view in views]
    found = [
        np.empty((*shape, view.channels), dtype) for view, dtype in zip(views, dtypes, strict=True)
    ]
    hidden = np.zeros(shape, bool)
    for region in page.regions(beside):
        down = slice(*rows.searchsorted([region.top, region.top + region.height]))
        across = slice(*columns.searchsorted([region.left, region.left + region.width]))
        chosen = (rows[down, None] - region.top) * region.width + (columns[across] - region.left)
        if not chosen.size:
            continue
        samples, missing = page.read(region)
        for whole, view in zip(found, views, strict=True):
            whole[down, across] = view.convert(samples[chosen.ravel()]).values.reshape(
                *chosen.shape, -1
            )
        if (flags := page.hidden(samples, missing)) is not None:
            hidden[down, across] = flags[chosen]
        also(region, (down, across), chosen)
    return found, hidden


def mark_missing(pixels: Pixels, missing: Pixels, page: PageInfo, value: float = np.nan) -> None:
    """Puts `value` in all channels of the missing pixels, but makes their alpha transparent."""
    marked = np.full(pixels.shape[-1], value, pixels.dtype)
    for channel, extra in enumerate(page.extras, len(marked) - len(page.extras)):
        if extra == "alpha":
            marked[channel] = 0
    fill_pixels(pixels, missing, marked)
