"""Colours as a source, whose one page has one row of pixels."""

import numpy as np

from mact_cli.color.rgb import NAMED_SPACES, DeviceSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import DEFAULT, EXACT, ColorSpec, Method
from mact_cli.errors import MactError, about
from mact_cli.images import DEVICE_SPACES, Pixels, Region
from mact_cli.options import ROWS, opt
from mact_cli.request import Request
from mact_cli.sources.array_source import ArrayPage, array_info
from mact_cli.sources.color_lists.reading import ColorList, read_colors
from mact_cli.sources.color_lists.recognising import is_list
from mact_cli.sources.float_scale import LARGEST_PLAUSIBLE
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.source import Source
from mact_cli.sources.views import View, closer_views, watched

IMAGE_OPTIONS = (
    *(row for row in ROWS if row.group == opt.PART),
    *(opt.BANDS, opt.MATRIX, opt.RANGE, opt.HEADROOM, opt.REGIONS, opt.MASK, opt.GRID),
)
ON_COLORS = "on colours, but only on an image"  # ends a refusal


def open_colors(text: str, request: Request) -> Source:
    """`text` is a colour, or names a list."""
    with about(text):
        request.refuse([row for row in IMAGE_OPTIONS if getattr(request, row.name)], ON_COLORS)
        if request.entry in opt.AGAINST.entries:
            request.refuse([opt.PREVIEW], ON_COLORS)
        if isinstance(request.against, str) and is_list(request.against):
            raise MactError("stats gives the mean of colours; to pair them, use mact compare")
    return color_source(read_colors(text, request.from_white, request.from_space), request)


def color_source(
    colors: ColorList, request: Request, size: tuple[int, int] | None = None
) -> Source:
    """With a `size`, one colour fills a page of that height and width."""
    space, scale, values = (
        SPACES[colors.space],
        request.input_max or colors.full_scale,
        colors.values,
    )
    with about(colors.title):
        _check(colors, request)
        own = request.but(
            from_space=space.name,
            rgb=request.rgb
            or stated_device(colors, f"give it with {opt.RGB.by_alias('FILE.icc')}"),
            from_white=request.from_white or colors.white,
        )
        # Codes are read as an 8-bit image's are, whose bounds hold for every method.
        if space.name == "rgb" and scale == 255 and np.isin(values, range(256)).all():
            values = values.astype(np.uint8)
        info = array_info(values.dtype, own)
    height, width = size or (1, len(values))
    info = info._replace(
        height=height, width=width, full_scale=scale, stored_float=False, metadata={"is_list": True}
    )
    pixels = np.broadcast_to(values, (height, width, values.shape[1]))
    page = SourcePage(colors.title, 0, ArrayPage(info, pixels), own)
    first, semicolon, edits = page.meaning.reason.partition("; ")
    page.meaning = page.meaning._replace(reason=_reason(colors, request, first) + semicolon + edits)
    return Source(colors.title, [page], reader_notices=[*colors.notices], names=colors.labels)


def stated_device(colors: ColorList, remedy: str) -> DeviceSpace | None:
    if colors.rgb and colors.rgb.lower() not in NAMED_SPACES:
        raise MactError(f"its values are for the profile {colors.rgb[:80]!r}; {remedy}")
    return NAMED_SPACES[colors.rgb.lower()] if colors.rgb else None


def _check(colors: ColorList, request: Request) -> None:
    if request.from_space not in (None, colors.space):
        raise MactError(
            f"it holds {colors.space}, and no {request.from_space}; leave out {opt.FROM}"
        )
    if colors.is_hex and request.input_max:
        raise MactError(f"a hexadecimal code has a scale of its own; leave out {opt.INPUT_MAX}")
    if not request.input_max:
        check_scale(colors, f"give the value of full scale with {opt.INPUT_MAX}")


def check_scale(colors: ColorList, remedy: str) -> None:
    if 1 < colors.full_scale < (most := colors.values.max()):
        raise MactError(f"its {colors.space} reaches {most:g}, above {colors.full_scale}; {remedy}")
    if colors.space == "hsv" and colors.values[:, 1:].max() > LARGEST_PLAUSIBLE and not colors.rgb:
        raise MactError("S and V are on 0…1; divide per cent by 100")


def _reason(colors: ColorList, request: Request, usual: str) -> str:
    """What said what the values mean. `usual` is what an array would be told."""
    space = SPACES[colors.space]
    if space.colorimetric:
        if request.from_white or not colors.white:
            return usual
        if colors.is_typed:
            return "the comparison's white"
        return "assumed: the list does not say" if colors.is_white_assumed else "the list says so"
    reason = usual if request.rgb else "as stated" if colors.rgb else "assumed"
    if colors.is_hex:
        return usual if request.rgb else "hexadecimal"
    scale = f", on 0 to {request.input_max or colors.full_scale:g}"
    return reason + scale * (space.name in DEVICE_SPACES)


def converted_colors(source: Source, target: ColorSpec, method: Method) -> tuple[Pixels, View]:
    """A row for each colour, and the view that watched them.

    Speed does not count for so few, so the default method is the exact one.
    """
    method = EXACT if method == DEFAULT else method
    storage = {"out_dtype": "float64"} if method.exact else {}
    views: list[View] | None = watched(source.to(target, method, **storage))
    samples, _ = source.pages[0].read(Region(0, 0, *source.pages[0].info[:2]))
    while views:
        view, values = views[0], views[0].convert(samples).values
        with about(source.path):
            views = closer_views(views)
    return values, view
