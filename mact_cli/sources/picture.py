"""A picture: pixels in memory together with what they mean."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES, DeviceSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.tone_mapping import TONE_MAPS
from mact_cli.color.whites import white_name
from mact_cli.engine.conversion import ColorSpec
from mact_cli.errors import MactError, about
from mact_cli.images import STDIN, Annotations, Destination, PageInfo, ReadOptions, read_annotations
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.notices import missing_notice, unused_option_notices
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.source import Source
from mact_cli.sources.views import View, closer_views, read_into, watched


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
    time : float or None
        Of one frame of a video: the seconds since the first.
    names : list of str, or None
        Of a colour or a list, whose pixels are one row: the name of each.
    """

    pixels: NDArray[np.float32]
    space: str
    white: str | None = None
    rgb: str | None = None
    profile: bytes | None = field(default=None, repr=False)
    time: float | None = None
    names: list[str] | None = None
    _spec: ColorSpec = field(default=ColorSpec("rgb"), repr=False)
    _reference_white: float | None = field(default=None, repr=False)
    _peak: float | None = field(default=None, repr=False)  # that its file stated, in cd/m²
    # For `write`: the first page as it was read, and its file as it then was.
    _info: PageInfo | None = field(default=None, repr=False)
    _file: tuple[Destination, ReadOptions] | None = field(default=None, repr=False)

    def _applied_to(self, request: Request) -> Request:
        """The request with this space, white and profile, where it has none of its own."""
        spec, space = self._spec, SPACES[self._spec.space]
        if request.from_space not in (None, "rgb", spec.space):
            raise MactError(
                f"the picture is {spec.space}, not {request.from_space}; leave that out"
            )
        return request.but(
            from_space=spec.space,
            rgb=request.rgb or (None if space.colorimetric else spec.device),
            from_white=request.from_white or (spec.white if space.takes_white else None),
            reference_white=request.reference_white or self._reference_white,
            peak=request.peak or (self._peak if request.tone_map in TONE_MAPS else None),
        )

    def _described(self, info: PageInfo) -> PageInfo:
        """Adds what the file said of its channels and its place, unless the shape has changed."""
        read = self._info
        if read is None or len(read.extras) != len(info.extras):
            return info
        metadata = read.metadata if read[:2] == info[:2] else info.metadata
        return info._replace(
            extras=read.extras, marks_missing=read.marks_missing, metadata=metadata
        )

    def _annotations(self, keep: Any) -> Annotations:
        """They are read only now, since most pictures are never written."""
        if self._file is None or keep == "none":
            return Annotations()
        file, reading = self._file
        if Destination.as_it_is(file.path) == file:
            return read_annotations(file.path, keep, reading)
        return Annotations(
            notices=("its file has changed or gone, so no author or copyright is kept",)
        )


def as_picture(given: Any, is_overruled: bool) -> Picture:
    """`is_overruled` says that the caller has named a profile, so a Pillow image's is not read."""
    if isinstance(given, Picture):
        return given
    from mact_cli.sources.pillow_images import pillow_pixels, pillow_spec

    pixels, spec = pillow_pixels(given), pillow_spec(given, is_overruled)
    return Picture(pixels=pixels, space=spec.space, _spec=spec)


def read_picture(
    source: Source, pages: Sequence[SourcePage], request: Request
) -> tuple[Picture, list[str]]:
    """Some or all of a file's pages, in their own space if none is asked for, and notices."""
    first, converts = pages[0], request.space is not None
    spec = request.target(first.meaning.spec) if converts else first.meaning.spec
    views = list(map(View.as_stored, pages))
    if converts:
        views = source._replace(pages=list(pages)).to(spec, request.method)
    shapes = {(*view.page.info[:2], view.channels) for view in views}
    if len(shapes) > 1 or not (converts or all(page.meaning.spec == spec for page in pages)):
        what = "shape" if len(shapes) > 1 else "space"
        raise MactError(
            f"{source.path}: its pages differ in {what}; read one at a time with {opt.PAGE}"
        )
    pixels = np.empty((len(pages), *shapes.pop()), np.float32)
    attempt: list[View] | None = watched(views) if request.max_error else views
    while attempt:
        missing = 0
        for whole, view in zip(pixels, attempt, strict=True):
            missing += read_into(whole, view, request.thread_count)
            view.page.release()
        with about(source.path):
            attempt = closer_views(attempt)
    notices = unused_option_notices(request, [view.page.conversion(spec) for view in views])
    notices += [missing_notice(missing, pixels[..., 0].size)] * bool(missing)
    has_white = SPACES[spec.space].colorimetric
    picture = Picture(
        pixels=pixels if len(pages) > 1 else pixels[0],
        space=spec.space,
        white=white_name(spec.white) if has_white else None,
        rgb=spec.device.name if converts and not has_white else first.meaning.rgb,
        profile=None if has_white else _profile(spec.device),
        time=first.time if len(pages) == 1 else None,
        names=source.names,
        _spec=spec,
        _reference_white=first.rendering.reference_white,
        _peak=None if first.edits() else first.brightness.stated_peak(),
        _info=first.info,
        _file=None
        if source.path == STDIN or source.names
        else (Destination.as_it_is(os.path.abspath(source.title)), request.reading),
    )
    return picture, notices


def _profile(device: DeviceSpace) -> bytes | None:
    """The file's own profile. If other tags gave an unnamed space, a profile made from them."""
    own = device.given_profile
    return own or (None if device.name in NAMED_SPACES else profile_of(device))
