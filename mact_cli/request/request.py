"""The one value that carries a call's options from its entry point to the code that uses them."""

import copy
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

from mact_cli.color.rgb import NAMED_SPACES, SRGB, DeviceSpace, TableSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D50, D65, WHITES
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Edit, Method
from mact_cli.engine.edits import Exposure
from mact_cli.engine.looks import after_look
from mact_cli.engine.methods import chosen_method
from mact_cli.engine.rendering import Rendering
from mact_cli.engine.threads import thread_count
from mact_cli.errors import MactError
from mact_cli.images import DEVICE_SPACES, ReadOptions, Region
from mact_cli.images.description import OutputFormat
from mact_cli.images.formats.table import FORMATS
from mact_cli.images.write.limits import is_lossy, named_format
from mact_cli.options import ROWS, Option, checked, kinds, opt, rows_of
from mact_cli.request.looks import look_from_option, with_result
from mact_cli.request.matched import Matched
from mact_cli.request.profiles import space_from_option

PYRAMID_TILE = 256
METHOD_OPTIONS = (opt.DEGREE, opt.COEFFICIENTS, opt.MAX_ERROR, opt.EXACT, opt.LUT)
EDIT_OPTIONS = tuple(row for row in ROWS if row.group == opt.EDITS)
_DEFAULTS = {row.name: row.default for row in ROWS}


def is_cmyk_profile(device: DeviceSpace | None) -> bool:
    return device is not None and device.channels == 4


