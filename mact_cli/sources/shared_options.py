"""Shares one request between two files that are compared."""

from typing import Any

from mact_cli.images import PageInfo, is_video, open_image, read_record
from mact_cli.images.formats.table import FORMATS
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.request.summary import PART_KEYS, request_summary

_A_FRAME = PageInfo(1, 1, "rgb", "uint8", 255, "8")  # a video states its own scale


def request_of_each(paths: tuple[str, str], request: Request) -> list[Request]:
    """An option that suits one file better than the other goes to that one alone.

    So --input-max 4095 applies to a 12-bit scan, and not to the 8-bit JPEG that was made of it.
    """
    shared = ("from_space", "input_max", "bands", "matrix", "range", "exposure", *PART_KEYS)
    if not (is_cmyk_profile(request.rgb) or any(getattr(request, name) for name in shared)):
        return [request, request]
    scores = [_suitability(path, request) for path in paths]
    requests = []
    for own, other in (scores, scores[::-1]):
        withheld: dict[str, Any] = {name: None for name in own if own[name] < other[name]}
        withheld |= {"level": 0} if "level" in withheld else {}
        if request.from_space and "from_space" in withheld:
            withheld["from_white"] = None
        requests.append(request.but(**withheld))
    return requests


def _suitability(path: str, request: Request) -> dict[str, int]:
    """For each option, how well it suits this file."""
    record, asked, is_clip = read_record(path), request_summary(request), is_video(path)
    whole = request.but(from_space=None, pages=None, level=0, region=None, matrix=None, range=None)
    info, has_pages, has_layers = _A_FRAME, True, False
    if not is_clip:  # which is not opened twice, as it may be a pipe
        # What mact wrote has its bands in order already, and has no layers.
        with open_image(
            path, whole.but(bands=None if record else request.bands, layer=None).reading
        ) as image:
            info, has_pages, has_layers = (
                image.pages[0].info,
                len(image.pages) > 1,
                FORMATS[image.format].has_layers,
            )
    # How likely it is to need --from: floats with no record, and above all a .npy file.
    unlabelled = (info.stored_float and record is None) + path.lower().endswith(".npy")
    has_inks = info.model == "cmyk" or (request.from_space == "cmyk" and unlabelled > 0)
    # A file that mact made from this very part of another is that part already.
    scores = {
        key: int(not record or record.request.get(key) != asked.get(key))
        for key in (*PART_KEYS, "exposure")
    }
    return scores | {
        "from_space": unlabelled,
        "input_max": info.dtype != "uint8" and record is None,
        "bands": record is None,
        "rgb": is_cmyk_profile(request.rgb) and has_inks,
        "pages": scores["pages"] * has_pages,
        "layer": has_layers,
        "matrix": is_clip,
        "range": is_clip,
    }
