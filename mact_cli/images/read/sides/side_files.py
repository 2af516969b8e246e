"""Adds what an image's side files say to its pages."""

import os
from collections.abc import Sequence
from contextlib import ExitStack, closing

from mact_cli.images.description import ReadOptions, Size
from mact_cli.images.failures import unsupported
from mact_cli.images.read.bands import COLOR_MARKS, Reordered
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import Band, StoredPage
from mact_cli.images.read.missing import MissingData
from mact_cli.images.read.rasters import Raster
from mact_cli.images.read.sides.auxiliary import Auxiliary, BandNotes, read_auxiliary
from mact_cli.images.read.sides.finding import SidePaths
from mact_cli.images.read.sides.georeferencing import (
    georeferenced,
    is_well_known_text,
    world_transform,
)
from mact_cli.images.read.sides.side_tiffs import Shrunk, SideTiff, about_side
from mact_cli.images.read.tiff.gdal_bands import mask_flags

_LARGEST_AUXILIARY = 64 << 20
_WORLD_BYTES = 4096
_PER_DATASET = 2  # among GDAL's flags for a mask


class SideFiles:
    """The side files of one open image. `files` closes those that stay open."""

    def __init__(self, paths: SidePaths, options: ReadOptions, files: ExitStack) -> None:
        self.paths, self.options, self._files = paths, options, files
        self.notices = [
            f"its side file {os.path.basename(path)} is a link out of its folder, and was not used"
            for path in paths.outside
        ]
        self._world = next(filter(None, map(self._read_world, paths.worlds)), [])
        self._auxiliary = self._read_auxiliary(paths.auxiliary) if paths.auxiliary else Auxiliary()

    def note(self, path: str | None, what: str) -> None:
        self.notices.append(f"its side file {os.path.basename(path or '')} {what}")

    def open_tiff(self, path: str) -> SideTiff:
        return SideTiff(path, self.options, self._files)

    def _read_world(self, path: str) -> list[float]:
        """It changes no colour, so a bad one is no reason to refuse the image."""
        with about_side(path), closing(InputFile(path)) as file:
            transform = world_transform(file.read(0, min(file.size, _WORLD_BYTES)))
        if not transform:
            self.note(path, "does not hold a world file's six numbers, and was not used")
        return transform

    def _read_auxiliary(self, path: str) -> Auxiliary:
        with about_side(path), closing(InputFile(path)) as file:
            if file.size > _LARGEST_AUXILIARY:
                raise unsupported(f"more than {_LARGEST_AUXILIARY >> 20} MiB of XML", "shorten it")
            auxiliary = read_auxiliary(file.read(0, file.size))
        for what in auxiliary.left_out:
            self.note(path, f"has {what} that mact cannot use or keep")
        if auxiliary.system and not is_well_known_text(auxiliary.system):
            self.note(path, "has a coordinate system that is not WKT, which mact cannot keep")
        return auxiliary

    @property
    def describes_bands(self) -> bool:
        auxiliary = self._auxiliary
        notes = auxiliary.bands.values()
        return bool(auxiliary.no_data) or any(n.scaling or n.no_data is not None for n in notes)

    def placed(self, stored: StoredPage, size: Size) -> StoredPage:
        """The page with its georeferencing. `size` is as stored."""
        own = stored.metadata.get("geotiff", {})
        geo = georeferenced(own, self._auxiliary, self._world, stored.orientation, size)
        if self._auxiliary.sensor and any(stored.orientation):
            self.note(self.paths.auxiliary, "has a sensor model, which cannot be turned upright")
        rest = {key: value for key, value in stored.metadata.items() if key != "geotiff"}
        return stored._replace(metadata=rest | ({"geotiff": geo} if geo else {}))

    def with_bands(
        self, stored: StoredPage, samples: int, no_data: float | None = None
    ) -> StoredPage:
        """The page with its bands' scales, no-data values and colours. `no_data` is its own."""
        notes = [self._auxiliary.bands.get(index, BandNotes()) for index in range(samples)]
        bands = list(stored.bands or [Band()] * samples)
        if len(self._auxiliary.no_data) == samples:
            values: Sequence[float | None] = self._auxiliary.no_data
        elif any(note.no_data is not None for note in notes):
            own = [no_data if band.no_data is None else band.no_data for band in bands]
            values = [
                a if b.no_data is None else b.no_data for a, b in zip(own, notes, strict=True)
            ]
        else:
            values = [band.no_data for band in bands]
        for index, (note, value) in enumerate(zip(notes, values, strict=True)):
            scale, offset = note.scaling or bands[index][:2]
            bands[index] = Band(scale, offset, value, index, note.name or bands[index].name)
        stored = stored._replace(bands=tuple(bands))
        colors = [note.color for note in notes]
        return _with_colors(stored, colors) if any(colors) and stored.palette is None else stored

    def masked(
        self, missing: MissingData | None, samples: int, full: Size, size: Size
    ) -> MissingData | None:
        """Adds the .msk, for a page of the size `full` that is read at `size`."""
        if not (path := self.paths.mask):
            return missing
        with about_side(path):
            tiff = self.open_tiff(path)
            flags = mask_flags(tiff.chain[0])
            if flags is None:
                self.note(path, "lacks GDAL's flags for a mask, and was not used")
                return missing
            if tiff.chain[0].page_size != full:
                self.note(path, "differs in size from the image, and was not used")
                return missing
        mask, missing = self._mask_at(tiff, size), missing or MissingData((), ())
        if flags & _PER_DATASET or mask.shape.samples < samples:
            return missing._replace(masks=[*missing.masks, Reordered(mask, [0])])
        return missing._replace(band_masks=mask)

    def _mask_at(self, tiff: SideTiff, size: Size) -> Raster:
        """Its own level of that size if it has one, or else its full size, shrunk."""
        holders = [tiff]
        if path := self.paths.mask_overviews:
            with about_side(path):
                holders.append(self.open_tiff(path))
        for holder in holders:
            with about_side(holder.path):
                if directory := holder.of_size(size):
                    return holder.raster(holder.layout(directory))
        with about_side(tiff.path):
            return Shrunk(tiff.raster(tiff.layout(tiff.chain[0])), size)


def _with_colors(stored: StoredPage, colors: Sequence[str | None]) -> StoredPage:
    """`colors` has GDAL's colour interpretation of each band, or None to leave its own."""
    marks = list(stored.marks or COLOR_MARKS * (stored.model == "rgb"))
    marks += [""] * (len(colors) - len(marks))
    extras, first_extra = list(stored.extras), len(colors) - len(stored.extras)
    for index, color in enumerate(colors):
        if color is None:
            continue
        marks[index] = color if color in (*COLOR_MARKS, "alpha") else ""
        if index >= first_extra and (color == "alpha") == (extras[index - first_extra] == "other"):
            extras[index - first_extra] = "alpha" if color == "alpha" else "other"
    return stored._replace(marks=tuple(marks), extras=tuple(extras))
