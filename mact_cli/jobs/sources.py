"""What a file's values mean, from its tags, its record and the user's word; and reading them."""

import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mact_cli.color.hdr import PQ_PEAK
from mact_cli.color.icc.reader import profile_model, space_from_profile
from mact_cli.color.rgb import NAMED_SPACES, SRGB, DeviceSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65, WHITES, white_from_xy, white_name
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Conversion, Method
from mact_cli.errors import MactError
from mact_cli.images import ColorTags, Image, Page, PageInfo, Pixels, Record, Region, unreadable
from mact_cli.jobs.options import InputOptions
from mact_cli.jobs.stated_space import space_from_tags, space_from_user

LARGEST_PLAUSIBLE = 4  # untagged floats past this are more likely 0…255 than bright
# For a type's largest value: the most that narrower data kept in it reaches, and the hint.
NARROWER: dict[float, tuple[int, str]] = {
    2**16 - 1: (4095, "no 16-bit value passes 4095; if this is 12-bit data, add --input-max 4095"),
    2**32 - 1: (
        2**24 - 1,
        "its 32-bit values are all nearly black; if white is lower, give it with --input-max",
    ),
}


class Meaning(NamedTuple):
    spec: ColorSpec
    rgb: str | None  # the RGB space's name
    reason: str  # what said so
    notice: str | None = None

    def __str__(self) -> str:
        space = self.spec.space
        if space in ("rgb", "cmyk"):
            kind = f"CMYK {self.rgb or ''}".strip() if space == "cmyk" else self.rgb
        elif SPACES[space].colorimetric:
            kind = f"{space} {white_name(self.spec.white)}"
        else:
            kind = f"{space} of {self.rgb}"
        return f"{kind} ({self.reason})"


class SourcePage:
    """A page with its meaning. Reading it also watches for values that belie that meaning."""

    def __init__(self, path: str, image: Image, page: Page, options: InputOptions) -> None:
        self.path, self.page, self.info = path, page, page.info
        self.rendering = options.rendering
        if page.info.model not in (*SPACES, "grey"):
            raise MactError(
                f"{path}: this mact has no space {page.info.model[:40]!r}; upgrade mact"
            )
        try:
            self.meaning = meaning_of(page.info, image.record, options)
        except MactError as error:
            raise unreadable(path, f"{error}; say what its values mean with --rgb") from None
        if self.meaning.spec.is_absolute and image.record and not self.rendering.reference_white:
            self._take_reference_white(image.record.request.get("reference_white"))
        if page.info.model != "cmyk" and _is_for_inks(options.rgb):
            raise MactError(
                f"{path}: it holds {page.info.model}, and the profile given is a CMYK one; "
                "give an RGB one, or leave out --rgb"
            )
        is_rgb = self.meaning.spec.space in ("rgb", "cmyk")
        unscaled = is_rgb and not options.input_max and image.record is None
        # Colorimetry tags are often only copied along, and do not vouch for the floats' scale.
        untagged = (self.info.tags == ColorTags() or self.info.tags.origin) and not options.rgb
        # No ink is brighter than white, whatever its profile.
        untagged = untagged or self.info.model == "cmyk"
        self._doubts_floats = unscaled and untagged and self.info.stored_float
        self.narrower = NARROWER.get(self.info.maximum) if unscaled else None
        self._doubts_white = is_rgb and bool(options.input_max)
        self._passes_white = self._flattens_alpha = False
        self._limits_alpha = is_rgb and options.input_max and "alpha" in self.info.extras

    def _take_reference_white(self, recorded: object) -> None:
        if isinstance(recorded, int | float) and 1 <= recorded <= PQ_PEAK:
            self.rendering = self.rendering._replace(reference_white=float(recorded))
            reason = f"{self.meaning.reason}; white is {recorded:g} cd/m², by its record"
            self.meaning = self.meaning._replace(reason=reason)

    def conversion(self, target: ColorSpec, method: Method = DEFAULT) -> Conversion:
        info, source = self.info, self.meaning.spec
        from_codes = info.dtype == "float64" and source.space not in ("rgb", "cmyk")
        return Conversion(
            source,
            target,
            method,
            info.dtype,
            info.maximum,
            from_codes=from_codes,
            connection=self.rendering.between(source, target),
        )

    def read(self, region: Region) -> Pixels:
        """Contiguous, of shape (pixels, channels); valid until this thread reads again."""
        return self.read_with_missing(region)[0]

    def read_with_missing(self, region: Region) -> tuple[Pixels, Pixels | None]:
        """Also a flag for each pixel, if any is missing data. Such pixels read as 0."""
        pixels, missing = self.page.read_with_missing(region)
        pixels = np.require(pixels, requirements=["C", "A"])
        pixels = pixels.reshape(-1, pixels.shape[-1])
        colors = pixels[:, : pixels.shape[1] - len(self.info.extras)]
        if self._doubts_floats or self._doubts_white or self.narrower:
            self._weigh(float(np.fmax.reduce(colors, None)))
        if self._limits_alpha:  # 12-bit colour often comes with 16-bit alpha
            pixels = pixels.copy()
            alpha = pixels[:, colors.shape[1] + self.info.extras.index("alpha")]
            if alpha.dtype.kind == "u" and not self._flattens_alpha:
                partial = (alpha > self.info.maximum) & (alpha < np.iinfo(alpha.dtype).max)
                self._flattens_alpha |= bool(partial.any())
            alpha[...] = np.minimum(alpha, self.info.maximum)
        return pixels, None if missing is None else missing.ravel()

    def _weigh(self, peak: float) -> None:
        if self._doubts_floats and peak > LARGEST_PLAUSIBLE and self.info.model == "cmyk":
            raise MactError(
                f"{self.path}: its inks reach {peak:g}, where full ink is 1; "
                "if they are per cent, give --input-max 100"
            )
        if self._doubts_floats and peak > LARGEST_PLAUSIBLE:
            raise MactError(
                f"{self.path}: untagged floats reach {peak:g}, where white is 1; give white's "
                "value, as in --input-max 255, or --rgb linear for light brighter than white, "
                "or --from if they are not RGB"
            )
        if (narrower := self.narrower) and peak > narrower[0]:
            self.narrower = None
        headroom = LARGEST_PLAUSIBLE if self.info.stored_float else 1
        if self._doubts_white and peak > headroom * self.info.maximum:
            self._doubts_white, self._passes_white = False, True

    def notices(self) -> Iterator[str]:
        if self.meaning.notice:
            yield self.meaning.notice
        depth, white = self.info.depth, self.info.maximum
        if self._flattens_alpha:
            yield f"alpha above --input-max {white:g} was made opaque"
        if self._passes_white:
            yield f"some values pass --input-max {white:g}, so they read as brighter than white"
        if depth != "float" and white >= 2 ** int(depth):
            yield f"its {depth}-bit values cannot reach --input-max {white:g}, so it reads as dark"


