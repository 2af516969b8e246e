"""The other half of an odd or even fit: the function on the mirror image of the interval."""

from contextlib import suppress
from dataclasses import replace

from mact_cli.errors import MactError
from mact_cli.minimax.function.target import Target
from mact_cli.options import opt


def checked_mirror(target: Target) -> Target | None:
    """Refuses a function that lacks the parity that was asked for.

    The mirror image is searched for spikes and poles of its own, since the samples of one side
    say nothing of those. None if the interval is its own mirror image, or no parity was asked for.
    """
    request = target.request
    if not request.parity:
        return None
    low, high = request.interval
    if target.has_parity(request.parity, every=1):
        if low == -high:
            return None
        pins = tuple(0.0 - x for x in reversed(request.pins))
        image = replace(request, interval=(0.0 - high, 0.0 - low), pins=pins, is_mirror=True)
        with suppress(MactError):  # a fault on one side alone is a lack of symmetry
            mirror = Target(image)
            if mirror.has_parity(request.parity, every=1):
                return mirror
    option = opt.ODD if request.parity == "odd" else opt.EVEN
    raise MactError(f"{target.name} is not {request.parity}; drop {option}")


def beyond(mirror: Target) -> tuple[float, float]:
    """The part of the mirror image that the interval itself does not cover."""
    low, high = mirror.interval
    return (max(low, -low), high) if high > -low else (low, min(high, -high))
