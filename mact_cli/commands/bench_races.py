"""Turns the options of `mact bench` into the races to time."""

from collections.abc import Sequence
from dataclasses import replace

from mact_cli.bench.benchmark import Race
from mact_cli.bench.model_profiles import model_press, model_scanner
from mact_cli.color.icc.reader import space_from_profile
from mact_cli.color.rgb import SRGB, DeviceSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space
from mact_cli.commands.choosing import APPROXIMATIONS, chosen_methods
from mact_cli.compare.paper import published_methods
from mact_cli.engine.conversion import DEFAULT, Method, device_spec
from mact_cli.engine.looks import after_look
from mact_cli.engine.table_ways import has_way_in
from mact_cli.errors import MactError
from mact_cli.images import DEVICE_SPACES
from mact_cli.options import ROWS, opt
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.request.looks import check_input
from mact_cli.request.request import METHOD_OPTIONS

Ends = tuple[DeviceSpace, DeviceSpace]  # the profiles that a conversion goes from and to


def _usual_methods(space: Space) -> list[Method]:
    return [DEFAULT, *map(Method, space.degrees.paper[-1:] if space.degrees else ())]


def races_of(request: Request) -> list[Race]:
    """What the options ask to time. A race is one conversion, with the methods that compete."""
    # Other libraries run other code at each depth, so with --peers all images get the same one.
    depths = list(request.depths) or ["8" if request.peers else None]
    if request.look:
        return _look_races(request, depths)
    metrics = request.metric
    lab_depths, ends = depths, _profile_ends(request)
    if not (is_cmyk_profile(request.rgb) and is_cmyk_profile(request.to_rgb)):
        request.refuse([opt.KEEP_BLACK], f"but with CMYK profiles for {opt.RGB} and {opt.TO_RGB}")
    spaces = [name for name in request.space if name != "cmyk"]
    if request.paper:
        methods = _paper_methods(request)
    elif ends and not set(spaces) - {"rgb"}:
        request.refuse(APPROXIMATIONS, "between profiles")
        methods = {}
    elif request.space or any(row.name in request.given for row in METHOD_OPTIONS):
        methods = chosen_methods(request, spaces or ["lab"], _usual_methods)
    elif metrics:
        request.refuse([opt.DEPTHS, opt.RGB], f"with {opt.METRIC} alone")
        methods = {}
    elif request.peers:
        methods = {name: _usual_methods(space) for name, space in SPACES.items() if name != "cmyk"}
        ends = [*_to_press_and_back(SRGB, None), (space_from_profile(model_scanner()), SRGB)]
        metrics = ("2000",)
        lab_depths = depths if request.depths else ["8", "16", "float"]
    else:
        methods = {name: _usual_methods(SPACES[name]) for name in ("lab", "hsi", "sct")}
    conversions = [
        Race(space, tuple(chosen), depth)
        for space, chosen in methods.items()
        for depth in (lab_depths if space == "lab" else depths)
    ]
    conversions += [
        Race(device_spec(pair[1]).space, (DEFAULT,), depth, ends=pair)
        for pair in ends
        for depth in depths
    ]
    return conversions + [Race("lab", (DEFAULT,), metric=metric) for metric in metrics]


def _look_races(request: Request, depths: Sequence[str | None]) -> list[Race]:
    """Through the look, to the space of its result or to those that are asked for."""
    edits = (row for row in ROWS if row.group == opt.EDITS and row not in (opt.LOOK, opt.LOOK_RGB))
    request.refuse([opt.PAPER, opt.METRIC, *edits], f"in timing a {opt.LOOK}")
    usual = space_from_profile(model_press()) if request.look.takes == "cmyk" else SRGB
    stored = device_spec(request.rgb or usual)
    check_input(request.look, stored)
    looked = after_look(stored, request.edits)
    spaces = request.space or [device_spec(request.to_rgb or looked.device).space]
    targets = [request.but(space=space).target(stored) for space in spaces]
    if request.peers and set(targets) != {looked}:
        raise MactError(f"the peers apply a look and nothing more; leave out {opt.PEERS}")
    others = [space for space in spaces if space not in DEVICE_SPACES]
    if others and stored.space == "cmyk":
        raise MactError(f"{opt.SPACE(others[0])} is timed from RGB; leave it out")
    if not others:
        request.refuse(APPROXIMATIONS, "with a look alone")
    elif len(others) == len(spaces):
        request.refuse([opt.TO_RGB], f"with {opt.SPACE(others[0])}")
    methods = chosen_methods(request, others, lambda space: [DEFAULT]) if others else {}
    races = [Race(space, tuple(chosen)) for space, chosen in methods.items()]
    for target in targets:
        if target.space in DEVICE_SPACES and target != device_spec(target.device):
            raise MactError(
                f"{opt.SPACE(target.space)} needs a profile of that kind in {opt.TO_RGB}"
            )
        if target.space in DEVICE_SPACES:
            races.append(Race(target.space, (DEFAULT,), ends=(stored.device, target.device)))
    return [replace(race, depth=depth) for race in races for depth in depths]


def _to_press_and_back(rgb: DeviceSpace, press: DeviceSpace | None) -> list[Ends]:
    """RGB to CMYK and CMYK to RGB, or the one of them that the profiles have tables for."""
    press = press or space_from_profile(model_press())
    return [pair for pair in ((rgb, press), (press, rgb)) if has_way_in(pair[1])]


def _profile_ends(request: Request) -> list[Ends]:
    """The conversions from one profile to another that the options ask for."""
    from_device, target = request.rgb or SRGB, request.to_rgb
    others = set(request.space) - set(DEVICE_SPACES)
    if others and from_device.channels == 4:
        raise MactError(f"{opt.SPACE(min(others))} is timed from RGB; leave out the CMYK profile")
    if others and request.peers and from_device != SRGB:
        raise MactError(f"the peers take only sRGB to {min(others)}; leave out {opt.PEERS}")
    if from_device.channels == 4:
        return [(from_device, target)] if target else _to_press_and_back(SRGB, from_device)
    if target and (target.channels == 3 or not has_way_in(target)):
        return [(from_device, target)]
    if target or "cmyk" in request.space:
        return _to_press_and_back(from_device, target)
    return [(from_device, SRGB)] if request.peers and from_device != SRGB else []


def _paper_methods(request: Request) -> dict[str, list[Method]]:
    request.refuse(
        [*APPROXIMATIONS, opt.METRIC, opt.RGB, opt.TO_RGB, opt.PEERS], f"with {opt.PAPER}"
    )
    timed = published_methods(timed=True)
    for space in request.space:
        if space not in timed:
            raise MactError(f"the paper has no {space}; use {opt.SPACE(' or '.join(timed))}")
    return {space: [DEFAULT, *timed[space]] for space in request.space or timed}
