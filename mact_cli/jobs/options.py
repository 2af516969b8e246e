"""A conversion's options, checked once and then passed around as one value."""

import os
import zlib
from collections.abc import Collection
from typing import Any, NamedTuple, cast

from mact_cli.color.hdr import PQ_PEAK
from mact_cli.color.icc import INTENTS
from mact_cli.color.rgb import NAMED_SPACES, SRGB, DeviceSpace, TableSpace
from mact_cli.color.spaces.registry import SPACES, space_named
from mact_cli.color.tagging import space_from_option
from mact_cli.color.whites import D50, D65, WHITES, White, white_name
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Method, Rendering
from mact_cli.engine.methods import MethodOptions, positive
from mact_cli.errors import MactError
from mact_cli.images.description import (
    DEFAULT_QUALITY,
    DEVICE_SPACES,
    Depth,
    OutputFormat,
    ReadOptions,
    Region,
)
from mact_cli.images.write.limits import FORMATS, is_lossy
from mact_cli.jobs.band_choice import parse_bands
from mact_cli.jobs.pixel_counts import parse_level, parse_quality, parse_region, parse_tile

PathLike = str | os.PathLike[str]
ProfileLike = PathLike | bytes  # or the name of an RGB space
DEPTHS = ("float", "16", "8")
READERS = ("photoshop", "imagej")
COMPRESSIONS = ("none", "zstd", "deflate", "lzw", "jpeg")
FORMAT_NAMES = {suffix[1:]: name for name, limits in FORMATS.items() for suffix in limits.suffixes}
PYRAMID_TILE = 256


def choice(value: object, valid: Collection[str], option: str) -> str:
    text = str(value).strip().lower()
    if text not in valid:
        raise MactError(f"{option} {value}: no such choice; use {', '.join(valid)}")
    return text


def white_option(value: object, option: str) -> White | None:
    return None if value is None else WHITES[choice(value, WHITES, option)]


def _device_option(value: object, option: str) -> DeviceSpace | None:
    if value is None or isinstance(value, DeviceSpace):
        return value
    if isinstance(value, bytes | bytearray | memoryview):
        return space_from_option(bytes(value), option)
    if not isinstance(value, str | os.PathLike):
        raise MactError(f"{option} takes the name of an RGB space, or a profile's path or bytes")
    return space_from_option(value, option)


def _reference_white(value: object) -> float | None:
    if value is None:
        return None
    luminance = positive(value, "--reference-white")
    if not 1 <= luminance <= PQ_PEAK:
        raise MactError(f"--reference-white {value}: give a luminance from 1 to 10000 cd/m²")
    return luminance


class InputOptions(NamedTuple):
    """What the user says about the input; each overrides what a file says."""

    source: str | None = None
    from_white: White | None = None
    rgb: DeviceSpace | None = None
    input_max: float | None = None
    max_pixels: int | None = None
    bands: tuple[int, ...] | None = None  # counted from 1
    level: int = 0
    region: Region | None = None
    rendering: Rendering = Rendering()

    @classmethod
    def parse(
        cls,
        source: str | None = None,
        from_white: str | None = None,
        rgb: ProfileLike | None = None,
        input_max: float | None = None,
        max_pixels: int | None = None,
        bands: object = None,
        level: object = None,
        region: object = None,
        intent: object = None,
        bpc: object = False,
        reference_white: object = None,
    ) -> "InputOptions":
        return cls(
            None if source is None else space_named(source, "--from").name,
            white_option(from_white, "--from-white"),
            _device_option(rgb, "--rgb"),
            None if input_max is None else positive(input_max, "--input-max"),
            None if max_pixels is None else int(positive(max_pixels, "--max-pixels")),
            None if bands is None else parse_bands(bands, source),
            0 if level is None else parse_level(level),
            None if region is None else parse_region(region),
            Rendering(
                "relative" if intent is None else choice(intent, INTENTS, "--intent"),
                bool(bpc),
                _reference_white(reference_white),
            ),
        )

    @property
    def reading(self) -> ReadOptions:
        return ReadOptions(
            self.source, self.input_max, self.max_pixels, self.bands, self.level, self.region
        )


def _check_device(space: str, device: DeviceSpace | None) -> None:
    is_press = device is not None and device.channels == 4
    if space == "cmyk" and not is_press:
        cause = "and this one is for RGB" if device else "which says what the inks print"
        raise MactError(
            f"--space cmyk needs a press's profile, {cause}; give one with --to-profile FILE.icc"
        )
    if is_press and space != "cmyk":
        raise MactError("the profile to convert to is a CMYK one; add --space cmyk")
    if device and space not in DEVICE_SPACES:
        raise MactError("--to-rgb names the space that --space rgb writes; add --space rgb")


class TargetOptions(NamedTuple):
    space: str = "lab"
    method: Method = DEFAULT
    white: White | None = None
    to_rgb: DeviceSpace | None = None

    @classmethod
    def parse(
        cls,
        space: str,
        methods: MethodOptions,
        white: str | None = None,
        to_rgb: ProfileLike | None = None,
    ) -> "TargetOptions":
        entry = space_named(space)
        device = _device_option(to_rgb, "--to-rgb")
        _check_device(entry.name, device)
        chosen_white = white_option(white, "--white")
        if entry.only_d65 and chosen_white not in (None, D65):
            raise MactError(f"{entry.name} is defined for D65 alone; leave out --white")
        return cls(entry.name, methods.method(entry), chosen_white, device)

    def spec(self, source: ColorSpec) -> ColorSpec:
        """HSI, HSV and SCT keep the source's RGB space, and give it back."""
        entry = SPACES[self.space]
        if entry.colorimetric:
            return ColorSpec(self.space, self.white or D65)
        stored_rgb = source.space != "cmyk" and not SPACES[source.space].colorimetric
        keeps = stored_rgb and bool(entry.transforms or SPACES[source.space].transforms)
        return ColorSpec(self.space, device=self.to_rgb or (source.device if keeps else SRGB))


