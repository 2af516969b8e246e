"""A picture's alpha, which is coded as a picture of its own."""

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged
from mact_cli.images.read.heif.container import Container
from mact_cli.images.read.heif.pictures import Mosaic, header_of, mosaic_of
from mact_cli.images.read.rasters import code_type


def alpha_mosaic(container: Container, number: int, picture: Mosaic) -> Mosaic | None:
    """It belongs to the whole picture, or else each tile has its own."""
    owners = container.alphas()
    if number in owners:
        return mosaic_of(container, owners[number])
    parts = container.items[number].references.get(b"dimg", [])
    tiles = [owners[part] for part in parts if part in owners]
    if not tiles:
        return None
    if container.items[number].kind == b"iden":
        return mosaic_of(container, tiles[0])
    if len(tiles) != len(picture.tiles):
        raise damaged("only some of its tiles have alpha")
    return picture._replace(tiles=tiles, header=header_of(container, tiles[0]))


def fitted_alpha(codes: Pixels, alpha: Mosaic, picture: Mosaic) -> Pixels:
    """At the picture's size and depth, and in full range."""
    bits, wanted = alpha.header.bits, picture.header.bits
    # Early AV1 encoders narrowed alpha's range. HEVC's merely leave the flag at its default.
    is_full = alpha.header.cicp[3] or alpha.tiles[0].kind != b"av01"
    if is_full and bits == wanted and codes.shape == picture[:2]:
        return codes
    black, span = (0, 2**bits - 1) if is_full else (16 << bits - 8, 219 << bits - 8)
    opacity = (codes.astype(np.float32) - black) / span
    if codes.shape != picture[:2]:
        from PIL import Image

        size = (picture.width, picture.height)
        opacity = np.asarray(Image.fromarray(opacity).resize(size, Image.Resampling.BILINEAR))
    fitted: Pixels = np.rint(opacity.clip(0, 1) * (2**wanted - 1))
    return fitted.astype(code_type(wanted))
