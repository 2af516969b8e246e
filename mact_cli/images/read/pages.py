"""An open image and its pages."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack
from typing import NamedTuple, Self

from mact_cli.color.chroma import Planes
from mact_cli.color.gain_maps import GainParameters
from mact_cli.images.description import ColorTags, Pixels, ReadOptions, Record, Region
from mact_cli.images.failures import reading
from mact_cli.images.formats.placement import placed_metadata
from mact_cli.images.read.bands import with_colors_first
from mact_cli.images.read.choosing import check_region
from mact_cli.images.read.gain_maps.faults import reading_gain_map
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, interpret
from mact_cli.images.read.missing import MissingData, blanked
from mact_cli.images.read.rasters import PlanesRaster, Raster

# Notices that several formats give.
ONLY_STILL = "it also holds a video; only its still picture is read"
GAIN_MAP_NOT_APPLIED = "its gain map is not applied, so only its base image is read"


class PageParts(NamedTuple):
    """What a page is made from."""

    raster: Raster
    stored: StoredPage
    missing: MissingData | None


class GainMap(NamedTuple):
    page: "Page"  # upright and whole. It spans all of its picture, whatever the two sizes are.
    parameters: GainParameters  # its two headrooms may be equal, and then it changes nothing
    # The space in whose primaries the gain applies, if they are not the base picture's.
    applied_in: ColorTags | None = None


class Page:
    """One picture of a file. It unpacks its stored samples, and turns them upright."""

    def __init__(
        self,
        input_file: InputFile,
        raster: Raster,
        stored: StoredPage,
        options: ReadOptions,
        missing: MissingData | None = None,
    ) -> None:
        self.parts = PageParts(raster, stored, missing)
        raster, stored = with_colors_first(raster, stored, options)
        self.info, self._decoders = interpret(raster, stored, options)
        colors = stored.bands[: raster.shape.samples - len(self.info.extras)]
        missing = (missing or MissingData((), ())).of_colors(colors, raster.shape.dtype)
        if missing.values or missing.masks:
            self.info = self.info._replace(marks_missing=True)
        # It is opened only if it is wanted, so a faulty one never stops the base picture.
        self.open_gain_map: Callable[[], GainMap] | None = None
        self.whole_size = self.info.height, self.info.width  # before --region
        self._top = self._left = 0
        if options.region:
            check_region(options.region, self.info.height, self.info.width, options.level)
            self._top, self._left, height, width = options.region
            metadata = placed_metadata(self.info.metadata, corner=(self._left, self._top))
            self.info = self.info._replace(height=height, width=width, metadata=metadata)
        self._missing = missing if self.info.marks_missing else None
        self._path = input_file.path
        self._raster = raster
        self._orientation = stored.orientation

    def read(self, region: Region) -> Pixels:
        """(height, width, channels), as `info` describes. It may be a view: do not write to it."""
        return self._read(self._stored_region(region))[0]

    def read_with_missing(self, region: Region) -> tuple[Pixels | Planes, Pixels | None]:
        """Also says which pixels are missing data, if any are. All their channels read as 0."""
        stored, raster = self._stored_region(region), self._raster
        if self._missing or self._decoders or not isinstance(raster, PlanesRaster):
            return self._read(stored)
        with self._reading():
            return self._orientation.upright_planes(raster.planes(stored)), None

    def read_stored(self, region: Region) -> Pixels:
        """Upright, but not unpacked: MinIsWhite, indices and wide integers stay as they are."""
        with self._reading():
            return self._orientation.upright(self._raster.read(self._stored_region(region)))

    def _reading(self) -> AbstractContextManager[None]:
        return reading(self._path)

    def _stored_region(self, region: Region) -> Region:
        top, left, height, width = region
        if not (
            0 <= top < top + height <= self.info.height
            and 0 <= left < left + width <= self.info.width
        ):
            raise ValueError(f"{region} is not within the page")
        region = Region(top + self._top, left + self._left, height, width)
        return self._orientation.stored_region(region, *self._raster.shape[:2])

    def _read(self, stored: Region) -> tuple[Pixels, Pixels | None]:
        with self._reading():
            pixels = self._raster.read(stored)
            colors = pixels[..., : pixels.shape[2] - len(self.info.extras)]
            missing = self._missing.find(stored, colors) if self._missing else None
            if missing is not None:
                # A no-data value may lie outside a palette, or overflow a decoder.
                pixels = blanked(pixels, missing)
            for decode in self._decoders:
                pixels = decode(pixels)
        upright = self._orientation.upright
        if missing is None:
            return upright(pixels), None
        if self._decoders:
            pixels = blanked(pixels, missing)
        return upright(pixels), upright(missing[..., None])[..., 0]

    @property
    def held_bytes(self) -> int:
        return self._raster.held_bytes() + (self._missing.held_bytes() if self._missing else 0)

    def release(self) -> None:
        """Drops decoded pixels. The page can still be read."""
        self._raster.release()
        if self._missing:
            self._missing.release()


class GainMapPage(Page):
    """What the user says about a file's samples holds only for its base picture."""

    def __init__(
        self, input_file: InputFile, raster: Raster, stored: StoredPage, parameters: GainParameters
    ) -> None:
        super().__init__(input_file, raster, stored, ReadOptions())
        self._is_base_hdr = parameters.base_headroom > parameters.alternate_headroom

    def _reading(self) -> AbstractContextManager[None]:
        return reading_gain_map(self._path, self._is_base_hdr)


class Image:
    """An open file. Close it, or use it in a `with` statement."""

    def __init__(
        self,
        input_file: InputFile,
        format: str,
        pages: Sequence[Page],
        record: Record | None = None,
        notices: list[str] | None = None,
        working_bytes: int = 0,
    ) -> None:
        self._input_file = input_file
        self.format = format  # as `signatures.detect_format` names it
        self.pages = pages
        self.record = record
        self.notices = [] if notices is None else notices  # decoding a page may add to them
        self.working_bytes = working_bytes  # what its decoder needs besides the pixels
        self.side_files = ExitStack()  # those that are open

    @property
    def held_bytes(self) -> int:
        """About how much memory reading holds, beyond the regions that it returns."""
        return self.working_bytes + max(page.held_bytes for page in self.pages)

    def close(self) -> None:
        for page in self.pages:
            page.release()
        self.side_files.close()
        self._input_file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
