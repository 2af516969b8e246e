"""The planes that a video codec gives, as a raster with the facts that say what they mean."""

import threading
from collections.abc import Callable, Sequence

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.chroma import EIGHTHS, Planes
from mact_cli.color.cicp_matrices import (
    IDENTITY,
    MIXED_AS_LIGHT,
    SPARE_BITS,
    by_way_of_light,
    ycbcr_of,
)
from mact_cli.color.samples import AS_STORED, Decoding, narrow_range
from mact_cli.errors import MactError
from mact_cli.images.description import Cicp, Depth, Pixels, Region
from mact_cli.images.failures import unsupported
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.rasters import (
    FilteredRaster,
    PlanesRaster,
    Raster,
    Shape,
    code_type,
    whole_raster,
)

# Chroma between four samples is a whole number of sixteenths, which 16 bits hold for 12-bit codes.
_SIXTEENTHS = 16


def video_page(
    decode: Callable[[], Sequence[Pixels]],
    crop: Region,
    stored: StoredPage,
    shares: tuple[int, int] | None,
    siting: tuple[float, float],
    cicp: Cicp,
) -> tuple[Raster, StoredPage]:
    """`decode` gives luma, any chroma and any alpha. `stored` has the bits, extras and tags."""
    bits, (_, _, matrix, is_full) = stored.bits, cicp
    dtype = code_type(bits)
    shape = Shape(crop.height, crop.width, (3 if shares else 1) + len(stored.extras), dtype)
    stored = stored._replace(model="rgb" if shares else "grey", opaque=2**bits - 1)
    if not shares or (shares == (1, 1) and (matrix == IDENTITY or matrix in SPARE_BITS)):
        lifted = SPARE_BITS.get(matrix, 0) if shares else 0
        decoding = AS_STORED if is_full else narrow_range(bits - lifted)._replace(clips=not shares)
        raster = whole_raster(shape, lambda: _as_rgb(_cropped(decode(), crop), bits, lifted))
        return raster, stored._replace(bits=bits - lifted, decoding=decoding)
    held = _Held(decode, shape, crop, shares, siting)
    try:
        if matrix in MIXED_AS_LIGHT:
            raster = _Floats(held, by_way_of_light(*cicp, bits), 2**bits - 1)
            depth: Depth = "8" if bits == 8 else "16"
            return raster, stored._replace(bits=32, opaque=1, depth=depth, from_decoder=True)
        ycbcr = ycbcr_of(cicp[0], matrix, is_full, bits)
    except MactError as error:
        raise unsupported(error.message) from None
    if not stored.extras:
        return _Subsampled(held), stored._replace(decoding=Decoding(ycbcr=ycbcr))
    finer = ycbcr._replace(
        bits=bits + held.parts.bit_length() - 1,
        zeros=tuple(held.parts * zero for zero in ycbcr.zeros),
        spans=tuple(held.parts * span for span in ycbcr.spans),
    )
    if finer.bits > 16:
        raise unsupported(f"alpha beside subsampled chroma of {bits} bits", "save it as 4:4:4")
    return held, stored._replace(decoding=Decoding(ycbcr=finer))


class _Held(Raster):
    """Keeps the decoded planes. It reads them in `parts` of a code, with alpha beside them."""

    def __init__(
        self,
        decode: Callable[[], Sequence[Pixels]],
        shape: Shape,
        crop: Region,
        shares: tuple[int, int],
        siting: tuple[float, float],
    ) -> None:
        self.shape, self.block = shape._replace(dtype=np.dtype("u2")), shape[:2]
        self.stored_shape, self._decode, self._crop = shape, decode, crop
        self.parts = 1 if shares == (1, 1) else _SIXTEENTHS
        self._steps = (EIGHTHS // shares[0], EIGHTHS // shares[1])
        down, across = (
            -round(place * step) * (share > 1)
            for place, step, share in zip(siting, self._steps, shares, strict=True)
        )
        self._first = (down, across)
        self._planes: Sequence[Pixels] | None = None
        self._lock = threading.Lock()

    def _decoded(self) -> Sequence[Pixels]:
        with self._lock:
            self._planes = self._planes or self._decode()
            return self._planes

    def planes(self, region: Region) -> Planes:
        luma, cb, cr = self._decoded()[:3]
        whole = Planes(luma, cb, cr, self._first, self._steps, is_bilinear=True)
        return whole.cropped(*self._crop).cropped(*region)

    def alphas(self, region: Region) -> list[Pixels]:
        return _cropped(_cropped(self._decoded()[3:], self._crop), region)

    def read(self, region: Region) -> Pixels:
        pixels = np.empty((region.height, region.width, self.shape.samples), np.uint16)
        pixels[..., :3] = self.planes(region).rows().reshape(*pixels.shape[:2], 3) * self.parts
        (pixels[..., 3],) = self.alphas(region)
        return pixels

    def held_bytes(self) -> int:
        return self.shape.height * self.shape.width * self.stored_shape.pixel_bytes

    def release(self) -> None:
        self._planes = None


class _Subsampled(PlanesRaster):
    def __init__(self, held: _Held) -> None:
        super().__init__(held)
        self.shape, self._held = held.stored_shape, held

    def planes(self, region: Region) -> Planes:
        return self._held.planes(region)

    def read(self, region: Region) -> Pixels:
        """With the chroma rounded, for the few uses that take no planes."""
        rows = np.rint(self.planes(region).rows()).astype(self.shape.dtype)
        return rows.reshape(region.height, region.width, 3)


class _Floats(FilteredRaster):
    def __init__(self, held: _Held, to_rgb: Callable[[Colors], Colors], opaque: int) -> None:
        super().__init__(held)
        self.shape = held.shape._replace(dtype=np.dtype("f4"))
        self._held, self._to_rgb, self._opaque = held, to_rgb, opaque

    def read(self, region: Region) -> Pixels:
        rgb = self._to_rgb(self._held.planes(region).rows())
        alphas = (alpha / self._opaque for alpha in self._held.alphas(region))
        return np.dstack([rgb.reshape(region.height, region.width, 3), *alphas]).astype("f4")


def _cropped(planes: Sequence[Pixels], region: Region) -> list[Pixels]:
    top, left, height, width = region
    return [plane[top : top + height, left : left + width] for plane in planes]


def _as_rgb(planes: list[Pixels], bits: int, lifted: int) -> Pixels:
    """Interleaves grey, or green, blue and red. YCgCo-R holds those in `lifted` more bits."""
    if lifted:
        luma, cg, co = (plane.astype(np.int32) for plane in planes[:3])
        cg, co = cg - (1 << bits - 1), co - (1 << bits - 1)
        mean = luma - (cg >> 1)
        blue = mean - (co >> 1)
        codes = (each.clip(0, 2 ** (bits - lifted) - 1) for each in (mean + cg, blue, blue + co))
        planes[:3] = [each.astype(planes[0].dtype) for each in codes]
    if len(planes) >= 3:
        planes[:3] = planes[2], planes[0], planes[1]
    return np.dstack(planes)
