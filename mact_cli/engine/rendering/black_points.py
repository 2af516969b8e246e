"""A device's black point: the neutral of its darkest colour's lightness, as ISO 18619 finds it."""

from functools import lru_cache

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.icc.profile import Profile
from mact_cli.color.rgb import DeviceSpace, MatrixSpace
from mact_cli.color.spaces.lab import xyz_from_lab
from mact_cli.color.whites import D50
from mact_cli.engine.conversion import Connection, device_spec
from mact_cli.engine.route import PROFILE_LAB, reference_route
from mact_cli.engine.table_ways import table_tag
from mact_cli.errors import MactError

NO_LIGHT = np.zeros(3)
# Every black here is XYZ divided by D50's. This is the one that ICC version 4 prescribes for
# perceptual and saturation tables.
PERCEPTUAL_BLACK = np.array([0.00336, 0.0034731, 0.00287]) / D50
LIGHTEST_BLACK = 50.0  # no black point has a higher L


def compensation(intent: str, from_black: Colors, to_black: Colors) -> Connection:
    """Takes one black to the other, and keeps white."""
    gains = (1 - to_black) / (1 - from_black)
    return Connection(intent, tuple(gains.tolist()), tuple((1 - gains).tolist()))


@lru_cache(maxsize=32)
def black_from(device: DeviceSpace, intent: str) -> Colors:
    """The black point of a device that colours come from."""
    if isinstance(device, MatrixSpace):
        return _darkest(device, "relative")
    profile = Profile(device.profile)
    if profile.is_version_4 and intent != "relative":
        return _darkest(device, "relative") if device.fallback else PERCEPTUAL_BLACK
    if (intent, profile.kind, device.channels) != ("relative", b"prtr", 4):
        is_offered = device.fallback or table_tag(intent, False) in profile.tags
        return _darkest(device, intent) if is_offered else NO_LIGHT
    # A press cannot print all its inks at once. Its perceptual table knows how far it goes.
    if table_tag("perceptual", False) not in profile.tags:
        return NO_LIGHT
    return _black(min(_round_trip(device, "perceptual", np.zeros((1, 3)))[0], LIGHTEST_BLACK))


@lru_cache(maxsize=32)
def black_toward(device: DeviceSpace, intent: str) -> Colors:
    """The black point of a device that colours go to: where a ramp of greys, taken to the device
    and back, stops getting darker."""
    if isinstance(device, MatrixSpace):
        return black_from(device, intent)
    profile, is_relative = Profile(device.profile), intent == "relative"
    if (profile.is_version_4 and not is_relative) or table_tag(intent, True) not in profile.tags:
        return black_from(device, intent)
    sent = np.linspace(0, 100, 256)
    guess = black_from(device, intent) if is_relative else NO_LIGHT
    back = _round_trip(device, intent, np.outer(sent, [1, 0, 0]))
    back[1:] = np.minimum.accumulate(back[:0:-1])[::-1]
    if not back[0] < back[-1]:
        return NO_LIGHT
    is_shadow = sent <= back[0] + 0.2 * (back[-1] - back[0])
    if is_relative and (is_shadow | (np.abs(sent - back) < 4)).all():
        return guess
    shares = (back - back[0]) / (back[-1] - back[0])
    low, high = (0.1, 0.5) if is_relative else (0.03, 0.25)
    fitted = (low <= shares) & (shares < high)
    if np.count_nonzero(fitted) < 3:
        return NO_LIGHT
    return _black(_rising_root(sent[fitted], shares[fitted]))


def _rising_root(x: Colors, y: Colors) -> float:
    """Where the parabola that fits the points best rises through 0."""
    c, b, a = np.polynomial.polynomial.polyfit(x, y, 2) if len(x) > 3 else (0.0, 0.0, 0.0)
    if abs(a) < 1e-10:
        root = -c / b if abs(b) >= 1e-10 else 0.0
    else:
        root = (np.sqrt(b * b - 4 * a * c) - b) / (2 * a) if b * b > 4 * a * c else 0.0
    return float(np.clip(root, 0, LIGHTEST_BLACK))


def _black(lightness: float) -> Colors:
    return np.array(xyz_from_lab(lightness, 0.0, 0.0))


def _darkest(device: DeviceSpace, intent: str) -> Colors:
    """The black point of RGB 0, 0, 0, or of all four inks in full."""
    values = np.full((1, device.channels), float(device.channels == 4))
    try:
        to_lab = reference_route(device_spec(device), PROFILE_LAB, Connection(intent))
        lightness = to_lab.apply(values)[0, 0]
    except MactError:  # it has no table from the device
        return NO_LIGHT
    return _black(np.clip(lightness, 0, LIGHTEST_BLACK))


def _round_trip(device: DeviceSpace, intent: str, lab: Colors) -> Colors:
    """The L of colours after a trip to the device and back, or 0 if a direction has no table."""
    there = Connection(intent)
    if intent != "relative" and Profile(device.profile or b"").is_version_4:
        there = compensation(intent, NO_LIGHT, black_toward(device, intent))
    try:
        values = reference_route(PROFILE_LAB, device_spec(device), there).apply(lab)
        return reference_route(device_spec(device), PROFILE_LAB).apply(values)[:, 0]
    except MactError:
        return np.zeros(len(lab))
