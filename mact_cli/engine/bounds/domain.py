"""The colours that a bound covers, as boxes of RGB values."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, lru_cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from mact_cli.color.acescct import ACESCCT_RANGE
from mact_cli.color.arrays import Colors
from mact_cli.color.curves import PowerCurve
from mact_cli.color.rgb import NAMED_SPACES, DeviceSpace, MatrixSpace, TableSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import ColorSpec, Conversion, device_spec
from mact_cli.engine.route import reference_route, starts_in_grid
from mact_cli.errors import MactError

# A colour on a gamut's face may be rounded to just outside it, so a gamut is taken this much
# wider, and its full scale this much higher.
WIDENING = 2e-5
HEADROOM = 1.01
WIDEST = NAMED_SPACES["bt2020"]
# Saturation jumps at black, so a bound toward HSI or HSV leaves out colours whose largest RGB
# channel is below one of these.
DARKEST_FROM_LIGHT = 0.99 / 255  # from a colorimetric space or a press
DARKEST_FROM_ANGLES = 1e-100  # from HSI, HSV or SCT
DARKEST_COMPUTED = 1e-8  # from RGB that was decoded with an error, or edited
# The first boxes are shells around black, in each of which the largest channel varies by a limited
# factor. Errors that scale with brightness then survive a division by it.
SHELL_EDGES = (1, 0.5, 0.2, 0.05, 1e-2, 1e-3, *(10.0**-k for k in range(6, 103, 3)))
INK_PARTS = 5  # the first boxes of CMYK cut each ink's range into this many


class Domain(NamedTuple):
    """Every colour whose values lie in low…high."""

    device: MatrixSpace | None  # the values are linear light in this gamut; else stored values
    low: float
    high: float
    whole: bool = False  # they are integer codes
    darkest: float = 0.0  # of the target's RGB; colours below it are left out
    sides: tuple[tuple[float, float], ...] = ()  # each channel's own part of low…high
    is_direct: bool = False  # the values are those of the input's space, whichever that is
    boxes: bytes = b""  # if it is just these: their corners, as doubles of shape (2, 3, boxes)

    def with_sides(self, sides: Iterable[tuple[float, float]]) -> "Domain":
        lows, highs = zip(*(sides := tuple(sides)), strict=True)
        return self._replace(low=min(lows), high=max(highs), sides=sides)


@cache
def _widened_gamut(device: MatrixSpace) -> MatrixSpace:
    matrix = device.matrix @ (np.eye(3) + WIDENING * (3 * np.eye(3) - 1))
    rows = tuple(map(tuple, matrix.tolist()))
    return replace(device.without_curves(), name="gamut", rows=rows, profile=None)


def domains_of(conversion: Conversion) -> list[Domain]:
    """The usual colours of a conversion's input, as docs/accuracy.md lists them."""
    from_space, target = SPACES[conversion.from_spec.space], SPACES[conversion.target.space]
    is_computed = conversion.edits or conversion.input_error or conversion.earlier_error
    darkest = DARKEST_COMPUTED if is_computed else DARKEST_FROM_ANGLES * bool(from_space.transforms)
    if starts_in_grid(conversion):
        darkest = DARKEST_FROM_LIGHT
    darkest *= bool(target.steepness)
    if not from_space.transforms:
        is_codes = conversion.dtype.startswith("uint")
        return [Domain(None, 0.0, conversion.full_scale, is_codes, darkest)]
    if not from_space.colorimetric:
        return [Domain(None, 0.0, HEADROOM, darkest=darkest)]
    device, darkest = conversion.target.device, DARKEST_FROM_LIGHT if target.steepness else 0.0
    if not target.colorimetric and isinstance(device, TableSpace):
        return [_around(device)._replace(darkest=darkest)]
    gamuts: list[DeviceSpace] = [WIDEST] if target.transforms else []
    if not target.colorimetric:
        gamuts.append(device)
    widened = dict.fromkeys(map(_widened_gamut, gamuts))
    hdr = conversion.target.hdr(conversion.connection)
    high = HEADROOM * max(hdr.peak if hdr else 1, 1)
    low = 0.0
    if not target.colorimetric and device.is_log:
        low, high = (HEADROOM * light for light in ACESCCT_RANGE)
    return [Domain(gamut, low, high, darkest=darkest) for gamut in widened]