class OutputOptions(NamedTuple):
    depth: Depth | None = None
    reader: str | None = None
    compression: str = "none"
    force: bool = False
    skip_existing: bool = False
    maximum: float | None = None  # --output-max
    format: OutputFormat | None = None
    quality: int | None = None
    tile: int | None = None
    pyramid: bool = False

    @classmethod
    def parse(
        cls,
        depth: object,
        reader: object,
        compress: object,
        force: bool,
        skip_existing: bool,
        output_max: object = None,
        format: object = None,
        quality: object = None,
        tile: object = None,
        pyramid: bool = False,
    ) -> "OutputOptions":
        usual_tile = PYRAMID_TILE if pyramid else None
        return cls(
            None if depth is None else cast(Depth, choice(depth, DEPTHS, "--depth")),
            None if reader is None else choice(reader, READERS, "--for"),
            choice(compress or "none", COMPRESSIONS, "--compress"),
            force,
            skip_existing,
            None if output_max is None else positive(output_max, "--output-max"),
            None if format is None else FORMAT_NAMES[choice(format, FORMAT_NAMES, "--format")],
            None if quality is None else parse_quality(quality),
            usual_tile if tile is None else parse_tile(tile),
            bool(pyramid),
        )

    @property
    def suffix(self) -> str:
        """Of the outputs that mact names."""
        return FORMATS[self.format or "tiff"].suffixes[0]


class ConvertRequest(NamedTuple):
    input: InputOptions
    target: TargetOptions
    output: OutputOptions

    def checked(self) -> "ConvertRequest":
        """Refuses options that contradict each other, and fills in what they imply."""
        self._check_output_max()
        self._check_format()
        if isinstance(self.target.to_rgb, TableSpace):
            from mact_cli.color.icc.ways import way_of

            way_of(self.target.to_rgb, self.input.rendering.intent, True)
        return self._for_its_reader()

    def _check_format(self) -> None:
        """Said once here, and not for each file of a batch."""
        output, space = self.output, self.target.space
        asked = f"--format {output.suffix[1:]}" if output.format else None
        if output.format not in (None, "tiff") and (output.tile or output.reader):
            other = "--for" if output.reader else "--pyramid" if output.pyramid else "--tile"
            raise MactError(f"{other} writes a TIFF; leave out {asked}")
        if is_lossy(output.format or "tiff", output.compression) and space not in DEVICE_SPACES:
            lossy = asked if output.format in ("jpeg", "webp") else "--compress jpeg"
            raise MactError(f"{lossy} cannot hold {space}; add --space rgb")

    def _check_output_max(self) -> None:
        white, depth = self.output.maximum, self.output.depth
        if white is None:
            return
        if self.target.space != "rgb":
            raise MactError("--output-max is the white that --space rgb writes; add --space rgb")
        if depth == "float" or self.output.reader:
            other = "--for" if self.output.reader else "--depth"
            raise MactError(f"--output-max is for integer RGB; leave out {other}")
        if not 1 <= white <= 65535:
            raise MactError(f"--output-max {white:g}: give a number from 1 to 65535")
        if depth == "8" and white > 255:
            raise MactError(f"--output-max {white:g} does not fit 8 bits; leave out --depth")

    def _for_its_reader(self) -> "ConvertRequest":
        """With what --for implies filled in, unless another option contradicts it."""
        reader, target = self.output.reader, self.target
        if reader is None:
            return self
        depth: Depth = "16" if reader == "photoshop" else "float"
        if self.output.depth not in (None, depth):
            raise MactError(f"--for {reader} writes --depth {depth}; leave out --depth")
        if reader == "photoshop":
            if target.space != "lab" or target.white not in (None, D50):
                raise MactError(
                    "--for photoshop writes Lab under D50; leave out --space and --white"
                )
            target = target._replace(white=D50)
        return ConvertRequest(self.input, target, self.output._replace(depth=depth))

    def summary(self) -> dict[str, Any]:
        """Every option that changes the output, as JSON, for the file's record."""
        given, target, method = self.input, self.target, self.target.method
        region, quality = given.region, self.output.quality
        options = {
            "space": target.space,
            "method": method.name,
            "coefficients": _digest(method.saved.fit.rounded())
            if method.saved
            else method.coefficients,
            "max_error": method.max_error,
            "white": None if target.white in (None, D65) else "d50",
            "to_rgb": _device_summary(target.to_rgb),
            "from": given.source,
            "from_white": given.from_white and white_name(given.from_white),
            "rgb": _device_summary(given.rgb),
            "input_max": given.input_max,
            "bands": given.bands and list(given.bands),
            "output_max": self.output.maximum,
            "intent": None if given.rendering.intent == "relative" else given.rendering.intent,
            "bpc": given.rendering.bpc or None,
            "reference_white": given.rendering.reference_white,
            "depth": self.output.depth,
            "for": self.output.reader,
            "compress": self.output.compression,
            "level": given.level or None,
            "region": region and [region.left, region.top, region.width, region.height],
            "tile": self.output.tile,
            "pyramid": self.output.pyramid or None,
            "quality": None if quality == DEFAULT_QUALITY else quality,
        }
        return {name: value for name, value in options.items() if value is not None}


def _digest(parts: tuple[Any, ...]) -> str:
    return f"crc32:{zlib.crc32(b''.join(map(bytes, parts))):08x}"


def _device_summary(device: DeviceSpace | None) -> str | None:
    if device is None or device.name in NAMED_SPACES:
        return device.name if device else None
    return _digest((device.profile or device.name.encode(errors="replace"),))
