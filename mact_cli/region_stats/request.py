"""The options of `mact stats`, parsed and checked before any file is measured."""

import os
from typing import Any, NamedTuple

from mact_cli.color.difference import space_of_metric
from mact_cli.color.spaces.registry import SPACES, space_named
from mact_cli.color.whites import D65, White
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.differences import metric_named
from mact_cli.engine.methods import MethodOptions
from mact_cli.engine.threads import thread_count
from mact_cli.errors import MactError
from mact_cli.images import Region
from mact_cli.jobs.options import InputOptions, TargetOptions, white_option
from mact_cli.region_stats.input_pages import is_path
from mact_cli.region_stats.layouts import parse_corners, parse_grid, parse_rectangles
from mact_cli.region_stats.masks import Mask, mask_from_array
from mact_cli.region_stats.profile_files import check_replaceable, profile_folder
from mact_cli.region_stats.references import KnownColors, Reference, parse_reference


class StatsRequest(NamedTuple):
    input: InputOptions
    space: str
    white: White
    rectangles: tuple[Region, ...]
    mask: str | Mask | None  # a str is the path of a file or a folder
    grid: tuple[int, int] | None
    corners: tuple[float, ...] | None
    against: Reference | None
    metric: str
    save_profile: str | None  # a file or a folder
    profile_folder: str | None  # if --profile names a folder, in place of `input.rgb`
    threads: int

    @classmethod
    def parse(cls, input: InputOptions, given: dict[str, Any]) -> "StatsRequest":
        """`given` holds the other options, under their Python keywords."""
        _check_together(given)
        space, white = space_named(given["space"]), white_option(given["white"], "--white") or D65
        if space.only_d65:  # refuses another white
            TargetOptions.parse(space.name, MethodOptions(), given["white"])
        mask, against, profile = given["mask"], given["against"], given["save_profile"]
        if mask is not None:
            mask = os.fsdecode(mask) if is_path(mask) else mask_from_array(mask)
        if against is not None:
            list_white = white_option(given["against_white"], "--against-white")
            against = parse_reference(against, white, list_white)
        if profile is not None:
            profile = _profile_path(profile, against)
        return cls(
            input,
            space.name,
            white,
            parse_rectangles(given["region"]),
            mask,
            None if given["grid"] is None else parse_grid(given["grid"]),
            None if given["corners"] is None else parse_corners(given["corners"]),
            against,
            metric_named("2000" if given["metric"] is None else given["metric"]),
            profile,
            profile_folder(given["rgb"]),
            thread_count(given["threads"]),
        )

    @property
    def lab(self) -> ColorSpec:
        return ColorSpec("lab", self.white)

    @property
    def compared_in(self) -> ColorSpec:
        """The space whose means give ΔE, whichever space the figures are in."""
        space = space_of_metric(self.metric)
        return self.lab if space == "lab" else ColorSpec(space)

    def target(self, source: ColorSpec) -> ColorSpec:
        if self.space != "cmyk":
            white = self.white if SPACES[self.space].takes_white else None
            return TargetOptions(self.space, white=white).spec(source)
        if source.space != "cmyk":
            raise MactError(
                f"it holds {source.space}, and --space cmyk measures a file's own inks; "
                "convert it to cmyk first, or choose another space"
            )
        return source


def _check_together(given: dict[str, Any]) -> None:
    layouts = [f"--{name}" for name in ("region", "mask", "grid") if given[name] is not None]
    if len(layouts) > 1:
        raise MactError(f"{layouts[0]} and {layouts[1]} each give the regions; leave out one")
    needs = {
        "corners": "grid",
        **dict.fromkeys(("against_white", "metric", "fail_above", "save_profile"), "against"),
    }
    for name, other in needs.items():
        if given.get(name) is not None and given[other] is None:
            raise MactError(f"--{name.replace('_', '-')} has no use alone; add --{other}")


def _profile_path(given: Any, against: Reference | None) -> str:
    if not (isinstance(against, KnownColors) and against.is_list):
        raise MactError(
            "--save-profile needs a known colour for each region; "
            "give --against a list, or colorchecker24"
        )
    if not is_path(given):
        raise MactError("save_profile= takes the path of the profile to write")
    check_replaceable(path := os.fsdecode(given))
    return path
