"""Sets up a benchmark's race: its contenders, their pixels, and the measure of their errors."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from mact_cli.api import convert, delta_e
from mact_cli.arrays.pieces import run_plan
from mact_cli.bench import little_cms_peer
from mact_cli.bench.model_profiles import model_press
from mact_cli.bench.peers import Contender, conversion_peers, cube_peers, difference_peers
from mact_cli.color.arrays import Colors
from mact_cli.color.difference import space_of_metric
from mact_cli.color.icc.reader import space_from_profile
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import SRGB, DeviceSpace
from mact_cli.compare.accuracy import method_row, through_lab
from mact_cli.engine.conversion import (
    DEFAULT,
    EXACT,
    RELATIVE,
    ColorSpec,
    Conversion,
    Method,
    device_spec,
)
from mact_cli.engine.looks import after_look
from mact_cli.engine.measuring import coordinates, exact_conversion, separation
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.table_ways import has_way_in
from mact_cli.engine.threads import ordered_map, usable_cores
from mact_cli.request import Request

MEASURED_PIXELS = 1 << 16  # errors are measured this many at a time, to keep float64 in the cache
DIFFERENCE_PIXELS = 1 << 22  # the slowest peer's ΔE needs seconds, and a gigabyte, for this many


@dataclass(frozen=True)
class Entrants:
    contenders: list[Contender]
    labels: list[dict[str, Any]]  # the start of each contender's row
    pixels: int  # of one run
    worst_error: Callable[[Contender], float]  # runs a contender once more, to measure it


def conversion_entrants(
    space: str, methods: Sequence[Method], image: Colors, request: Request
) -> Entrants:
    """From RGB to `space`; for "rgb", from Lab back to the image's own type."""
    rgb = _tiled(image, request.megapixels)
    full_scale = _full_scale_of(rgb)
    device = request.rgb or SRGB
    stored = ColorSpec("rgb", device=device)
    target = request.but(space=space, to_rgb=None if request.look else device).target(stored)
    there = _edited(Conversion(stored, target, EXACT, rgb.dtype.name, full_scale), request)
    to_lab, conversion = through_lab(there, request.rendering)
    given = rgb
    if to_lab:
        given = _run(to_lab, rgb, np.empty(rgb.shape, np.float32), usable_cores())
        conversion = replace(conversion, out_dtype=rgb.dtype.name)
    to_true_units = (lambda codes: codes / full_scale) if to_lab else np.asarray

    plans = [make_plan(replace(conversion, method=method)) for method in methods]
    out = np.empty(rgb.shape, conversion.out_dtype)
    ours = [
        Contender(plan.method.name, partial(_run, plan, given, out, request.threads), to_true_units)
        for plan in plans
    ]
    peers = list(conversion_peers(space, given, request.threads)) if request.peers else []
    labels = [*map(method_row, plans), *({"space": space, "method": peer.name} for peer in peers)]

    # Tiling repeats colours, so errors are taken from one tile.
    tile = (slice(image.shape[0]), slice(image.shape[1]))
    reference = cache(lambda: _exact_pieces(conversion, given[tile]))

    def worst_error(contender: Contender) -> float:
        assert contender.to_true_units
        found = contender.to_true_units(contender.run()[tile])
        return _worst_separation(target, found, reference())

    return Entrants(ours + peers, labels, rgb.size // 3, worst_error)


def profile_entrants(
    ends: tuple[DeviceSpace, DeviceSpace],
    methods: Sequence[Method],
    image: Colors,
    request: Request,
) -> Entrants:
    """From one device to another, at the image's own depth on both sides."""
    given, (from_spec, target) = _tiled(image, request.megapixels), map(device_spec, ends)
    dtype = given.dtype.name
    full_scale = _full_scale_of(given)
    conversion = _edited(Conversion(from_spec, target, EXACT, dtype, full_scale, dtype), request)
    if from_spec.space == "cmyk":
        given = _as_inks(given, conversion)
    out = np.empty((*given.shape[:2], ends[1].channels), dtype)
    plans = [make_plan(replace(conversion, method=method)) for method in methods]
    contenders = [
        Contender(plan.method.name, partial(_run, plan, given, out, request.threads))
        for plan in plans
    ]
    peers = list(_profile_peers(ends, given, out, request)) if request.peers else []
    labels = [*map(method_row, plans), *({"space": target.space, "method": p.name} for p in peers)]
    tile = (slice(image.shape[0]), slice(image.shape[1]))
    exact = make_plan(exact_conversion(conversion))
    reference = _run(exact, given[tile], np.empty(out[tile].shape), usable_cores()).clip(0, 1)

    def worst_error(contender: Contender) -> float:
        return _largest(np.abs((contender.run()[tile] / full_scale).clip(0, 1) - reference))

    names = {"rgb": ends[0].name, "to_rgb": ends[1].name}
    labels = [row | names for row in labels]
    return Entrants(contenders + peers, labels, out[..., 0].size, worst_error)


def _edited(plain: Conversion, request: Request) -> Conversion:
    """With the request's rendering and its look. The image has had any other edits already."""
    looked = after_look(plain.from_spec, request.edits)
    connection = request.rendering.between(looked, plain.target)
    return replace(plain, connection=connection, edits=(request.look,) if request.look else ())


def _profile_peers(
    ends: tuple[DeviceSpace, DeviceSpace], given: Colors, out: Colors, request: Request
) -> Iterator[Contender]:
    look = request.look
    if look and not look.is_link:
        yield from cube_peers(request.given["look"], given)
    elif little_cms_peer.library():
        first, second = (look.content, None) if look else map(profile_of, ends)
        transform = little_cms_peer.LittleCms(
            first, second, out.dtype.name, request.intent, request.bpc, None, request.keep_black
        )
        yield Contender("little-cms", partial(transform, given, out))


def _as_inks(rgb: Colors, from_inks: Conversion) -> Colors:
    """The image as inks, by the press's own table, or by the model press's if it has none."""
    way = replace(
        from_inks,
        from_spec=ColorSpec("rgb"),
        target=from_inks.from_spec,
        method=DEFAULT,
        connection=RELATIVE,
        edits=(),
    )
    if not has_way_in(way.target.device):
        way = replace(way, target=device_spec(space_from_profile(model_press())))
    return _run(make_plan(way), rgb, np.empty((*rgb.shape[:2], 4), rgb.dtype), usable_cores())


def difference_entrants(
    metric: str, methods: Sequence[Method], image: Colors, request: Request
) -> Entrants:
    """Pairs the image with itself turned upside down, which gives both near and far colours."""
    rgb = _tiled(image, request.megapixels)
    rows = np.linspace(0, len(rgb) - 1, max(1, DIFFERENCE_PIXELS // rgb.shape[1]))
    space = space_of_metric(metric)
    first = convert(rgb[np.unique(rows.astype(int))], space, rgb="srgb")
    second = np.ascontiguousarray(first[::-1, ::-1])
    differ = partial(delta_e, first, second, metric, threads=request.threads)
    contenders = [Contender(each.name, partial(differ, exact=each.exact)) for each in methods]
    if request.peers:
        contenders += difference_peers(metric, first, second, request.threads)
    labels = [{"space": space, "method": each.name, "metric": metric} for each in contenders]
    reference = differ(exact=True)
    return Entrants(
        contenders, labels, first.size // 3, lambda each: _largest(np.abs(each.run() - reference))
    )


def _full_scale_of(pixels: Colors) -> float:
    return float(np.iinfo(pixels.dtype).max) if pixels.dtype.kind == "u" else 1.0


def _tiled(image: Colors, megapixels: float | None) -> Colors:
    """The image, repeated or cropped to a square of about that size."""
    if megapixels is None:
        return image
    side = max(1, round(round(megapixels * 1e6) ** 0.5))
    tiles = (-(-side // image.shape[0]), -(-side // image.shape[1]), 1)
    return np.ascontiguousarray(np.tile(image, tiles)[:side, :side])


def _run(plan: Plan, pixels: Colors, out: Colors, threads: int) -> Colors:
    run_plan(plan, pixels, out, threads)
    return out


def _pieces(image: Colors) -> Iterator[Colors]:
    pixels = np.ascontiguousarray(image).reshape(-1, 3)
    return (pixels[at : at + MEASURED_PIXELS] for at in range(0, len(pixels), MEASURED_PIXELS))


def _exact_pieces(conversion: Conversion, image: Colors) -> list[Colors]:
    """The exact results, in the coordinates in which the space's errors are measured."""
    exact = make_plan(exact_conversion(conversion))

    def located(piece: Colors) -> Colors:
        return coordinates(conversion.target, exact.apply(piece))

    return list(ordered_map(located, _pieces(image), usable_cores()))


def _worst_separation(target: ColorSpec, found: Colors, reference: list[Colors]) -> float:
    def worst(pair: tuple[Colors, Colors]) -> float:
        piece, exact = pair
        with np.errstate(all="ignore"):
            return _largest(separation(target, coordinates(target, piece), exact))

    return max(ordered_map(worst, zip(_pieces(found), reference, strict=True), usable_cores()))


def _largest(errors: Colors) -> float:
    """It ignores NaN, which the image may hold."""
    return float(np.fmax.reduce(errors, None, initial=0))
