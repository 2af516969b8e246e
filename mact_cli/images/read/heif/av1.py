"""The sequence header of an AV1 stream (sections 5.3 and 5.5 of its specification)."""

from typing import NamedTuple

from mact_cli.images.description import Cicp
from mact_cli.images.read.boxes import Fields

_SEQUENCE_HEADER = 1


class SequenceHeader(NamedTuple):
    height: int  # of the largest frame
    width: int
    cicp: Cicp


def sequence_header(stream: bytes) -> SequenceHeader | None:
    while stream:
        fields = Fields(stream)
        _, kind, is_extended, has_length, _ = map(fields.number, (1, 4, 1, 1, 1))
        fields.number(8 * is_extended)
        length = 0 if has_length else len(stream)
        for shift in range(0, 56 * has_length, 7):
            goes_on, digit = fields.number(1), fields.number(7)
            length |= digit << shift
            if not goes_on:
                break
        if kind == _SEQUENCE_HEADER:
            return _parse(fields)
        stream = fields.rest()[length:]
    return None


def _parse(fields: Fields) -> SequenceHeader:
    take = fields.number
    profile, _, is_reduced = take(3), take(1), take(1)
    if is_reduced:
        take(5)
    else:
        _skip_operating_points(fields)
    width_bits, height_bits = take(4) + 1, take(4) + 1
    width, height = take(width_bits) + 1, take(height_bits) + 1
    if not is_reduced and take(1):  # frames have numbers
        take(7)
    take(3)
    if not is_reduced:
        _skip_motion_tools(fields)
    take(3)
    if take(1) and profile == 2:  # ten or twelve bits
        take(1)
    is_grey = profile != 1 and take(1)
    codes = (take(8), take(8), take(8)) if take(1) else (2, 2, 2)
    is_full = (codes == (1, 13, 0) and not is_grey) or take(1)
    return SequenceHeader(height, width, (*codes, int(is_full)))


def _skip_operating_points(fields: Fields) -> None:
    take, delay_bits = fields.number, 0
    if take(1):  # timing
        take(64)
        if take(1):
            zeros = 0
            while not take(1):
                zeros += 1
            take(zeros if zeros < 32 else 0)
        if take(1):  # a model of the decoder
            delay_bits = take(5) + 1
            take(42)
    has_display_delay = take(1)
    for _ in range(take(5) + 1):
        take(12)
        if take(5) > 7:  # high levels have tiers
            take(1)
        if delay_bits and take(1):
            take(2 * delay_bits + 1)
        if has_display_delay and take(1):
            take(4)


def _skip_motion_tools(fields: Fields) -> None:
    take = fields.number
    take(4)
    has_order_hints = take(1)
    take(2 * has_order_hints)
    may_use_screen_tools = take(1) or take(1)
    if may_use_screen_tools and not take(1):
        take(1)
    take(3 * has_order_hints)
