"""A conversion's options, checked once and then passed around as one value.

Each `parse` takes values as a user gave them. Each `from_keywords` picks those values out of a
public function's arguments.
"""

import os
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple, cast

from mact_cli.color.hdr import PQ_PEAK
from mact_cli.color.hex_codes import parse_hex
from mact_cli.color.icc import INTENTS
from mact_cli.color.rgb import SRGB, DeviceSpace, TableSpace
from mact_cli.color.spaces.registry import SPACES, space_named
from mact_cli.color.tagging import space_from_option
from mact_cli.color.whites import D50, D65, WHITES, White
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Method
from mact_cli.engine.methods import MethodOptions, positive
from mact_cli.engine.rendering import Rendering
from mact_cli.errors import MactError
from mact_cli.images import Keep
from mact_cli.images.description import (
    DEVICE_SPACES,
    Depth,
    OutputFormat,
    ReadOptions,
    Region,
)
from mact_cli.images.write.limits import FORMATS, is_lossy, named_format
from mact_cli.jobs.band_choice import parse_bands
from mact_cli.jobs.pixel_counts import parse_level, parse_quality, parse_region, parse_tile

PathLike = str | os.PathLike[str]
ProfileLike = PathLike | bytes  # an RGB space's name, or an ICC profile's path or bytes
DEPTHS = ("float", "16", "8")
READERS = ("photoshop", "imagej")  # the programs that --for names
COMPRESSIONS = ("none", "zstd", "deflate", "lzw", "jpeg")
FORMAT_CHOICES = {
    suffix[1:]: name for name, limits in FORMATS.items() for suffix in limits.suffixes
}
METADATA_CHOICES = ("rights", "all", "none")
PYRAMID_TILE = 256


class _UsualSpace(str):
    """As a signature's default, it shows as "lab", and can be told from a "lab" that was given."""


USUAL_SPACE: str = _UsualSpace("lab")


def is_unsaid(space: object) -> bool:
    return space is None or space is USUAL_SPACE


def choice(value: object, valid: Collection[str], option: str) -> str:
    """One of the valid words, whatever its letter case."""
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


def _background(value: object) -> tuple[int, int, int]:
    text = str(value).strip().lower()
    # A shell takes a word that starts with # for a comment, so people leave it out.
    codes = parse_hex({"white": "#fff", "black": "#000"}.get(text, "#" + text.removeprefix("#")))
    if codes is None:
        raise MactError(f'--background {value}: give an sRGB colour such as "#ffffff", or black')
    return codes


class InputOptions(NamedTuple):
    """What the user says about the input. Each option overrides what a file says."""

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

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> "InputOptions":
        # Rendering's fields stand in for the field `rendering`.
        names = (*cls._fields[:-1], *Rendering._fields)
        return cls.parse(**{name: keywords[name] for name in names if name in keywords})

    @property
    def reading(self) -> ReadOptions:
        """The options that the file's reader needs."""
        return ReadOptions(
            self.source, self.input_max, self.max_pixels, self.bands, self.level, self.region
        )


def is_cmyk_profile(device: DeviceSpace | None) -> bool:
    return device is not None and device.channels == 4


def _check_device(space: str, device: DeviceSpace | None) -> None:
    is_press = is_cmyk_profile(device)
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
    """The space to convert to, and the method."""

    space: str = "lab"
    method: Method = DEFAULT
    white: White | None = None
    to_rgb: DeviceSpace | None = None
    is_implied: bool = False  # --space was not given

    @classmethod
    def parse(
        cls,
        space: str | None,
        methods: MethodOptions,
        white: str | None = None,
        to_rgb: ProfileLike | None = None,
        needs_device: bool = False,
    ) -> "TargetOptions":
        """`needs_device` says that the output can hold only RGB or inks."""
        device = _device_option(to_rgb, "--to-rgb")
        implied = "cmyk" if is_cmyk_profile(device) else "rgb" if device or needs_device else "lab"
        entry = space_named(implied if space is None or is_unsaid(space) else space)
        _check_device(entry.name, device)
        chosen_white = white_option(white, "--white")
        if entry.only_d65 and chosen_white not in (None, D65):
            raise MactError(f"{entry.name} is defined for D65 alone; leave out --white")
        return cls(entry.name, methods.method(entry), chosen_white, device, is_unsaid(space))

    @classmethod
    def from_keywords(
        cls, keywords: Mapping[str, Any], needs_device: bool = False
    ) -> "TargetOptions":
        methods = MethodOptions(**{k: keywords[k] for k in MethodOptions._fields if k in keywords})
        white = keywords.get("white")
        return cls.parse(keywords["space"], methods, white, keywords["to_rgb"], needs_device)

    def spec(self, source: ColorSpec) -> ColorSpec:
        """What the result's values mean, for input that means `source`.

        HSI, HSV and SCT only rearrange RGB values. So the way to them and the way back keep the
        source's RGB space, where any other conversion ends in sRGB unless --to-rgb says otherwise.
        """
        entry = SPACES[self.space]
        if entry.colorimetric:
            return ColorSpec(self.space, self.white or D65)
        is_from_rgb_values = source.space != "cmyk" and not SPACES[source.space].colorimetric
        rearranges = is_from_rgb_values and not {self.space, source.space} <= set(DEVICE_SPACES)
        return ColorSpec(self.space, device=self.to_rgb or (source.device if rearranges else SRGB))


