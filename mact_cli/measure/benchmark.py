"""Speed and error of methods and peers, image by image."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import SRGB, DeviceSpace
from mact_cli.engine.measuring import coordinates, exact_conversion, separation
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.request import EXACT, Conversion, Encoding, Method
from mact_cli.engine.threads import ordered_map, usable_cores
from mact_cli.jobs.arrays import convert, delta_e, run_plan
from mact_cli.jobs.options import TargetOptions
from mact_cli.measure.accuracy import method_row, through_lab
from mact_cli.measure.peers import Contender, conversion_peers, difference_peers
from mact_cli.measure.timing import best_times

Row = dict[str, Any]
DTYPES = {"8": "uint8", "16": "uint16", "float": "float32"}
PIECE_PIXELS = 1 << 16
DIFFERENCE_PIXELS = 1 << 22  # its slowest peer needs seconds, and a gigabyte, for this many


@dataclass(frozen=True)
class Race:
    """Contenders that do one job. A `metric` makes it a race of colour differences."""

    space: str
    methods: tuple[Method, ...]
    depth: str | None = None  # of the RGB side; None: each image's own
    metric: str | None = None


@dataclass(frozen=True)
class Rules:
    device: DeviceSpace = SRGB
    threads: int = 1
    repeat: int | None = None
    peers: bool = False
    pixels: int | None = None  # each image is tiled to this many


@dataclass
class _Score:
    label: Row
    pixels: int = 0
    seconds: float = 0.0
    errors: list[float] = field(default_factory=list)
    gains: list[float] = field(default_factory=list)


class Benchmark:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self._scores: dict[tuple[Race, object], _Score] = {}

    def run(self, race: Race, image: Colors) -> None:
        """`image` is (h, w, 3). The exact method always runs, since gains are measured from it."""
        methods = list(dict.fromkeys((EXACT, *race.methods)))
        pixels = _tiled(_at_depth(image, race.depth), self.rules.pixels)
        # Tiling repeats colours, so errors are taken from one tile.
        tile = (slice(image.shape[0]), slice(image.shape[1]))
        entry = _Differences if race.metric else _Conversions
        field = entry(race, methods, pixels, self.rules)
        times = best_times([each.run for each in field.contenders], self.rules.repeat)
        keys = [*methods, *(each.name for each in field.contenders[len(methods) :])]
        for key, label, contender, seconds in zip(
            keys, field.labels(), field.contenders, times, strict=True
        ):
            score = self._scores.setdefault((race, key), _Score(label | {"depth": race.depth}))
            score.pixels += field.pixels
            score.seconds += seconds
            score.gains.append(times[0] / seconds)
            if contender.true_units:
                score.errors.append(field.error(contender.true_units(contender.run()[tile]), tile))

    def rows(self) -> list[Row]:
        races = list(dict.fromkeys(race for race, _ in self._scores))
        scores = sorted(self._scores.items(), key=lambda item: races.index(item[0][0]))
        return [
            score.label
            | {
                "threads": self.rules.threads,
                "megapixels_per_second": score.pixels / score.seconds / 1e6,
                "max_error": max(score.errors, default=None),
                "gain": _summary(score.gains),
            }
            for _, score in scores
        ]


def _summary(gains: list[float]) -> dict[str, float]:
    return {
        "min": min(gains),
        "max": max(gains),
        "mean": statistics.fmean(gains),
        "stdev": statistics.stdev(gains) if len(gains) > 1 else 0.0,
        "median": statistics.median(gains),
    }


def _at_depth(image: Colors, depth: str | None) -> Colors:
    if depth is None or image.dtype == DTYPES[depth]:
        return image
    found: Colors = convert(image, "rgb", out=np.empty(image.shape, DTYPES[depth]))
    return found


def _tiled(image: Colors, pixels: int | None) -> Colors:
    if pixels is None:
        return image
    side = max(1, round(pixels**0.5))
    tiles = (-(-side // image.shape[0]), -(-side // image.shape[1]), 1)
    return np.ascontiguousarray(np.tile(image, tiles)[:side, :side])


def _run(plan: Plan, pixels: Colors, out: Colors, threads: int) -> Colors:
    run_plan(plan, pixels, out, threads)
    return out


def _pieces(*arrays: Colors) -> Iterator[list[Colors]]:
    rows = [np.ascontiguousarray(array).reshape(-1, 3) for array in arrays]
    for at in range(0, len(rows[0]), PIECE_PIXELS):
        yield [each[at : at + PIECE_PIXELS] for each in rows]


class _Conversions:
    def __init__(self, race: Race, methods: list[Method], rgb: Colors, rules: Rules) -> None:
        source = Encoding("rgb", device=rules.device)
        target = TargetOptions(race.space, to_rgb=rules.device).encoding(source)
        white = float(np.iinfo(rgb.dtype).max) if rgb.dtype.kind == "u" else 1.0
        outward, conversion = through_lab(Conversion(source, target, EXACT, rgb.dtype.name, white))
        self.source, self.pixels, self.space = rgb, rgb.size // 3, race.space
        if outward:
            self.source = _run(outward, rgb, np.empty(rgb.shape, np.float32), usable_cores())
            conversion = replace(conversion, out_dtype=rgb.dtype.name)
        self.conversion = conversion
        self.plans = [make_plan(replace(conversion, method=method)) for method in methods]
        out = np.empty(rgb.shape, conversion.out_dtype)
        true_units = (lambda codes: codes / white) if outward else np.asarray
        self.contenders = [
            Contender(
                plan.method.name, partial(_run, plan, self.source, out, rules.threads), true_units
            )
            for plan in self.plans
        ]
        if rules.peers:
            self.contenders += conversion_peers(race.space, self.source, rules.threads)
        self._reference: list[Colors] = []

    def labels(self) -> list[Row]:
        peers = self.contenders[len(self.plans) :]
        return [
            *map(method_row, self.plans),
            *({"space": self.space, "method": p.name} for p in peers),
        ]

    def error(self, found: Colors, tile: tuple[slice, slice]) -> float:
        target, exact = self.conversion.target, make_plan(exact_conversion(self.conversion))

        def worst(pair: tuple[list[Colors], Colors]) -> float:
            with np.errstate(all="ignore"):
                errors = separation(target, coordinates(target, pair[0][0]), pair[1])
                return float(np.fmax.reduce(errors, initial=0))

        if not self._reference:
            self._reference += ordered_map(
                lambda piece: coordinates(target, exact.apply(piece[0])),
                _pieces(self.source[tile]),
                usable_cores(),
            )
        pairs = zip(_pieces(found), self._reference, strict=True)
        return max(ordered_map(worst, pairs, usable_cores()))


class _Differences:
    """Each pixel against the one opposite it in the image, which gives near and far pairs."""

    def __init__(self, race: Race, methods: list[Method], rgb: Colors, rules: Rules) -> None:
        rows = np.linspace(0, len(rgb) - 1, max(1, DIFFERENCE_PIXELS // rgb.shape[1]))
        first = convert(rgb[np.unique(rows.astype(int))])
        second = np.ascontiguousarray(first[::-1, ::-1])
        self.metric, self.pixels = str(race.metric), first.size // 3
        differ = partial(delta_e, first, second, self.metric, threads=rules.threads)
        self.contenders = [Contender(m.name, partial(differ, exact=m.exact)) for m in methods]
        if rules.peers:
            self.contenders += difference_peers(self.metric, first, second, rules.threads)
        self._reference = differ(exact=True)

    def labels(self) -> list[Row]:
        return [{"space": "lab", "method": c.name, "metric": self.metric} for c in self.contenders]

    def error(self, found: Colors, tile: tuple[slice, slice]) -> float:
        return float(np.fmax.reduce(np.abs(found - self._reference[tile]), None, initial=0))
