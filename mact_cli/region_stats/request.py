"""The options of `mact stats`, parsed and checked before any file is measured."""

import os
from typing import Any, NamedTuple

from mact_cli.color.difference import space_of_metric
from mact_cli.color.rgb import TableSpace
from mact_cli.color.spaces.registry import SPACES, space_named
from mact_cli.color.whites import D65, White
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.differences import metric_named
from mact_cli.engine.methods import MethodOptions
from mact_cli.engine.threads import thread_count
from mact_cli.errors import MactError
from mact_cli.images import Region
from mact_cli.region_stats.input_pages import is_path
from mact_cli.region_stats.layouts import parse_corners, parse_grid, parse_rectangles
from mact_cli.region_stats.masks import Mask, mask_from_array
from mact_cli.region_stats.profile_files import profile_folder
from mact_cli.region_stats.references import KnownColors, Reference, parse_reference
from mact_cli.request.options import InputOptions, TargetOptions, white_option

_FILE_OPTIONS = ("rgb", "mask", "against")


def _is_name(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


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
    force: bool
    other_inputs: tuple[str, ...]  # the files and folders that the options name
    is_intent_open: bool  # neither --intent nor --bpc was given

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
            bool(given["force"]),
            tuple(os.fsdecode(given[name]) for name in _FILE_OPTIONS if _is_name(given[name])),
            given["intent"] is None and not given["bpc"],
        )

    @property
    def lab(self) -> ColorSpec:
        return ColorSpec("lab", self.white)

    @property
    def compared_in(self) -> ColorSpec:
        """The space whose means give ΔE, whichever space the figures are in."""
        space = space_of_metric(self.metric)
        return self.lab if space == "lab" else ColorSpec(space)

    def measures_paper(self, source: ColorSpec) -> bool:
        """Whether the absolute intent is implied: a list has an instrument's values, which do not
        take a print's paper for white."""
        is_list = isinstance(self.against, KnownColors) and self.against.is_list
        has_tables = isinstance(source.device, TableSpace) and not SPACES[source.space].colorimetric
        return self.is_intent_open and is_list and has_tables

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
    return os.fsdecode(given)
