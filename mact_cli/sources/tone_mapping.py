"""Decides whether a page is tone mapped, with which curve, and from which peak."""

from typing import NamedTuple

from mact_cli.color.hdr import PQ_PEAK, REFERENCE_WHITE
from mact_cli.color.tone_mapping import TONE_MAPS, USUAL_PEAK
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.edits import ToneMap
from mact_cli.images import Depth, Record
from mact_cli.images.description import Peak
from mact_cli.images.write.limits import limits_of
from mact_cli.options import opt
from mact_cli.request import Request

ASSUMED_PEAK = Peak(USUAL_PEAK, "assumed")
SDR, BY_GAIN_MAP = "an SDR picture", "the gain map"


class Brightness(NamedTuple):
    """How bright a page can be."""

    reference_white: float  # in cd/m²
    peak: Peak = ASSUMED_PEAK
    is_hdr_file: bool = False  # it is stored as PQ or HLG

    def tone_map(self, name: str | None, is_for_sdr_screen: bool = False) -> ToneMap | None:
        """`name` is what --tone-map says. None if nothing is to be mapped."""
        if name in (None, "auto") and is_for_sdr_screen and self.is_hdr_file:
            name = "reference-white"
        if name not in TONE_MAPS or min(self.peak.luminance, PQ_PEAK) <= self.reference_white:
            return None
        return ToneMap(name, self.peak.luminance, self.reference_white)


def is_for_sdr_screen(request: Request, target: ColorSpec, source_depth: Depth) -> bool:
    """Whether the result is a file of SDR RGB in integers, or of inks."""
    written = request.written_format
    if written is None or target.space != "rgb":
        return written is not None and target.space == "cmyk"
    depths = limits_of(written, request.compress).depths
    wants_floats = (request.depth or source_depth) == "float" and not request.output_max
    holds_floats = "float" in depths and (wants_floats or "16" not in depths)
    return not (holds_floats or written == "exr" or target.hdr())


def given_peak(luminance: float | None) -> Peak | None:
    return Peak(luminance, f"{opt.PEAK}") if luminance else None


def recorded_peak(record: Record | None, reference_white: float | None) -> Peak | None:
    """For PQ or HLG that mact wrote with that reference white."""
    if record is None:
        return None
    if record.peak:
        return Peak(record.peak, "mact's record")
    # Release 1.1.0 stated no peak.
    is_from_sdr = record.source_depth != "float" and record.rgb not in ("bt2100-pq", "bt2100-hlg")
    return Peak(reference_white or REFERENCE_WHITE, SDR) if is_from_sdr else None
