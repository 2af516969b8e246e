"""Reads the size and colour of an AV1 stream from its sequence header.

This follows sections 5.3 and 5.5 of the AV1 specification, whose names the comments use.
"""

from collections.abc import Iterator

from mact_cli.images.failures import damaged
from mact_cli.images.read.boxes import BitReader
from mact_cli.images.read.heif.sequence_header import CENTRED, SequenceHeader

_SEQUENCE_HEADER = 1
_SITINGS = {1: (0.5, 0.0), 2: (0.0, 0.0)}  # by chroma_sample_position, if that is known


def av1_header(settings: bytes, start: bytes) -> SequenceHeader:
    """From the start of the stream, or else from the content of an "av1C" box."""
    if found := sequence_header(start) or sequence_header(settings[4:]):
        return found
    raise damaged("its AV1 stream has no header")


def sequence_header(stream: bytes) -> SequenceHeader | None:
    for kind, content in packets(stream):
        if kind == _SEQUENCE_HEADER:
            return _parse(BitReader(content))
    return None


def packets(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """The kind and content of each packet (OBU)."""
    while stream:
        fields = BitReader(stream)
        _, kind, is_extended, has_length, _ = map(fields.number, (1, 4, 1, 1, 1))
        fields.number(8 * is_extended)
        length = 0 if has_length else len(stream)
        for shift in range(0, 56 * has_length, 7):
            goes_on, digit = fields.number(1), fields.number(7)
            length |= digit << shift
            if not goes_on:
                break
        rest = fields.rest()
        yield kind, rest[:length]
        stream = rest[length:]


def _parse(fields: BitReader) -> SequenceHeader:
    take = fields.number
    profile, _, is_reduced = take(3), take(1), take(1)
    if is_reduced:
        take(5)  # seq_level_idx
    else:
        _skip_operating_points(fields)
    width_bits, height_bits = take(4) + 1, take(4) + 1
    width, height = take(width_bits) + 1, take(height_bits) + 1
    if not is_reduced and take(1):  # frame_id_numbers_present_flag
        take(7)
    take(3)  # from use_128x128_superblock to enable_intra_edge_filter
    if not is_reduced:
        _skip_motion_tools(fields)
    take(3)  # from enable_superres to enable_restoration
    bits = (12 if profile == 2 and take(1) else 10) if take(1) else 8
    is_grey = profile != 1 and take(1)
    codes = (take(8), take(8), take(8)) if take(1) else (2, 2, 2)
    if is_grey or codes == (1, 13, 0):
        shares, is_full = None if is_grey else (1, 1), take(1) if is_grey else 1
        return SequenceHeader(height, width, bits, shares, CENTRED, (*codes, is_full))
    is_full, across, down = take(1), profile != 1, profile == 0
    if profile == 2 and bits == 12:
        across = bool(take(1))
        down = across and bool(take(1))
    siting = _SITINGS.get(take(2), CENTRED) if down else CENTRED
    return SequenceHeader(height, width, bits, (1 + down, 1 + across), siting, (*codes, is_full))


def _skip_operating_points(fields: BitReader) -> None:
    take, delay_bits = fields.number, 0
    if take(1):  # timing_info_present_flag
        take(64)
        if take(1):
            zeros = 0
            while not take(1):
                zeros += 1
            take(zeros if zeros < 32 else 0)
        if take(1):  # decoder_model_info_present_flag
            delay_bits = take(5) + 1
            take(42)
    has_display_delay = take(1)
    for _ in range(take(5) + 1):
        take(12)
        if take(5) > 7:  # seq_level_idx; the high levels have a seq_tier
            take(1)
        if delay_bits and take(1):
            take(2 * delay_bits + 1)
        if has_display_delay and take(1):
            take(4)


def _skip_motion_tools(fields: BitReader) -> None:
    """Skips from enable_interintra_compound to order_hint_bits_minus_1."""
    take = fields.number
    take(4)
    has_order_hints = take(1)
    take(2 * has_order_hints)
    may_use_screen_tools = take(1) or take(1)
    if may_use_screen_tools and not take(1):
        take(1)
    take(3 * has_order_hints)
