"""Reads a mask's file by the values that it stores, and not by the picture that they show."""

import os
from contextlib import suppress
from functools import partial

import numpy as np

from mact_cli.errors import MactError
from mact_cli.images import Image, Page, Pixels, Region, regions
from mact_cli.region_stats.labels import MaskPage, ReadPiece, distinct, packed_colors

_PNG_DEPTH_AT = 24  # the offset of the bit depth and colour type in a PNG
_WHITE, _GREY = 255, 1 << 32 | 1 << 16 | 1  # a packed grey is a multiple of the second


def mask_page(path: str, image: Image, number: int) -> MaskPage:
    page, info = image.pages[number], image.pages[number].info
    if info.model == "cmyk":
        raise MactError(f"{path}: it holds inks, and a mask holds labels; save it in grey or RGB")
    gain = _png_gain(path) if image.format == "png" else 1
    is_lossy = info.from_decoder or info.decoding.ycbcr is not None
    found = MaskPage(path, info, partial(_stored_labels, page, gain), is_lossy)
    if info.model != "rgb":
        return found
    if page.read_stored(Region(0, 0, 1, 1)).shape[2] - len(info.extras) == 1:
        indices, entries = found.read, 256
    elif image.format in ("png", "bmp") and (palette := _palette_indices(path, number)):
        indices, entries = partial(piece_of, palette[0][..., None]), palette[1]
    else:
        return found
    shown = found._replace(read=partial(_shown, page))
    if not _labels_are_indices(shown, indices, entries):
        return shown
    return found._replace(read=partial(_visible_indices, page, indices))


def piece_of(pixels: Pixels, piece: Region) -> Pixels:
    return pixels[piece.top :, piece.left :][: piece.height, : piece.width]


def _visible(page: Page, pixels: Pixels) -> Pixels:
    """The colour channels, with 0 where they are transparent."""
    extras = page.info.extras
    colors = pixels[..., : pixels.shape[2] - len(extras)]
    if "alpha" not in extras:
        return colors
    return np.where(pixels[..., extras.index("alpha") - len(extras), None] > 0, colors, 0)


def _stored_labels(page: Page, gain: int, piece: Region) -> Pixels:
    labels = _visible(page, page.read_stored(piece))
    if page.info.marks_missing and (missing := page.read_with_missing(piece)[1]) is not None:
        labels = np.where(missing[..., None], 0, labels)
    return labels // gain if gain > 1 else labels


def _shown(page: Page, piece: Region) -> Pixels:
    return _visible(page, page.read(piece))


def _visible_indices(page: Page, indices: ReadPiece, piece: Region) -> Pixels:
    if "alpha" not in page.info.extras:
        return indices(piece)
    alpha = page.read(piece)[..., page.info.colors + page.info.extras.index("alpha"), None]
    return np.where(alpha > 0, indices(piece), 0)


def _labels_are_indices(shown: MaskPage, indices: ReadPiece, entries: int) -> bool:
    """A label image's palette only makes it visible. Another's only makes its file smaller."""

    def pairs(piece: Region) -> Pixels:
        both = indices(piece)[..., 0].astype(np.uint64) << 48
        both = (both | packed_colors(shown, piece).astype(np.uint64)).ravel()
        return np.append(both[:1], both[1:][both[1:] != both[:-1]])

    used = [divmod(pair, 1 << 48) for pair in distinct(map(pairs, regions([shown.info]))).tolist()]
    if entries > _WHITE and all(color == (_WHITE - index) * _GREY for index, color in used):
        return True  # ImageJ's inverting look-up table
    if all(color == (color & 0xFFFF) * _GREY for _, color in used):
        return False
    blacks = [index for index, color in used if not color]
    return not blacks or 0 in blacks


def _png_gain(path: str) -> int:
    """The factor by which the decoder multiplies greys of 1, 2 and 4 bits, to fill 8."""
    with open(path, "rb") as file:
        file.seek(_PNG_DEPTH_AT, os.SEEK_SET)
        depth, color_type = file.read(2)
    return 255 // ((1 << depth) - 1) if color_type == 0 and depth < 8 else 1


def _palette_indices(path: str, page: int) -> tuple[Pixels, int] | None:
    """The indices and the palette's length, for formats whose decoders give only colours."""
    from PIL import Image as Pillow
    from PIL import ImageOps

    failures = OSError, ValueError, EOFError, SyntaxError, Pillow.DecompressionBombError
    with suppress(*failures), Pillow.open(path) as picture:
        picture.seek(page)
        if picture.mode == "P":
            entries = len(picture.getpalette() or ()) // 3
            return np.asarray(ImageOps.exif_transpose(picture)), entries
    return None
