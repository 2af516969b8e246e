"""Opens an AVIF or a HEIC. Its boxes are read here, and a decoder gets each coded picture."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib.util import find_spec

import numpy as np

from mact_cli.images.description import Cicp, Pixels, ReadOptions, Region
from mact_cli.images.failures import Refusal, damaged, unlike_header, unsupported
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.read.animation import Animation
from mact_cli.images.read.choosing import check_frames, check_size
from mact_cli.images.read.gain_maps.faults import reading_gain_map
from mact_cli.images.read.heif import ffmpeg, libavif
from mact_cli.images.read.heif.alpha import alpha_mosaic, fitted_alpha
from mact_cli.images.read.heif.container import Container
from mact_cli.images.read.heif.item import HeifItem
from mact_cli.images.read.heif.pictures import Mosaic, mosaic_of
from mact_cli.images.read.heif.properties import (
    cicp_of,
    color_tags,
    crop_of,
    is_hdr,
    orientation_of,
)
from mact_cli.images.read.heif.track import Track
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.optional_decoders import optional_decoder
from mact_cli.images.read.pages import (
    GAIN_MAP_NOT_APPLIED,
    ONLY_STILL,
    GainMap,
    GainMapPage,
    Image,
    Page,
)
from mact_cli.images.read.rasters import Raster, Shape, code_type, whole_raster
from mact_cli.images.read.video_planes import video_page

_COPIES = 2  # the decoder's working memory, in pictures


def open_avif(input_file: InputFile, options: ReadOptions) -> Image:
    return _Reader(input_file, options).image("avif")


def open_heic(input_file: InputFile, options: ReadOptions) -> Image:
    return _Reader(input_file, options).image("heic")


class _Reader:
    def __init__(self, input_file: InputFile, options: ReadOptions) -> None:
        self._file, self._options, self._container = input_file, options, Container(input_file)
        self._has_planes = find_spec("av") is not None
        self._working_bytes = 0

    def image(self, format_name: str) -> Image:
        container, track = self._container, self._container.track
        notices = []
        if track and format_name == "avif" and container.brand != b"avif":  # as libavif chooses
            pages = self._frames(track)
        elif track and container.primary is None:
            raise Refusal("it is a HEIF video with no still picture; export its frames")
        else:
            pages = [self._still(number) for number in container.pages()]
            notices += [ONLY_STILL] * bool(track)
        if container.has_gain_map() and not any(page.open_gain_map for page in pages):
            notices.insert(0, GAIN_MAP_NOT_APPLIED)
        working = self._working_bytes + _COPIES * max(page.held_bytes for page in pages)
        return Image(self._file, format_name, pages, None, notices, working)

    def _described(self, item: HeifItem) -> tuple[Mosaic, Cicp]:
        container = self._container
        check_size(*container.largest_size(item), self._options, whole=True)
        mosaic = mosaic_of(container, item)
        self._check(mosaic)
        cicp = cicp_of(mosaic.header, item, container.coded(item))
        if not self._has_planes:
            libavif.check_kind(mosaic.header, cicp)
        return mosaic, cicp

    def _check(self, mosaic: Mosaic) -> None:
        for size in (mosaic[:2], mosaic.header[:2]):
            check_size(*size, self._options, whole=True)
        if not self._has_planes and any(tile.kind != b"av01" for tile in mosaic.tiles):
            optional_decoder("av", "heic")

    def _still(self, number: int) -> Page:
        item = self._container.items[number]
        mosaic, cicp = self._described(item)
        if alpha := alpha_mosaic(self._container, number, mosaic):
            self._check(alpha)

        def decode() -> list[Pixels]:
            planes = self._planes(mosaic, cicp)
            if alpha:  # asking for its codes as they are keeps libavif from widening them
                codes = self._planes(alpha, (*alpha.header.cicp[:3], 1))[0]
                planes.append(fitted_alpha(codes, alpha, mosaic))
            return planes

        is_associated = b"prem" in item.references
        page = self._page(item, mosaic, cicp, decode, bool(alpha), is_associated)
        if (holder := self._container.gain_map_of(number)) is not None:
            opener = partial(self._gain_map, holder, number, mosaic)
            page.open_gain_map = reading_gain_map(self._file.path)(opener)
        return page

    def _gain_map(self, holder: int, picture: int, picture_mosaic: Mosaic) -> GainMap:
        from mact_cli.images.read.heif.gain_map import map_item, parameters_of, placement

        container = self._container
        item = map_item(container, holder)
        parameters, applied_in = parameters_of(container, holder, picture)
        mosaic, cicp = self._described(item)
        if parameters.is_linear and not mosaic.header.shares:
            cicp = (*cicp[:3], 1)  # as for alpha, HEVC's flag for the range may be left unset
        crop, turn = placement(item, mosaic[:2], container.items[picture], picture_mosaic[:2])
        decode = partial(self._planes, mosaic, cicp)
        raster, stored = self._raster(mosaic, cicp, decode, crop, self._stored(mosaic, turn))
        return GainMap(GainMapPage(self._file, raster, stored, parameters), parameters, applied_in)

    def _planes(self, mosaic: Mosaic, cicp: Cicp) -> list[Pixels]:
        header, tiles = mosaic.header, ((t, self._container.data_of(t)) for t in mosaic.tiles)
        if self._has_planes:
            decoded = (ffmpeg.decoded_still(tile, header, data) for tile, data in tiles)
            return mosaic.joined(decoded, header.shares)
        decoded = (libavif.rgb_of_still(tile, cicp, data) for tile, data in tiles)
        return mosaic.joined(decoded, header.shares and (1, 1))

    def _frames(self, track: Track) -> list[Page]:
        if not (count := len(track.frames)):
            raise unsupported("a track whose frames lie in fragments")
        mosaic, cicp = self._described(track.picture)
        check_frames(count, mosaic.height, mosaic.width, self._options)
        if alpha := track.alpha and mosaic_of(self._container, track.alpha.picture):
            self._check(alpha)
        channels = (3 if mosaic.header.shares else 1) + bool(alpha)

        def play() -> Iterator[list[Pixels]]:
            if not self._has_planes:  # libavif takes any auxiliary track for alpha
                frames = libavif.rgb_of_frames(self._file.read(0, self._file.size), count)
                yield from (_checked(planes[:channels], channels, mosaic) for planes in frames)
                return
            alphas = self._play(track.alpha, alpha) if track.alpha and alpha else None
            for planes in self._play(track, mosaic):
                extra = [fitted_alpha(next(alphas)[0], alpha, mosaic)] if alphas and alpha else []
                yield planes + extra

        dtype = code_type(mosaic.header.bits)
        animation = Animation(play, count, Shape(mosaic.height, mosaic.width, channels, dtype))
        self._working_bytes = animation.working_bytes
        if not self._has_planes:
            self._working_bytes += count * mosaic.height * mosaic.width * channels * dtype.itemsize
        is_associated = track.is_premultiplied and self._has_planes  # libavif divides by itself
        frames = (partial(animation.frame, index) for index in range(count))
        return [
            self._page(track.picture, mosaic, cicp, each, bool(alpha), is_associated)
            for each in frames
        ]

    def _play(self, track: Track, mosaic: Mosaic) -> Iterator[list[Pixels]]:
        """It never ends without an error, so that a frame which is missing gets a message."""
        packets = (self._file.read(*place) for place in track.frames)
        for planes in ffmpeg.decoded_frames(track.picture, mosaic.header, packets):
            yield mosaic.joined([planes], mosaic.header.shares)
        raise damaged(f"it does not hold its {len(track.frames)} frames")

    def _page(
        self,
        item: HeifItem,
        mosaic: Mosaic,
        cicp: Cicp,
        decode: Callable[[], Sequence[Pixels]],
        has_alpha: bool,
        is_associated: bool,
    ) -> Page:
        stored = self._stored(mosaic, orientation_of(item))._replace(
            extras=("associated" if is_associated else "alpha",) * has_alpha,
            tags=color_tags(cicp, item, self._container.coded(item)),
        )
        if is_hdr(cicp):
            from mact_cli.images.read.heif.light_levels import peak_of

            stored = stored._replace(peak=peak_of(self._container, item, mosaic.tiles))
        crop = crop_of(item, mosaic.height, mosaic.width)
        return Page(self._file, *self._raster(mosaic, cicp, decode, crop, stored), self._options)

    def _stored(self, mosaic: Mosaic, orientation: Orientation) -> StoredPage:
        return StoredPage(
            "rgb" if mosaic.header.shares else "grey",
            mosaic.header.bits,
            certain=True,
            from_decoder=not self._has_planes,
            orientation=orientation,
        )

    def _raster(
        self,
        mosaic: Mosaic,
        cicp: Cicp,
        decode: Callable[[], Sequence[Pixels]],
        crop: Region,
        stored: StoredPage,
    ) -> tuple[Raster, StoredPage]:
        header = mosaic.header
        if self._has_planes:
            return video_page(decode, crop, stored, header.shares, header.siting, cicp)
        top, left, height, width = crop
        dtype = code_type(header.bits)
        shape = Shape(height, width, (3 if header.shares else 1) + len(stored.extras), dtype)
        raster = whole_raster(shape, lambda: np.dstack(decode())[top:, left:][:height, :width])
        return raster, stored


def _checked(planes: list[Pixels], count: int, mosaic: Mosaic) -> list[Pixels]:
    if len(planes) != count or planes[0].shape != mosaic[:2]:
        raise unlike_header()
    return planes
