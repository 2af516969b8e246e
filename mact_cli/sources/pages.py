"""Reads an input's pages, and checks that their values fit what they are taken to mean."""

from collections.abc import Iterator

import numpy as np

from mact_cli.color.hdr import PQ_PEAK
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Conversion, Method
from mact_cli.errors import MactError
from mact_cli.images import DEVICE_SPACES, ColorTags, Image, Page, Pixels, Region, unreadable
from mact_cli.request.options import InputOptions, is_cmyk_profile
from mact_cli.sources.float_scale import LARGEST_PLAUSIBLE, implausible_scale
from mact_cli.sources.meaning import meaning_of

# Integers often hold data of fewer bits. By the type's largest value: the limit that such data
# stays within, and the notice for a file that does.
FEWER_BITS: dict[float, tuple[int, str]] = {
    2**16 - 1: (4095, "no 16-bit value passes 4095; if this is 12-bit data, add --input-max 4095"),
    2**32 - 1: (
        2**24 - 1,
        "its 32-bit values are all nearly black; if white is lower, give it with --input-max",
    ),
}


class SourcePage:
    """A page and what its values mean. Reading it watches for signs of a wrong scale."""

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
        if page.info.model != "cmyk" and is_cmyk_profile(options.rgb):
            raise MactError(
                f"{path}: it holds {page.info.model}, and the profile given is a CMYK one; "
                "give an RGB one, or leave out --rgb"
            )
        is_device = self.meaning.spec.space in DEVICE_SPACES
        white_is_assumed = is_device and not options.input_max and image.record is None
        # A profile shows that large floats are meant as bright light. TIFF's and EXIF's colour tags
        # do not, since programs copy them from one file to the next.
        untagged = (self.info.tags == ColorTags() or self.info.tags.hinted_by) and not options.rgb
        # Nor does a CMYK profile, since there is no more ink than full ink.
        untagged = untagged or self.info.model == "cmyk"
        self._checks_float_scale = white_is_assumed and untagged and self.info.stored_float
        self.fewer_bits = FEWER_BITS.get(self.info.maximum) if white_is_assumed else None
        self._checks_input_max = is_device and bool(options.input_max)
        self._passes_white = self._made_alpha_opaque = False
        self._limits_alpha = is_device and options.input_max and "alpha" in self.info.extras

    def _take_reference_white(self, recorded: object) -> None:
        """An HDR file that mact wrote remembers its --reference-white."""
        if isinstance(recorded, int | float) and 1 <= recorded <= PQ_PEAK:
            self.rendering = self.rendering._replace(reference_white=float(recorded))
            reason = f"{self.meaning.reason}; white is {recorded:g} cd/m², by mact's record"
            self.meaning = self.meaning._replace(reason=reason)

    def conversion(self, target: ColorSpec, method: Method = DEFAULT) -> Conversion:
        info, source = self.info, self.meaning.spec
        # The readers decode Lab and the like from a file's integers to float64.
        from_codes = info.dtype == "float64" and source.space not in DEVICE_SPACES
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
        """A contiguous array of shape (pixels, channels), valid until this thread reads again."""
        return self.read_with_missing(region)[0]

    def read_with_missing(self, region: Region) -> tuple[Pixels, Pixels | None]:
        """Like `read`, with a flag for each pixel if any is missing data. Those read as 0."""
        pixels, missing = self.page.read_with_missing(region)
        pixels = np.require(pixels, requirements=["C", "A"])
        pixels = pixels.reshape(-1, pixels.shape[-1])
        colors = pixels[:, : pixels.shape[1] - len(self.info.extras)]
        if self._checks_float_scale or self._checks_input_max or self.fewer_bits:
            self._check_peak(float(np.fmax.reduce(colors, None)))
        if self._limits_alpha:  # 12-bit colour often comes with 16-bit alpha
            pixels = pixels.copy()
            alpha = pixels[:, colors.shape[1] + self.info.extras.index("alpha")]
            if alpha.dtype.kind == "u" and not self._made_alpha_opaque:
                partial = (alpha > self.info.maximum) & (alpha < np.iinfo(alpha.dtype).max)
                self._made_alpha_opaque |= bool(partial.any())
            alpha[...] = np.minimum(alpha, self.info.maximum)
        return pixels, None if missing is None else missing.ravel()

    def _check_peak(self, peak: float) -> None:
        """`peak` is the largest value in a region."""
        if self._checks_float_scale and peak > LARGEST_PLAUSIBLE:
            raise MactError(f"{self.path}: {implausible_scale(peak, self.info.model)}")
        if (fewer_bits := self.fewer_bits) and peak > fewer_bits[0]:
            self.fewer_bits = None
        headroom = LARGEST_PLAUSIBLE if self.info.stored_float else 1
        if self._checks_input_max and peak > headroom * self.info.maximum:
            self._checks_input_max, self._passes_white = False, True

    def notices(self) -> Iterator[str]:
        if self.meaning.notice:
            yield self.meaning.notice
        depth, white = self.info.depth, self.info.maximum
        if self._made_alpha_opaque:
            yield f"alpha above --input-max {white:g} was made opaque"
        if self._passes_white:
            yield f"some values pass --input-max {white:g}, so they read as brighter than white"
        if depth != "float" and white >= 2 ** int(depth):
            yield f"its {depth}-bit values cannot reach --input-max {white:g}, so it reads as dark"


def source_pages(path: str, image: Image, options: InputOptions) -> list[SourcePage]:
    return [SourcePage(path, image, page, options) for page in image.pages]


def source_notices(image: Image, pages: list[SourcePage]) -> list[str]:
    """The notices about an input. Call it after all its pixels have been read."""
    notices = [*image.notices, *(notice for page in pages for notice in page.notices())]
    if all(page.fewer_bits for page in pages):
        notices += [page.fewer_bits[1] for page in pages if page.fewer_bits]
    return list(dict.fromkeys(notices))