@lru_cache(maxsize=8)
def _around(device: TableSpace) -> Domain:
    """BT.2020, extended beyond 0…1 until it holds a lattice of the device's colours."""
    domain = Domain(_widened_gamut(WIDEST), 0.0, HEADROOM)
    try:
        way = reference_route(device_spec(device), ColorSpec("rgb", device=domain.device or WIDEST))
    except MactError:  # it has no table from the device
        return domain
    light = way.apply(np.array(list(product(np.linspace(0, 1, 9), repeat=device.channels))))
    low, high = 1.1 * min(float(light.min()), 0.0), HEADROOM * max(float(light.max()), 1.0)
    return domain._replace(low=low, high=high)


def first_boxes(domain: Domain, conversion: Conversion) -> tuple[Colors, Colors]:
    """The boxes that a proof starts with: lower and upper corners, of shape (channels, boxes)."""
    if domain.boxes:
        low, high = np.frombuffer(domain.boxes).reshape(2, 3, -1).copy()
        return low, high
    lows, highs = np.transpose(domain.sides or [(domain.low, domain.high)])[..., None]
    if domain.is_direct:
        return lows, highs
    if conversion.from_spec.space == "cmyk":
        sides = pairwise(np.linspace(0, 1, INK_PARTS + 1))
        shares = np.array(list(product(sides, repeat=4))).transpose(2, 1, 0)
        return snapped(domain, *(lows + shares * (highs - lows)))
    top = max(domain.high, -domain.low)
    edges = SHELL_EDGES if domain.darkest == DARKEST_FROM_ANGLES else SHELL_EDGES[:14]
    boxes = list(_shells([top * edge for edge in edges], domain.darkest == DARKEST_FROM_ANGLES))
    low, high = np.array(boxes).transpose(2, 1, 0)
    for cut in knees(domain, conversion):
        low, high = _cut_at(low, high, cut)
    if domain.low < 0:
        signs = np.array(list(product((1, -1), repeat=3))).T[:, :, None]
        ends = (signs * low[:, None]).reshape(3, -1), (signs * high[:, None]).reshape(3, -1)
        low, high = np.minimum(*ends), np.maximum(*ends)
    low, high = snapped(domain, np.maximum(low, lows), np.minimum(high, highs))
    exists = (low <= high).all(axis=0)
    return low[:, exists], high[:, exists]


def snapped(domain: Domain, low: Colors, high: Colors) -> tuple[Colors, Colors]:
    """Shrinks boxes to whole numbers, if the input is integers."""
    return (np.ceil(low), np.floor(high)) if domain.whole else (low, high)


def _shells(edges: list[float], without_black: bool) -> Iterator[tuple[tuple[float, float], ...]]:
    for outer, inner in pairwise(edges):
        sides = [(0.0, inner), (inner, outer)]
        if outer > edges[3]:  # most errors are largest among the bright colours
            middle = (inner + outer) / 2
            sides = [(0.0, inner / 4), (inner / 4, inner), (inner, middle), (middle, outer)]
        yield from (box for box in product(sides, repeat=3) if max(box)[0] >= inner)
    if not without_black:
        yield ((0.0, edges[-1]),) * 3


def knees(domain: Domain, conversion: Conversion) -> set[float]:
    """Where the input's tone curve has a jump, which no box should have to straddle."""
    device = conversion.from_spec.device
    if domain.device or not isinstance(device, MatrixSpace):
        return set()
    jumping = (c for c in device.curves if isinstance(c, PowerCurve) and c.jumps)
    return {curve.data(conversion.full_scale)["knee"] for curve in jumping}


def _cut_at(low: Colors, high: Colors, cut: float) -> tuple[Colors, Colors]:
    """Splits every box that has values on both sides of `cut`."""
    for c in range(3):
        straddles = (low[c] < cut) & (cut <= high[c])
        upper_low, upper_high = low[:, straddles], high[:, straddles]
        upper_low[c], high = cut, high.copy()
        high[c, straddles] = np.nextafter(cut, 0)
        low, high = np.hstack([low, upper_low]), np.hstack([high, upper_high])
    return low, high