class Request:
    """It has an attribute for each row of the table, which holds the value or else the default.

    Profiles and white points are objects by now. `given` has what the user gave, as it was read.
    """

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def __init__(self, entry: str, arguments: Mapping[str, Any]) -> None:
        self.entry, self.given = entry, checked(entry, arguments)
        self.method: Method = DEFAULT
        self.profile_folder: str | None = None  # of `stats`, in place of `rgb`
        self.matched: Matched | None = None  # for one input, once it has been measured
        values = vars(self)
        values.update(_DEFAULTS)
        for name, row in rows_of(entry).items():
            if name in self.given:
                values[name] = self._resolved(row, self.given[name])
            elif entry in row.repeats:
                values[name] = ()
        if self.look:
            self.refuse([opt.KEEP_BLACK], f"with {opt.LOOK}, whose table says what black becomes")
            values["look"] = with_result(self.look, self.look_rgb)
        if self.bands and self.from_space not in (None, "rgb"):
            raise MactError(f"{opt.BANDS} names red, green and blue; leave out {opt.FROM}")
        if self.save_profile is not None:
            self.refuse(EDIT_OPTIONS, f"with {opt.SAVE_PROFILE}, which fits the stored values")
        if self.peak and self.tone_map in ("auto", "clip") and entry not in opt.OUTPUT.entries:
            raise MactError(
                f"{opt.PEAK} is for tone mapping; add {opt.TONE_MAP('reference-white')}"
            )
        if self.match is not None and self.where:
            self.refuse([opt.LUT], f"with {opt.WHERE}, since a table would blur its edge")
        if self.headroom:
            self.refuse([opt.BANDS, opt.INPUT_MAX, opt.LOOK], f"with {opt.HEADROOM}")
        if self.page is not None:
            self.refuse([opt.PAGES], f"with {opt.PAGE}")
            values["pages"] = self.page, self.page + 1
        if entry in opt.SPACE.entries and entry not in opt.SPACE.repeats:
            self._settle_result()

    def _resolved(self, row: Option, value: Any) -> Any:
        if row.kind is kinds.WHITE:
            return WHITES[value]
        if row is opt.WHERE and self.entry in row.repeats:
            return sum(value, ())
        if row is opt.LOOK:
            return look_from_option(value)
        if row.kind is not kinds.PROFILE:
            return value
        if row is opt.RGB and self.entry in opt.SAVE_PROFILE.entries and _is_folder(value):
            self.profile_folder = value
            return None
        return space_from_option(value, row)

    def but(self, **changes: Any) -> Self:
        """A copy with other values, for one of several inputs or results."""
        other = copy.copy(self)
        vars(other).update(changes)
        return other

    def refuse(self, rows: "list[Option] | tuple[Option, ...]", where: str) -> None:
        """Refuses the first of these that was given. `where` ends "... has no use ..."."""
        for row in rows:
            if row.name in self.given:
                raise MactError(f"{row} has no use {where}; leave it out")

    @property
    def rendering(self) -> Rendering:
        return Rendering(self.intent, self.bpc, self.reference_white, self.keep_black)

    @property
    def edits(self) -> tuple[Edit, ...]:
        return tuple(filter(None, (self.look, self.exposure and Exposure(self.exposure))))

    @property
    def reading(self) -> ReadOptions:
        """The options that a file's reader needs."""
        values = {name: getattr(self, name) for name in ReadOptions._fields}
        return ReadOptions(**values)._replace(
            region=self.region and Region.from_corner(*self.region)
        )

    @property
    def thread_count(self) -> int:
        return thread_count(self.threads)

    @property
    def file_format(self) -> OutputFormat | None:
        """The one that --format names."""
        return named_format(f".{self.format}")

    @property
    def written_format(self) -> OutputFormat | None:
        """That of the converted images. None where none is written."""
        if self.entry not in opt.OUTPUT.entries:
            return None
        named = None if os.path.isdir(self.output or "") else named_format(self.output or "")
        return self.file_format or named or "tiff"

    @property
    def writes_exr(self) -> bool:
        return self.written_format == "exr"

    @property
    def ending(self) -> str:
        """Such as ".lab.tif", for an output whose name mact chooses."""
        return f".{self.space}{FORMATS[self.file_format or 'tiff'].suffixes[0]}"

    def target(self, given: ColorSpec) -> ColorSpec:
        """What the result's values mean, for input that means `given`.

        HSI, HSV and SCT only rearrange RGB values. So the way to them and the way back keep the
        input's RGB space, where any other conversion ends in sRGB unless --to-rgb says otherwise.
        OpenEXR holds linear light, in the primaries of --to-rgb or else of the input.
        """
        if SPACES[self.space].colorimetric:
            return ColorSpec(self.space, self.white or D65)
        given = after_look(given, self.edits)
        if self.writes_exr:
            from mact_cli.color.linear_spaces import linear_space

            return ColorSpec("rgb", device=linear_space(self.to_rgb or given.device))
        if self.look and not self.to_rgb and given.is_a_press == (self.space == "cmyk"):
            return given._replace(space=self.space)
        is_from_rgb_values = given.space != "cmyk" and not SPACES[given.space].colorimetric
        rearranges = is_from_rgb_values and not {self.space, given.space} <= set(DEVICE_SPACES)
        return ColorSpec(self.space, device=self.to_rgb or (given.device if rearranges else SRGB))

    def check_white(self, space: str) -> None:
        if SPACES[space].only_d65 and self.white not in (None, D65):
            raise MactError(f"{space} is defined for D65 alone; leave out {opt.WHITE}")

    def _settle_result(self) -> None:
        """Refuses options that contradict each other, and fills in what they imply."""
        values = vars(self)
        matches = self.match is not None
        if self.space is None and self.entry in opt.PAGE.entries and not (self.look or matches):
            self.refuse([opt.KEEP_BLACK], f"without {opt.SPACE('cmyk')}")
            for row in (opt.WHITE, opt.TO_RGB, opt.INTENT, opt.BPC, *EDIT_OPTIONS, *METHOD_OPTIONS):
                if row.name in self.given:
                    raise MactError(f"{row} is for a conversion; give {opt.SPACE} too")
            return
        is_lossy_file = is_lossy(self.written_format or "tiff", self.compress)
        is_rgb = self.to_rgb or ((is_lossy_file or self.output_max) and not self.program)
        maps_tones = "tone_map" in self.given and self.entry in opt.TO_RGB.entries
        is_rgb = is_rgb or self.writes_exr or ((maps_tones or matches) and not self.program)
        implied = "cmyk" if is_cmyk_profile(self.to_rgb) else "rgb" if is_rgb else "lab"
        if self.look and self.entry in opt.TO_RGB.entries and not (self.to_rgb or self.program):
            implied = self.look.gives
        values["space"] = self.space or implied
        if self.writes_exr:
            from mact_cli.request.exr_output import check_exr_options

            check_exr_options(self)
        if self.entry in opt.TO_RGB.entries:
            self._check_device()
        self.check_white(self.space)
        self.method = chosen_method(SPACES[self.space], *(values[r.name] for r in METHOD_OPTIONS))
        values["tile"] = self.tile or (PYRAMID_TILE if self.pyramid else None)
        self._check_output_max()
        self._check_format()
        if self.program:
            depth = "16" if self.program == "photoshop" else "float"
            if self.depth not in (None, depth):
                raise MactError(
                    f"{opt.FOR(self.program)} writes {opt.DEPTH(depth)}; leave out {opt.DEPTH}"
                )
            values["depth"] = depth
        if self.program == "photoshop":
            if self.space != "lab" or self.white not in (None, D50):
                raise MactError(
                    f"{opt.FOR('photoshop')} writes Lab under D50; leave out {opt.SPACE} and "
                    f"{opt.WHITE}"
                )
            values["white"] = D50

    def _check_device(self) -> None:
        device, is_press = self.to_rgb, is_cmyk_profile(self.to_rgb)
        if self.space != "cmyk":
            self.refuse([opt.KEEP_BLACK], f"without a press's {opt.TO_RGB.by_alias('FILE.icc')}")
        has_inks = is_press or (self.look and self.look.gives == "cmyk" and not device)
        if self.space == "cmyk" and not has_inks:
            cause = "and this one is for RGB" if device else "which says what the inks print"
            raise MactError(
                f"{opt.SPACE('cmyk')} needs a press's profile, {cause}; give one with "
                f"{opt.TO_RGB.by_alias('FILE.icc')}"
            )
        if is_press and self.space != "cmyk":
            raise MactError(f"the profile to convert to is a CMYK one; add {opt.SPACE('cmyk')}")
        if device and self.space not in DEVICE_SPACES:
            raise MactError(
                f"{opt.TO_RGB} names the space that {opt.SPACE('rgb')} writes; add "
                f"{opt.SPACE('rgb')}"
            )
        if isinstance(device, TableSpace):
            from mact_cli.engine.table_ways import way_of

            way_of(device, self.intent, True)  # raises if it has no table toward its device

    def _check_format(self) -> None:
        """The writer checks this too, but would say it again for each file of a batch."""
        file_format, asked = self.file_format or "tiff", opt.FORMAT(self.format)
        if file_format not in ("tiff", "exr") and (self.tile or self.program):
            other = opt.FOR if self.program else opt.PYRAMID if self.pyramid else opt.TILE
            raise MactError(f"{other} writes a TIFF; leave out {asked}")
        if is_lossy(file_format, self.compress) and self.space not in DEVICE_SPACES:
            lossy = opt.COMPRESS("jpeg") if file_format == "tiff" else asked
            raise MactError(f"{lossy} cannot hold {self.space}; add {opt.SPACE('rgb')}")

    def _check_output_max(self) -> None:
        if self.output_max is None:
            return
        if self.space != "rgb":
            raise MactError(
                f"{opt.OUTPUT_MAX} is the white that {opt.SPACE('rgb')} writes; add "
                f"{opt.SPACE('rgb')}"
            )
        if self.depth == "float" or self.program:
            other = opt.FOR if self.program else opt.DEPTH
            raise MactError(f"{opt.OUTPUT_MAX} is for integer RGB; leave out {other}")
        if self.depth == "8" and self.output_max > 255:
            raise MactError(
                f"{opt.OUTPUT_MAX(self.output_max)} does not fit 8 bits; leave out {opt.DEPTH}"
            )


def _is_folder(value: str | bytes) -> bool:
    """`linear` stays the RGB space beside a folder of that name, which is then `linear/`."""
    return isinstance(value, str) and os.path.isdir(value) and value.lower() not in NAMED_SPACES
