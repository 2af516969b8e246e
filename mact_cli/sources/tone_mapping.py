"""Decides whether a page is tone mapped, with which curve, and from which peak."""

from typing import NamedTuple

from mact_cli.color.hdr import PQ_PEAK, REFERENCE_WHITE
from mact_cli.color.tone_mapping import TONE_MAPS, USUAL_PEAK
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.edits import ToneMap
from mact_cli.images import DEVICE_SPACES, Depth, PageInfo, Record
from mact_cli.images.description import Peak
from mact_cli.images.write.limits import limits_of
from mact_cli.options import opt
from mact_cli.request import Request

ASSUMED_PEAK = Peak(USUAL_PEAK, "assumed")
SDR, BY_GAIN_MAP = "an SDR picture", "the gain map"


class Brightness(NamedTuple):
    """How bright a page can be, and what the request says to do about that."""

    request: Request
    reference_white: float  # in cd/m²
    found: Peak | None  # what the file says or shows
    is_hdr_file: bool  # it is stored as PQ or HLG

    @property
    def peak(self) -> Peak:
        given = self.request.peak
        return Peak(given, f"{opt.PEAK}") if given else self.found or ASSUMED_PEAK

    def stated_peak(self) -> float | None:
        """That of an HDR file or a gain map. An SDR picture's floats may yet be made brighter."""
        found = self.found
        return found.luminance if found and (self.is_hdr_file or found.reason != SDR) else None

    def tone_map(self, is_for_sdr_screen: bool = False) -> ToneMap | None:
        """None if nothing is to be mapped."""
        name = self.request.tone_map
        if name in (None, "auto") and is_for_sdr_screen and self.is_hdr_file:
            name = "reference-white"
        if name not in TONE_MAPS or min(self.peak.luminance, PQ_PEAK) <= self.reference_white:
            return None
        return ToneMap(name, self.peak.luminance, self.reference_white)

    def with_gain_map(self, stops: float) -> "Brightness":
        return self._replace(found=Peak(self.reference_white * 2**stops, BY_GAIN_MAP))

    def result_peak(self) -> float | None:
        """In cd/m², after the edits. None if only its pixels can tell."""
        request, peak, white = self.request, self.peak, self.reference_white
        if request.matched:
            return None
        if self.tone_map():
            return white
        if not request.peak and (request.look or peak.reason in (ASSUMED_PEAK.reason, BY_GAIN_MAP)):
            return None
        exposed: float = peak.luminance * 2 ** (request.exposure or 0)
        return min(max(exposed, white), PQ_PEAK)


def file_peak(
    info: PageInfo, spec: ColorSpec, record: Record | None, request: Request, white: float
) -> Peak | None:
    """`spec` is what its values mean after any look, and `white` is the reference white."""
    if not spec.hdr():
        ends_at_white = spec.space in DEVICE_SPACES and not (info.stored_float or info.is_scaled)
        return Peak(white, SDR) if ends_at_white and (request.exposure or 0) <= 0 else None
    if request.look_rgb:
        return None
    if record and record.peak:
        return Peak(record.peak, "mact's record")
    # Release 1.1.0 stated no peak.
    if record and record.source_depth != "float" and record.rgb not in ("bt2100-pq", "bt2100-hlg"):
        return Peak(recorded_white(record) or REFERENCE_WHITE, SDR)
    return info.peak


def recorded_white(record: Record | None) -> float | None:
    """An HDR file that mact wrote remembers its reference white. Release 1.1.0 kept it only among
    the options."""
    white = (record.reference_white or record.request.get("reference_white")) if record else None
    return float(white) if isinstance(white, int | float) and 1 <= white <= PQ_PEAK else None


def is_for_sdr_screen(request: Request, target: ColorSpec, source_depth: Depth) -> bool:
    """Whether the result is a file of SDR RGB in integers, or of inks."""
    written = request.written_format
    if written is None or target.space != "rgb":
        return written is not None and target.space == "cmyk"
    depths = limits_of(written, request.compress).depths
    wants_floats = (request.depth or source_depth) == "float" and not request.output_max
    holds_floats = "float" in depths and (wants_floats or "16" not in depths)
    return not (holds_floats or written == "exr" or target.hdr())