class OutputOptions(NamedTuple):
    """How the output file is stored, and whether it may replace another."""

    depth: Depth | None = None
    reader: str | None = None  # --for
    compression: str = "none"
    force: bool = False
    skip_existing: bool = False
    maximum: float | None = None  # --output-max
    format: OutputFormat | None = None
    quality: int | None = None
    tile: int | None = None
    pyramid: bool = False
    metadata: Keep = "rights"
    background: tuple[int, int, int] | None = None  # sRGB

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
        metadata: object = None,
        background: object = None,
    ) -> "OutputOptions":
        usual_tile = PYRAMID_TILE if pyramid else None
        return cls(
            None if depth is None else cast(Depth, choice(depth, DEPTHS, "--depth")),
            None if reader is None else choice(reader, READERS, "--for"),
            choice(compress or "none", COMPRESSIONS, "--compress"),
            force,
            skip_existing,
            None if output_max is None else positive(output_max, "--output-max"),
            None if format is None else FORMAT_CHOICES[choice(format, FORMAT_CHOICES, "--format")],
            None if quality is None else parse_quality(quality),
            usual_tile if tile is None else parse_tile(tile),
            bool(pyramid),
            cast(
                Keep,
                choice("rights" if metadata is None else metadata, METADATA_CHOICES, "--metadata"),
            ),
            None if background is None else _background(background),
        )

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> "OutputOptions":
        storage = ("depth", "compress", "output_max", "format", "quality", "tile", "pyramid")
        given = {name: keywords[name] for name in (*storage, "force", "skip_existing")}
        given |= {name: keywords[name] for name in ("metadata", "background")}
        return cls.parse(reader=keywords["for_"], **given)

    @property
    def suffix(self) -> str:
        """The ending, such as ".tif", of an output whose name mact chooses."""
        return FORMATS[self.format or "tiff"].suffixes[0]


class ConvertRequest(NamedTuple):
    """All the options for converting a file."""

    input: InputOptions
    target: TargetOptions
    output: OutputOptions

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> "ConvertRequest":
        """`keywords["output"]` is the output's name, if the user chose one."""
        given, output = InputOptions.from_keywords(keywords), OutputOptions.from_keywords(keywords)
        file_format = output.format or named_format(keywords["output"] or "") or "tiff"
        needs_device = is_lossy(file_format, output.compression) or output.maximum is not None
        target = TargetOptions.from_keywords(keywords, needs_device and not output.reader)
        return cls(given, target, output).checked()

    @property
    def ending(self) -> str:
        """Such as ".lab.tif", for an output whose name mact chooses."""
        return f".{self.target.space}{self.output.suffix}"

    def checked(self) -> "ConvertRequest":
        """Refuses options that contradict each other, and fills in what they imply."""
        self._check_output_max()
        self._check_format()
        if isinstance(self.target.to_rgb, TableSpace):
            from mact_cli.color.icc.ways import way_of

            # This raises if the profile has no table from colours to its device.
            way_of(self.target.to_rgb, self.input.rendering.intent, True)
        return self._for_its_reader()

    def _check_format(self) -> None:
        """The writer checks this too, but would say it again for each file of a batch."""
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
        """Fills in the depth and white that --for implies, or refuses an option against them."""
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
