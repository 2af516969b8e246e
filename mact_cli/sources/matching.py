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
from mact_cli.request import Request
from mact_cli.request.matched import LabStatistics, Matched
from mact_cli.sources.array_checks import is_picture
from mact_cli.sources.lab_statistics import lab_statistics
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.reference_rows import row_statistics
from mact_cli.sources.shared_options import suitability
from mact_cli.sources.source import open_source
from mact_cli.sources.tone_mapping import is_for_sdr_screen
from mact_cli.sources.views import View

# Of a pyramid, the largest level with no more pixels than this is measured.
ENOUGH_PIXELS = 1 << 24
FLAT = 0.01  # a deviation so small is rounding, and stretching it would show only noise
_INPUTS_OWN = ("look", "exposure", "peak", "headroom", "layer")
_MEANING = ("from_space", "input_max", "bands", "matrix", "range")


def with_reference(request: Request) -> Request:
    """The request with the reference's statistics in its place. A run does this once."""
    given = request.match
    if given is None or isinstance(given, LabStatistics):
        return request
    found = row_statistics(given, request.white or D65)
    found = found or _measured(given, _reference_request(request))[0]
    if found is None:
        name = given if isinstance(given, str) else "the reference"
        raise MactError(
            f"{name}: {_nothing_chosen(request)}, so there is nothing to match; "
            f"give another {opt.MATCH}" + f", or a wider {opt.WHERE}" * bool(request.where)
        )
    return request.but(match=found)


def _reference_request(request: Request) -> Request:
    """What is said of the input holds for the reference too, where it suits that."""
    given, plain = request.match, request.but(match=None, **dict.fromkeys(_INPUTS_OWN))
    as_file: dict[str, Any] = {"channel_axis": None, "order": "rgb", "encoding": None}
    if isinstance(given, str) and given != STDIN:
        suits = suitability(given, plain)
        return plain.but(**as_file, **{name: None for name in _MEANING if not suits[name]})
    if is_picture(given) or request.entry not in opt.ORDER.entries:
        return plain.but(**as_file, rgb=None, from_white=None, **dict.fromkeys(_MEANING))
    return plain


def with_match(request: Request, given: Any) -> Request:
    """The request for one input, whose own statistics it takes from all of it."""
    request = with_reference(request)
    reference, (own, level) = request.match, _measured(given, request)
    if own is None:
        notice = f"{_nothing_chosen(request)}, so it was not matched"
        return request.but(matched=Matched(reference, None, level, None, (notice,)))
    gains, shifts, flat = [], [], []
    for channel, name in enumerate("Lab"):
        mine, theirs = own.sd[channel], reference.sd[channel]
        gains.append(1.0 if mine < FLAT else theirs / mine)
        shifts.append(reference.mean[channel] - gains[-1] * own.mean[channel])
        flat += [name] * (mine < FLAT <= theirs)
    notice = f"it is flat in {', '.join(flat)}, so there only the mean was matched"
    edit = Match(tuple(gains), tuple(shifts), request.white or D65, request.where or ())
    return request.but(matched=Matched(reference, own, level, edit, (notice,) * bool(flat)))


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
        return lab_statistics(views, request.where, request.thread_count), whole.level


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
    level = 0
    while not is_video(path):
        try:
            with open_image(path, request.but(level=level, max_pixels=2**64).reading) as image:
                height, width = image.pages[0].info[:2]
        except MactError:  # there is no such level; or it is the first, and reading will say why
            return max(level - 1, 0)
        if height * width <= ENOUGH_PIXELS:
            return level
        level += 1
    return 0
