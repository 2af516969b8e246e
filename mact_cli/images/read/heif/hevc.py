"""Reads the size and colour of an HEVC stream from its sequence parameter set.

PyAV does not tell where the chroma lies. This follows section 7.3 and annex E of ITU-T H.265, whose
names the comments use.
"""

from collections.abc import Iterator

from mact_cli.images.description import Cicp
from mact_cli.images.failures import damaged, unsupported
from mact_cli.images.read.boxes import BitReader
from mact_cli.images.read.heif.sequence_header import SequenceHeader

_SEQUENCE_PARAMETERS = 33
_SHARES = {0: None, 1: (2, 2), 2: (1, 2), 3: (1, 1)}  # by chroma_format_idc
_SITINGS = ((0.5, 0.0), (0.5, 0.5), (0.0, 0.0), (0.0, 0.5), (1.0, 0.0), (1.0, 0.5))
_UNSTATED: Cicp = (2, 2, 2, 0)
_DEPTHS = (8, 9, 10, 12)  # that FFmpeg decodes


class _Fields(BitReader):
    def code_number(self, most: int = 1 << 32) -> int:
        """An exponential Golomb code. A signed one takes as many bits."""
        zeros = 0
        while not self.number(1) and zeros < 33:
            zeros += 1
        if (value := (1 << zeros) - 1 + self.number(zeros)) > most:
            raise damaged("its HEVC parameters are out of range")
        return value

    def skip_codes(self, count: int) -> None:
        for _ in range(count):
            self.code_number()


def hevc_header(settings: bytes, start: bytes) -> SequenceHeader:
    """From the content of an "hvcC" box, or else from the start of the stream."""
    for content in units_of(_SEQUENCE_PARAMETERS, settings, start):
        return _parse(_Fields(content))
    raise damaged("its HEVC stream has no parameters")


def units_of(kind: int, settings: bytes, start: bytes) -> Iterator[bytes]:
    """The content of each NAL unit of this kind."""
    for unit in _units(settings, start):
        if unit[:1] and unit[0] >> 1 == kind:
            yield unit[2:].replace(b"\0\0\3", b"\0\0")


def _units(settings: bytes, start: bytes) -> Iterator[bytes]:
    fields = BitReader(settings)
    fields.number(174)
    length_bytes = fields.number(2) + 1
    for _ in range(fields.number(8)):
        fields.number(8)
        for _ in range(fields.number(16)):
            length = fields.number(16)
            yield fields.number(8 * length).to_bytes(length)
    while start:
        end = length_bytes + int.from_bytes(start[:length_bytes])
        yield start[length_bytes:end]
        start = start[end:]


def _parse(fields: _Fields) -> SequenceHeader:
    take, code = fields.number, fields.code_number
    _, layers, _ = take(4), take(3), take(1)
    _skip_profiles(fields, layers)
    code()  # sps_seq_parameter_set_id
    shares = _SHARES[code(3)]
    if shares == (1, 1) and take(1):
        raise unsupported("HEVC with separate colour planes")
    width, height = code(), code()
    if take(1):  # conformance_window_flag
        down, across = shares or (1, 1)
        width -= across * (code() + code())
        height -= down * (code() + code())
    bits, chroma_bits, order_bits = code(8) + 8, code(8) + 8, code(12) + 4
    if bits not in _DEPTHS or (shares and chroma_bits != bits):
        raise unsupported(f"HEVC with {bits} bits of luma and {chroma_bits} of chroma")
    fields.skip_codes(3 * (layers + 1 if take(1) else 1) + 6)  # the sizes of buffers and blocks
    if take(1) and take(1):  # scaling_list_enabled_flag, sps_scaling_list_data_present_flag
        _skip_scaling_lists(fields)
    take(2)
    if take(1):  # pcm_enabled_flag
        take(8), code(), code(), take(1)
    _skip_reference_sets(fields)
    if take(1):  # long_term_ref_pics_present_flag
        take((order_bits + 1) * code(32))
    take(2)
    cicp, siting = _usability(fields) if take(1) else (_UNSTATED, 0)
    return SequenceHeader(height, width, bits, shares, _SITINGS[siting * (shares == (2, 2))], cicp)


def _skip_profiles(fields: _Fields, layers: int) -> None:
    fields.number(96)
    present = [(fields.number(1), fields.number(1)) for _ in range(layers)]
    fields.number(2 * (8 - layers) * bool(layers))
    fields.number(sum(88 * profile + 8 * level for profile, level in present))


def _skip_scaling_lists(fields: _Fields) -> None:
    for size in range(4):
        for _ in range(2 if size == 3 else 6):
            fields.skip_codes((size > 1) + min(64, 16 << 2 * size) if fields.number(1) else 1)


def _skip_reference_sets(fields: _Fields) -> None:
    take, count = fields.number, 0
    for index in range(fields.code_number(64)):
        if index and take(1):  # inter_ref_pic_set_prediction_flag
            take(1), fields.code_number()
            count = sum(take(1) or take(1) for _ in range(count + 1))
            continue
        count = fields.code_number(16) + fields.code_number(16)
        for _ in range(count):
            fields.code_number(), take(1)


def _usability(fields: _Fields) -> tuple[Cicp, int]:
    """The colour, and chroma_sample_loc_type_top_field."""
    take, cicp = fields.number, _UNSTATED
    if take(1) and take(8) == 255:  # aspect_ratio_idc
        take(32)
    if take(1):  # overscan_info_present_flag
        take(1)
    if take(1):  # video_signal_type_present_flag
        _, is_full = take(3), take(1)
        codes = (take(8), take(8), take(8)) if take(1) else _UNSTATED[:3]
        cicp = (*codes, is_full)
    return cicp, fields.code_number(5) if take(1) else 0
