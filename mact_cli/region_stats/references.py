"""Reads the reference that --against names, and finds the colour differences from it."""

import os
from typing import Any, NamedTuple

import numpy as np

from mact_cli.color.rgb import SRGB
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D50, D65, White
from mact_cli.engine.conversion import EXACT, ColorSpec, Conversion
from mact_cli.engine.differences import fill_differences
from mact_cli.engine.plan import make_plan
from mact_cli.engine.rendering import Rendering
from mact_cli.errors import MactError, about
from mact_cli.images import STDIN, Pixels, looks_like_image
from mact_cli.options import opt
from mact_cli.sources.array_checks import is_picture
from mact_cli.sources.color_lists.as_source import check_scale, stated_device
from mact_cli.sources.color_lists.reading import ColorList, chart_colors, read_colors
from mact_cli.sources.color_lists.recognising import CHART, is_typed_color

_FORMS = f"#c87850, lab:56,28,36, an image, a folder, a CSV, CGATS or CxF3 list, or {CHART}"


class KnownColors(NamedTuple):
    """One colour for all regions, or a list with one for each."""

    title: str
    colors: Pixels
    spec: ColorSpec
    is_list: bool = False
    names: list[str] | None = None
    notices: tuple[str, ...] = ()

    def check_count(self, regions: int) -> None:
        if self.is_list and (rows := len(self.colors)) != regions:
            raise MactError(
                f"{self.title} has {rows} colour{'s' * (rows != 1)}, for {regions} "
                f"region{'s' * (regions != 1)}; give a list with a row for each region, "
                f"or change {opt.GRID}, {opt.MASK} or {opt.REGION}"
            )


Reference = KnownColors | Any  # or else an image, as a path or in memory, or a folder's path


def is_path(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


def parse_reference(value: Any, white: White, list_white: White | None) -> Reference:
    """A single Lab colour is under `white`, and a list under `list_white`, its own or D50."""
    reference = _parsed(value, ColorSpec("lab", white), list_white)
    if not (isinstance(reference, KnownColors) and reference.is_list):
        if list_white:
            raise MactError(f"{opt.AGAINST_WHITE} is the white of a list; leave it out")
    elif list_white and not SPACES[reference.spec.space].takes_white:
        space = reference.spec.space
        raise MactError(
            f"{reference.title}: {space} has its own white; leave out {opt.AGAINST_WHITE}"
        )
    elif reference.title == CHART and list_white not in (None, D50):
        raise MactError(f"the values of {CHART} are under D50; leave out {opt.AGAINST_WHITE}")
    return reference


def _parsed(value: Any, of_color: ColorSpec, list_white: White | None) -> Reference:
    if not is_path(value):
        return _from_array(value, of_color, ColorSpec("lab", list_white or D50))
    path = os.fsdecode(value)
    if isinstance(value, str) and path.strip().lower() == CHART:  # even beside a folder so named
        return _known(chart_colors(), of_color.white)
    if path == STDIN or os.path.isdir(path) or (os.path.isfile(path) and looks_like_image(path)):
        return path
    if not (os.path.exists(path) or is_typed_color(path)):
        raise MactError(f"{opt.AGAINST(path)}: no such file or colour; give {_FORMS}")
    return _known(read_colors(path, list_white, None, opt.AGAINST_WHITE), of_color.white)


def _known(found: ColorList, white: White) -> KnownColors:
    """The options that say what an input means are not for its reference."""
    remedy = "make a list in Lab of it with mact convert"
    with about(found.title):
        check_scale(found, remedy)
        if found.space == "cmyk":
            raise MactError(f"the colour of inks depends on the press; {remedy}")
        device = stated_device(found, remedy) or SRGB
    white = found.white or (white if SPACES[found.space].takes_white else D65)
    return KnownColors(
        found.title,
        found.values / found.full_scale,
        ColorSpec(found.space, white, device),
        not found.is_typed,
        found.names,
        tuple(f"{found.title}: {notice}" for notice in found.notices),
    )


def _numbers(given: Any) -> Pixels:
    """Empty, unless all are finite numbers."""
    try:
        numbers = np.array(given, float)
    except (TypeError, ValueError):
        return np.empty(0)
    return numbers if np.isfinite(numbers).all() else np.empty(0)


def _from_array(value: Any, of_color: ColorSpec, of_list: ColorSpec) -> Reference:
    if is_picture(value) or getattr(value, "ndim", 0) >= 3:
        return value
    lab = _numbers(value)
    if lab.shape == (3,):
        return KnownColors("the colour", lab[None], of_color)
    if lab.ndim == 2 and lab.shape[1] == 3:
        return KnownColors("the list", lab, of_list, True)
    raise MactError(f"against= takes Lab of shape (3,) or (regions, 3), an image, or {_FORMS}")


def converted(
    colors: Pixels,
    from_spec: ColorSpec,
    target: ColorSpec,
    reference_white: float | None = None,
    intent: str = "relative",
) -> Pixels:
    """Converts a few colours exactly, in float64."""
    if from_spec == target:
        return colors
    result = np.empty((len(colors), len(SPACES[target.space].channels)))
    connection = Rendering(intent, reference_white=reference_white).between(from_spec, target)
    plan = make_plan(
        Conversion(from_spec, target, EXACT, "float64", 1.0, "float64", connection=connection)
    )
    plan.run(np.ascontiguousarray(colors, float), result)
    return result


def differences(metric: str, reference: Pixels, found: Pixels) -> Pixels:
    first, second = (np.array(each, float) for each in np.broadcast_arrays(reference, found))
    distances = np.empty(len(first))
    fill_differences(metric, np.ascontiguousarray(first), second, distances)
    return np.where(np.isfinite(first + second).all(axis=1), distances, np.nan)


def order_notice(reference: Pixels, found: Pixels, columns: int, rows: int) -> str | None:
    """A notice, if the chart seems to be upside down, or the list to go down its columns."""
    others = {
        f"in reverse order; if the chart is upside down, start {opt.CORNERS} at its first patch": (
            reference[::-1]
        ),
        "column by column; a list goes in reading order, so sort its rows": (
            reference.reshape(columns, rows, 3).swapaxes(0, 1).reshape(-1, 3)
        ),
    }
    misfit = np.nansum(differences("76", reference, found))
    for words, colors in others.items():
        if np.nansum(differences("76", colors, found)) < misfit / 2:
            return f"the regions match the list far better {words}"
    return None