def source_pages(path: str, image: Image, options: InputOptions) -> list[SourcePage]:
    return [SourcePage(path, image, page, options) for page in image.pages]


def source_notices(image: Image, pages: list[SourcePage]) -> list[str]:
    """Once all the pixels have been read."""
    notices = [*image.notices, *(notice for page in pages for notice in page.notices())]
    if all(page.narrower for page in pages):
        notices += [page.narrower[1] for page in pages if page.narrower]
    return list(dict.fromkeys(notices))


def meaning_of(info: PageInfo, record: Record | None, options: InputOptions) -> Meaning:
    if info.model == "cmyk":
        return _ink_meaning(info.tags, options.rgb)
    if info.model in ("rgb", "grey"):
        device, reason, notice = (
            space_from_user(options.rgb) if options.rgb else space_from_tags(info.tags, info.model)
        )
        return Meaning(ColorSpec("rgb", device=device), device.name, reason, notice)
    if not SPACES[info.model].colorimetric:
        device, reason = (options.rgb, "--rgb") if options.rgb else _recorded_space(record)
        return Meaning(ColorSpec(info.model, device=device), device.name, reason)
    rgb = record.rgb if record else None
    spec = ColorSpec(info.model, device=NAMED_SPACES.get(rgb or "", SRGB))
    if not SPACES[info.model].takes_white:
        return Meaning(spec, rgb, "by definition")
    if options.from_white or not info.white:
        reason = "--from-white" if options.from_white else "assumed"
        return Meaning(spec._replace(white=options.from_white or D65), rgb, reason)
    white = WHITES[info.white] if isinstance(info.white, str) else white_from_xy(*info.white)
    return Meaning(spec._replace(white=white), rgb, info.white_reason)


def _recorded_space(record: Record | None) -> tuple[DeviceSpace, str]:
    if record and record.rgb_profile:
        return space_from_profile(record.rgb_profile), "its record"
    if record and record.rgb in NAMED_SPACES:
        return NAMED_SPACES[record.rgb], "its record"
    return SRGB, "assumed"


def _is_for_inks(device: DeviceSpace | None) -> bool:
    return device is not None and device.channels == 4


def _ink_meaning(tags: ColorTags, given: DeviceSpace | None) -> Meaning:
    """An RGB space from --rgb is for the plain formula: it does not displace a sound profile."""
    if given and _is_for_inks(given):
        return Meaning(ColorSpec("cmyk", device=given), given.name, "--rgb")
    try:
        if tags.broken:
            raise MactError(f"the ICC profile is broken ({tags.broken})")
        if tags.icc and profile_model(tags.icc) != "rgb":
            device = space_from_profile(tags.icc)
            if profile_model(tags.icc) != "cmyk":
                raise MactError("it holds CMYK values under a grey ICC profile")
            return Meaning(ColorSpec("cmyk", device=device), device.name, "ICC profile")
    except MactError:
        if given is None:
            raise
    notice = (
        "CMYK with no CMYK profile went by the plain formula, which is far from any press; "
        "give the press's profile with --profile FILE.icc"
    )
    device = given or SRGB
    return Meaning(ColorSpec("cmyk", device=device), device.name, "plain formula", notice)


class Scratch(threading.local):
    """A buffer for each thread, kept between strips: fresh pages cost more than converting them."""

    _storage = np.empty(0, np.uint8)

    def array(self, shape: tuple[int, ...], dtype: str) -> Pixels:
        size = int(np.prod(shape)) * np.dtype(dtype).itemsize
        if size > self._storage.size:
            storage = np.empty(size + 64, np.uint8)
            self._storage = storage[-storage.ctypes.data % 64 :]
        return self._storage[:size].view(dtype).reshape(shape)
