"""Shares one request between two files that are compared."""

from typing import Any

from mact_cli.color.tone_mapping import TONE_MAPS
from mact_cli.errors import MactError
from mact_cli.images import PageInfo, Record, is_video, open_image, read_record
from mact_cli.images.formats.table import FORMATS
from mact_cli.options import ROWS, opt
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.request.summary import PART_KEYS, request_summary
from mact_cli.sources.color_lists.recognising import names_colors
from mact_cli.sources.meaning import meaning_of

_A_FRAME = PageInfo(1, 1, "rgb", "uint8", 255, "8")  # a video states its own scale
_FOR_ONE_SIDE = (
    *("from_space", "input_max", "bands", "matrix", "range"),
    *("look", "exposure", "peak", "headroom", *PART_KEYS),
)


def request_of_each(paths: tuple[str, str], request: Request) -> list[Request]:
    """An option that suits one file better than the other goes to that one alone.

    So --input-max 4095 applies to a 12-bit scan, and not to the 8-bit JPEG that was made of it.
    """
    if any(map(names_colors, paths)):
        return [_beside_colors(path, other, request) for path, other in (paths, paths[::-1])]
    if not (
        is_cmyk_profile(request.rgb)
        or "tone_map" in request.given
        or any(getattr(request, name) for name in _FOR_ONE_SIDE)
    ):
        return [request, request]
    scores = [suitability(path, request) for path in paths]
    requests = []
    for own, other in (scores, scores[::-1]):
        withheld: dict[str, Any] = {name: None for name in own if own[name] < other[name]}
        withheld |= {"level": 0} if "level" in withheld else {}
        if request.from_space and "from_space" in withheld:
            withheld["from_white"] = None
        requests.append(request.but(**withheld))
    return requests


def _beside_colors(path: str, other: str, request: Request) -> Request:
    """The options that say what an input means, or change it, are for the image.

    Only a typed colour of inks needs the press's profile too.
    """
    has_press = is_cmyk_profile(request.rgb)
    if not names_colors(path):
        is_for_other = has_press and suitability(other, request)["rgb"]
        return (
            request.but(rgb=None)
            if is_for_other and not suitability(path, request)["rgb"]
            else request
        )
    rows = (row for row in ROWS if row.group in (opt.MEANING, opt.PART, opt.EDITS))
    plain = request.but(**{row.name: row.default for row in rows if row is not opt.FROM_WHITE})
    return plain.but(rgb=request.rgb) if has_press and suitability(path, request)["rgb"] else plain


def _can_pass_white(info: PageInfo, record: Record | None, request: Request) -> bool:
    if record and record.request.get("tone_map") in TONE_MAPS:
        return False
    try:
        return info.stored_float or meaning_of(info, record, request).spec.is_absolute
    except MactError:  # opening it as a source will say what is wrong
        return False


def suitability(path: str, request: Request) -> dict[str, int]:
    """For each option, how well it suits this file."""
    if names_colors(path):
        return dict.fromkeys(_FOR_ONE_SIDE, 0) | {"rgb": path.lower().startswith("cmyk:")}
    record, asked, is_clip = read_record(path), request_summary(request), is_video(path)
    whole = request.but(from_space=None, pages=None, level=0, region=None, matrix=None, range=None)
    info, has_pages, has_layers, has_gain_map, is_hdr = _A_FRAME, True, False, False, True
    if not is_clip:  # which is not opened twice, as it may be a pipe
        # What mact wrote has its bands in order already, and has no layers.
        reading = whole.but(bands=None if record else request.bands, layer=None).reading
        with open_image(path, reading) as image:
            info, has_pages = image.pages[0].info, len(image.pages) > 1
            has_layers = FORMATS[image.format].has_layers
            has_gain_map = image.pages[0].open_gain_map is not None
        is_hdr = has_gain_map or _can_pass_white(info, record, request)
    # How likely it is to need --from: floats with no record, and above all a .npy file.
    unlabelled = (info.stored_float and record is None) + path.lower().endswith(".npy")
    has_inks = info.model == "cmyk" or (request.from_space == "cmyk" and unlabelled > 0)
    stored = "cmyk" if has_inks else "rgb" if info.model == "grey" else info.model
    # A file that mact made from this very part of another is that part already.
    scores = {
        key: int(not record or record.request.get(key) != asked.get(key))
        for key in (*PART_KEYS, "look", "exposure")
    }
    return scores | {
        "from_space": unlabelled,
        "input_max": info.dtype != "uint8" and record is None,
        "bands": record is None,
        "rgb": is_cmyk_profile(request.rgb) and has_inks,
        "pages": scores["pages"] * has_pages,
        "layer": has_layers,
        "headroom": has_gain_map,
        "tone_map": is_hdr,
        "peak": is_hdr,
        "look": scores["look"] * (request.look is not None and request.look.takes == stored),
        "matrix": is_clip,
        "range": is_clip,
    }
