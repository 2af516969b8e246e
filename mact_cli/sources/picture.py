"""Reads a whole image into memory, for `mact.read`."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES, DeviceSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import white_name
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.errors import MactError
from mact_cli.file_job.notices import unused_option_notices
from mact_cli.images import open_image, regions
from mact_cli.request.options import InputOptions, TargetOptions
from mact_cli.sources.missing import mark_missing, missing_notice
from mact_cli.sources.pages import SourcePage, source_notices, source_pages


@dataclass(frozen=True, kw_only=True, eq=False)
class Picture:
    """An image's pixels and what they mean, as `read` returns them.

    Attributes
    ----------
    pixels : float32 array
        Upright, of shape (height, width, channels), or (pages, height, width, channels).
    space : str
        "rgb" (for grey images too), "cmyk", or the name of another space.
    white : str or None
        The white point of Lab and the like, such as "d65".
    rgb : str or None
        The name of the RGB space that the values are in, or that they were converted from.
    profile : bytes or None
        The ICC profile. Lab and the like have none, nor has a named space whose file had none.
    """

    pixels: NDArray[np.float32]
    space: str
    white: str | None
    rgb: str | None
    profile: bytes | None = field(default=None, repr=False)
    _spec: ColorSpec = field(default=ColorSpec("rgb"), repr=False)
    _reference_white: float | None = field(default=None, repr=False)


def read_picture(
    path: str, page: int | None, options: InputOptions, target: TargetOptions | None
) -> tuple[Picture, list[str]]:
    """With no `target`, the pixels stay in the file's own space. Also returns the notices."""
    with open_image(path, options.reading._replace(page=page)) as image:
        pages = source_pages(path, image, options)
        meaning = pages[0].meaning
        spec = target.spec(meaning.spec) if target else meaning.spec
        shapes = {_shape(each, target) for each in pages}
        if len(shapes) > 1:
            raise MactError(f"{path}: its pages differ in shape; read one at a time with page=")
        if not target and len({each.meaning.spec for each in pages}) > 1:
            raise MactError(f"{path}: its pages differ in space; read one at a time with page=")
        try:
            plans = [make_plan(each.conversion(spec)) if target else None for each in pages]
        except MactError as error:
            raise MactError(f"{path}: {error}") from None
        pixels = np.empty((len(pages), *shapes.pop()), np.float32)
        missing = sum(map(_fill, pixels, pages, plans))
        notices = source_notices(image, pages)
    if missing:
        notices.append(missing_notice(missing, pixels[..., 0].size, are_nan=True))
    if target:
        notices += unused_option_notices(options, target, list(filter(None, plans)))
    has_white = SPACES[spec.space].colorimetric
    picture = Picture(
        pixels=pixels if len(pages) > 1 else pixels[0],
        space=spec.space,
        white=white_name(spec.white) if has_white else None,
        rgb=spec.device.name if target and not has_white else meaning.rgb,
        profile=None if has_white else _profile(spec.device),
        _spec=spec,
        _reference_white=pages[0].rendering.reference_white,
    )
    return picture, notices


def _profile(device: DeviceSpace) -> bytes | None:
    """The file's own profile. If other tags gave an unnamed space, a profile made from them."""
    own = device.given_profile
    return own or (None if device.name in NAMED_SPACES else profile_of(device))


def _shape(page: SourcePage, target: TargetOptions | None) -> tuple[int, int, int]:
    colors = len(SPACES[target.space].channels) if target else page.info.colors
    return page.info.height, page.info.width, colors + len(page.info.extras)


def _fill(whole: NDArray[np.float32], page: SourcePage, plan: Plan | None) -> int:
    """Returns the count of missing pixels."""
    count = 0
    for region in regions([page.info]):
        top, left, height, width = region
        part = whole[top : top + height, left : left + width]
        values, missing = page.read_with_missing(region)
        if plan:
            converted = np.empty((len(values), part.shape[2]), np.float32)
            plan.run(values, converted)
            part[...] = converted.reshape(part.shape)
        else:
            part[...] = values.reshape(part.shape)
            part /= page.info.maximum
        if missing is not None:
            mark_missing(part, missing.reshape(height, width), page.info)
            count += int(np.count_nonzero(missing))
    page.page.release()
    return count
