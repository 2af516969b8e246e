"""Reads a picture with its gain map applied, as linear light."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from mact_cli.color.chroma import Samples
from mact_cli.color.linear_spaces import linear_space
from mact_cli.color.samples import AS_STORED
from mact_cli.engine.backends.isa import current_isa
from mact_cli.engine.bounds.kept import remembered
from mact_cli.engine.conversion import EXACT, ColorSpec, Conversion
from mact_cli.engine.edits import Gain
from mact_cli.engine.lowering.scheme import EXACT_SCHEME
from mact_cli.engine.plan import Plan, in_doubles
from mact_cli.images import PageInfo, Pixels, Region
from mact_cli.images.read.pages import GainMap, Page
from mact_cli.sources.stated_space import space_from_tags

NARROW_RANGE = (-0.1, 1.1)  # holds all that narrow-range RGB can store
LEAST_STATED = 2.0**-40  # most pictures are within this, and so share their proofs


def light_of(gain_map: GainMap, base: ColorSpec) -> ColorSpec:
    """The linear RGB in which the map applies."""
    tags = gain_map.applied_in
    device = space_from_tags(tags, "rgb")[0] if tags else base.device
    return ColorSpec("rgb", device=linear_space(device))


class GainedPage:
    """Its samples are the result of one conversion, and the input of the next."""

    def __init__(
        self,
        base: Page,
        read_base: Callable[[Region], tuple[Samples, Pixels | None]],
        to_light: Conversion,
        gain_map: GainMap,
        headroom: float,
        part: Region | None,
    ) -> None:
        self._base, self._read_base, self._map = base, read_base, gain_map.page
        self._corner = part[:2] if part else (0, 0)
        gain = Gain(gain_map.parameters, gain_map.parameters.weight(headroom), to_light.target)
        self._plan = in_doubles(
            replace(to_light, edits=(gain,), out_dtype="float64"), current_isa()
        )
        self._to_shares = _plan_for_map(self._map.info)
        self.info = base.info._replace(
            model="rgb",
            dtype="float64",
            full_scale=1.0,
            decoding=AS_STORED,
            opaque=None,
            from_decoder=base.info.from_decoder or self._map.info.from_decoder,
        )

    def read_with_missing(self, region: Region) -> tuple[Pixels, Pixels | None]:
        samples, missing = self._read_base(region)
        light = np.empty(self._plan.run.shape_for(samples))
        self._plan.run(samples, light, gains=self._shares(region))
        return light, missing

    def release(self) -> None:
        self._base.release()
        self._map.release()

    @cached_property
    def error(self) -> float:
        """The most that a sample is from the float64 formula's. It is rounded up, to be shared."""
        (proved,) = remembered(("gain", self._plan.conversion, self._plan.scheme), self._prove)
        return max(LEAST_STATED, 2.0 ** math.ceil(math.log2(proved)) if proved < 1 else proved)

    def _prove(self) -> list[float]:
        from mact_cli.engine.bounds.domain import domains_of
        from mact_cli.engine.bounds.proving import rough_bound
        from mact_cli.engine.bounds.table import essentials

        essential = essentials(self._plan.conversion)
        (domain,) = domains_of(essential)
        if self._base.info.decoding.scales:
            domain = domain.with_sides([NARROW_RANGE] * 3)
        return [rough_bound(essential, self._plan.scheme, domain)]

    def _shares(self, region: Region) -> Pixels:
        """The map's values on 0…1, at each pixel of the region. These are the float64 formula's own
        operations, so they add no error."""
        (height, width), (top, left) = self._base.whole_size, self._corner
        down = _taps(top + region.top, region.height, height, self._map.info.height)
        across = _taps(left + region.left, region.width, width, self._map.info.width)
        (first_row, last_row), (first, last) = (
            (taps[0][0], taps[1][-1]) for taps in (down, across)
        )
        part = Region(*map(int, (first_row, first, last_row - first_row + 1, last - first + 1)))
        stored, _ = self._map.read_with_missing(part)
        if isinstance(stored, np.ndarray):
            stored = np.require(stored, requirements=["C", "A"]).reshape(-1, stored.shape[-1])
        channels = 1 if self._map.info.model == "grey" else 3
        planes = self._to_shares.apply(stored).T[:channels].reshape(channels, *part[2:])
        planes = _between(_between(planes, 2, *across), 1, *down)
        return np.broadcast_to(planes.reshape(channels, -1), (3, region.height * region.width))


def _plan_for_map(info: PageInfo) -> Plan:
    """A map is no colour, so its samples are only decoded."""
    values = ColorSpec("rgb")
    decoded = Conversion(
        values, values, EXACT, info.dtype, info.full_scale, "float64", decoding=info.decoding
    )
    return Plan(decoded, EXACT_SCHEME, current_isa())


def _taps(first: int, count: int, whole: int, samples: int) -> tuple[Pixels, Pixels, Pixels]:
    """For pixels along one side: the map's samples before and after each one's centre, and the
    weight of the second. The picture's `whole` side spans that many samples."""
    places = ((np.arange(first, first + count) + 0.5) * (samples / whole) - 0.5).clip(
        0, samples - 1
    )
    before = places.astype(np.intp)
    return before, np.ceil(places).astype(np.intp), places - before


def _between(planes: Pixels, axis: int, before: Pixels, after: Pixels, weights: Pixels) -> Pixels:
    """`planes` start at the first sample that is needed."""
    found: Pixels = planes.take(before - before[0], axis)
    if weights.any():
        step = planes.take(after - before[0], axis)
        step -= found
        step *= weights.reshape(-1, *[1] * (2 - axis))
        found += step
    return found
