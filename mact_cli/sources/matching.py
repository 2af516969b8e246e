"""--match: Reinhard's transfer, which gives CIELAB's channels a reference's mean and deviation."""

from dataclasses import replace
from typing import Any

from mact_cli.color.whites import D65
from mact_cli.engine.choosing import toward_match
from mact_cli.engine.edits import Match
from mact_cli.engine.plan import make_plan
from mact_cli.errors import MactError, about
from mact_cli.images import STDIN, is_video, open_image
from mact_cli.options import opt
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.request.matched import LabStatistics, Matched
from mact_cli.sources.array_checks import is_picture
from mact_cli.sources.color_lists.recognising import names_colors
from mact_cli.sources.lab_statistics import lab_statistics
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.reference_rows import row_statistics
from mact_cli.sources.shared_options import suitability
from mact_cli.sources.source import Source, fewer_bits_notices, open_source
from mact_cli.sources.tone_mapping import is_for_sdr_screen
from mact_cli.sources.views import View

# Of a pyramid, the largest level with no more pixels than this is measured.
ENOUGH_PIXELS = 1 << 24
FLAT = 0.01  # a deviation so small is rounding, and stretching it would show only noise
_INPUTS_OWN = ("look", "exposure", "peak", "headroom", "layer")
_MEANING = ("from_space", "input_max", "bands", "matrix", "range")
_BY_ITS_ROW = f"give {opt.MATCH} the {opt.JSON} of mact stats"


def with_reference(request: Request) -> Request:
    """The request with the reference's statistics in its place. A run does this once."""
    given = request.match
    if given is None or isinstance(given, LabStatistics):
        return request
    found = row_statistics(given, request.white or D65) or _reference_statistics(request)
    return request.but(match=found)


def _reference_statistics(request: Request) -> LabStatistics:
    given, own = request.match, _reference_request(request)
    is_named = isinstance(given, str)
    name = given if is_named else "the reference"
    with about(None if is_named else name):
        found = _measured(given, own)[0]
    if found is None:
        raise MactError(
            f"{name}: {_nothing_chosen(request)}, so there is nothing to match; "
            f"give another {opt.MATCH}" + f", or a wider {opt.WHERE}" * bool(request.where)
        )
    doubts = list(found.notices)
    if is_named and own.rgb:
        doubts.append(f"{opt.RGB} holds for it too; if it should not, {_BY_ITS_ROW}")
    title = f"the reference {given}" if is_named else name
    return found._replace(notices=tuple(f"{title}: {each}" for each in doubts))


def _reference_request(request: Request) -> Request:
    """What is said of the input holds for the reference too, where it suits that."""
    given, plain = request.match, request.but(match=None, **dict.fromkeys(_INPUTS_OWN))
    as_file: dict[str, Any] = {"channel_axis": None, "order": "rgb", "encoding": None}
    if isinstance(given, str) and given != STDIN:
        suits = suitability(given, plain)
        unsuited = [name for name in _MEANING if not suits[name]]
        if not suits["rgb"] and (is_cmyk_profile(request.rgb) or names_colors(given)):
            unsuited.append("rgb")
        if request.from_space and not suits["from_space"]:
            unsuited.append("from_white")
        return plain.but(**as_file, **dict.fromkeys(unsuited))
    if is_picture(given) or request.entry not in opt.ORDER.entries:
        return plain.but(**as_file, rgb=None, from_white=None, **dict.fromkeys(_MEANING))
    is_out_of_reach = getattr(given, "dtype", None) == "uint8" and (request.input_max or 0) > 255
    return plain.but(input_max=None) if is_out_of_reach else plain


def with_match(request: Request, given: Any) -> Request:
    """The request for one input, whose own statistics it takes from all of it."""
    request = with_reference(request)
    reference, (own, level) = request.match, _measured(given, request)
    if own is None:
        notice = f"{_nothing_chosen(request)}, so it was not matched"
        return request.but(
            matched=Matched(reference, None, level, None, (*reference.notices, notice))
        )
    gains, shifts, flat, flattened = [], [], [], []
    for channel, name in enumerate("Lab"):
        mine, theirs = own.sd[channel], reference.sd[channel]
        gains.append(1.0 if mine < FLAT else theirs / mine)
        shifts.append(reference.mean[channel] - gains[-1] * own.mean[channel])
        flat += [name] * (mine < FLAT <= theirs)
        flattened += [name] * (theirs < FLAT <= mine)
    notices = list(reference.notices)
    if flat:
        notices.append(f"it is flat in {', '.join(flat)}, so there only the mean was matched")
    if len(flattened) == 3:
        notices.append(
            f"the reference is one colour, so all matched pixels became it; name an image, or "
            f"{_BY_ITS_ROW}"
        )
    elif flattened:
        notices.append(f"the reference is flat in {', '.join(flattened)}, so the result is too")
    edit = Match(tuple(gains), tuple(shifts), request.white or D65, request.where or ())
    return request.but(matched=Matched(reference, own, level, edit, tuple(notices)))


def _nothing_chosen(request: Request) -> str:
    return f"none of its pixels meets {opt.WHERE}" if request.where else "it has no visible pixels"


def _measured(given: Any, request: Request) -> tuple[LabStatistics | None, int]:
    """With the level that they are from."""
    # The kernels read BGR in place, where a source would copy it.
    whole = request.but(match=None, region=None, pages=None, level=0, order="rgb")
    if isinstance(given, str):
        if given == STDIN:
            raise MactError(
                f"{STDIN}: {opt.MATCH} reads it twice, and stdin only once; name a file"
            )
        whole = whole.but(level=_small_level(given, whole))
    with open_source(given, whole) as source, about(source.path):
        views = (_in_lab(page, request) for page in source.in_order())
        found = lab_statistics(views, request.where, request.thread_count)
        return found and found._replace(notices=_doubts(source)), whole.level


def _doubts(source: Source) -> tuple[str, ...]:
    """The notices that say that its colours may have been misread."""
    pages = source.sized_pages
    found = [each for page in pages for each in (page.meaning.notice, *page.scale.notices())]
    if not source.is_video:
        found += fewer_bits_notices(pages)
    return tuple(dict.fromkeys(filter(None, found)))


def _in_lab(page: SourcePage, request: Request) -> View:
    """As the match will see it, after the edits that come first."""
    target = request.target(page.meaning.spec)
    conversion = replace(
        page.conversion(target),
        edits=page.edits(is_for_sdr_screen(request, target, page.info.depth)),
        bgr=request.order == "bgr",
        opencv=bool(request.encoding),
    )
    return View(page, make_plan(toward_match(conversion, request.white or D65)))


def _small_level(path: str, request: Request) -> int:
    if is_video(path):
        return 0
    level = 0
    while True:
        try:
            with open_image(path, request.but(level=level, max_pixels=2**64).reading) as image:
                height, width = image.pages[0].info[:2]
        except MactError:  # there is no such level; or it is the first, and reading will say why
            return max(level - 1, 0)
        if height * width <= ENOUGH_PIXELS:
            return level
        level += 1
