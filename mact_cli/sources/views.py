"""The one loop that reads pages region by region, and converts them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mact_cli.color.chroma import Samples, as_rows
from mact_cli.color.samples import AS_STORED
from mact_cli.engine.backends.isa import current_isa
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Method
from mact_cli.engine.plan import Plan, in_doubles, make_plan
from mact_cli.engine.threads import ordered_map
from mact_cli.engine.watch import RangeWatch
from mact_cli.images import PageInfo, Pixels, Region, fill_pixels
from mact_cli.sources.pages import Flagger, SourcePage
from mact_cli.sources.scratch import Scratch

ONE_THREAD_PIXELS = 1 << 18  # so few are done before more threads could start
Result = TypeVar("Result")
_SCRATCH = (Scratch(), Scratch())


class Piece(NamedTuple):
    """A region of a page. Each array has a row for each pixel."""

    samples: Samples  # as stored; they are valid until this thread reads again
    missing: Pixels | None  # a flag for each pixel, if any is missing data
    values: Pixels  # converted, with any extra channels after the colours
    clipped: int


class View(NamedTuple):
    page: SourcePage
    plan: Plan | None = None  # with none, the values are the samples, with white at 1
    watch: RangeWatch | None = None  # of that plan, if its bound is wanted

    @classmethod
    def of(
        cls, page: SourcePage, target: ColorSpec, method: Method = DEFAULT, **storage: Any
    ) -> "View":
        return cls(page, make_plan(replace(page.conversion(target, method), **storage)))

    @classmethod
    def as_stored(cls, page: SourcePage) -> "View":
        """The page in its own space, with no edits. It needs a plan only to decode the samples."""
        info = page.info
        if info.decoding == AS_STORED and info.extras_scale == info.full_scale:
            return cls(page)
        return cls(
            page, in_doubles(replace(page.conversion(page.meaning.spec), edits=()), current_isa())
        )

    @property
    def channels(self) -> int:
        info = self.page.info
        return (self.plan.run.coding.target_colors if self.plan else info.colors) + len(info.extras)

    def convert(
        self, samples: Samples, missing: Pixels | None = None, slot: int | None = None
    ) -> Piece:
        """With a `slot`, 0 or 1, the values last until this thread uses that slot again."""
        if self.plan is None:
            values = np.divide(as_rows(samples), self.page.info.full_scale, dtype=np.float32)
            return Piece(samples, missing, values, 0)
        shape, dtype = self.plan.run.shape_for(samples), self.plan.conversion.out_dtype
        values = np.empty(shape, dtype) if slot is None else _SCRATCH[slot].array(shape, dtype)
        run = self.watch.run if self.watch else self.plan.run
        return Piece(samples, missing, values, run(samples, values))


class Watches(dict[Plan, RangeWatch]):
    """One for each plan. It does not hold the pages, of which a video has too many."""

    def on(self, view: View) -> View:
        if view.plan and view.plan not in self:
            self[view.plan] = RangeWatch(view.plan)
        return view._replace(watch=self[view.plan] if view.plan else None)

    def bound(self) -> tuple[float | None, str | None]:
        """For all that they have seen, with its kind."""
        return _bound_of(list(self.values()))


def watched(views: Sequence[View]) -> list[View]:
    """The same views with new watches, one for each plan."""
    return list(map(Watches().on, views))


def watches_of(views: Sequence[View]) -> list[RangeWatch]:
    return list(dict.fromkeys(view.watch for view in views if view.watch))


def closer_views(views: Sequence[View]) -> list[View] | None:
    """Once all is converted: the views to convert with again, if the values need closer ones."""
    plans = {watch.plan: watch.closer_plan() for watch in watches_of(views)}
    if not any(plans.values()):
        return None
    return watched(
        [view._replace(plan=view.plan and (plans[view.plan] or view.plan)) for view in views]
    )


def bound_of(views: Sequence[View]) -> tuple[float | None, str | None]:
    """For all that the views have converted, with its kind."""
    return _bound_of(watches_of(views))


def _bound_of(watches: Sequence[RangeWatch]) -> tuple[float | None, str | None]:
    bounds = [watch.bound() for watch in watches]
    if None in bounds or not bounds:
        return None, None
    is_measured = any(watch.plan.bound_kind == "measured" for watch in watches)
    return max(filter(None, bounds)), "measured" if is_measured else "proved"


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
    read = partial(_read, views, keeps_values)

    def work(region: Region) -> tuple[int, Result]:
        return region.height * region.width, consume(region, read)

    first = views[0].page
    if first.info.height * first.info.width <= ONE_THREAD_PIXELS:
        threads = 1
    for pixels, result in ordered_map(work, _regions(views, beside), threads):
        advance(pixels)
        yield result


def scan_pages(
    pages: Iterable[Sequence[View]],
    consume: Callable[[Sequence[View], Region, Reader], Result],
    threads: int,
    advance: Callable[[int], None],
) -> Iterator[tuple[Result, Sequence[View] | None]]:
    """Like `scan` for the views of each page in turn, but the threads go on from one to the next.

    A page's last result comes with its views, which are then done with.
    """

    def items() -> Iterator[tuple[Sequence[View], Region, bool]]:
        for views in pages:
            regions = _regions(views, ())
            region = next(regions)
            for following in regions:
                yield views, region, False
                region = following
            yield views, region, True

    def work(item: tuple[Sequence[View], Region, bool]) -> tuple[Any, ...]:
        views, region, is_last = item
        result = consume(views, region, partial(_read, views, False))
        return region.height * region.width, result, views if is_last else None

    for pixels, result, done in ordered_map(work, items(), threads):
        advance(pixels)
        yield result, done


def _regions(views: Sequence[View], beside: Sequence[PageInfo]) -> Iterator[Region]:
    first, *others = dict.fromkeys(view.page for view in views)
    return first.regions([*(page.info for page in others), *beside])


def _read(views: Sequence[View], keeps_values: bool, region: Region) -> list[Piece]:
    stored = {page: page.read(region) for page in dict.fromkeys(view.page for view in views)}
    return [
        view.convert(*stored[view.page], None if keeps_values else slot)
        for slot, view in enumerate(views)
    ]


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
    flags_of: Flagger | None = None,  # in place of the page's `hidden`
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
        stored, missing = page.read(region)
        samples = as_rows(stored)
        for whole, view in zip(found, views, strict=True):
            whole[down, across] = view.convert(samples[chosen.ravel()]).values.reshape(
                *chosen.shape, -1
            )
        if (flags := (flags_of or page.hidden)(samples, missing)) is not None:
            hidden[down, across] = flags[chosen]
        also(region, (down, across), chosen)
    return found, hidden


def mark_missing(
    pixels: Pixels, missing: Pixels, page: PageInfo, zeros: Sequence[float] = ()
) -> None:
    """Makes the missing pixels NaN, or in integers the codes `zeros` and then 0, with alpha 0."""
    marked = np.full(pixels.shape[-1], 0 if pixels.dtype.kind == "u" else np.nan, pixels.dtype)
    marked[: len(zeros)] = zeros
    for channel, extra in enumerate(page.extras, len(marked) - len(page.extras)):
        if extra == "alpha":
            marked[channel] = 0
    fill_pixels(pixels, missing, marked)
