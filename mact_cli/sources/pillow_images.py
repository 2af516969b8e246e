"""Takes a Pillow image for a picture: its pixels, with the profile or tags that it carries."""

from typing import Any

import numpy as np

from mact_cli.engine.conversion import ColorSpec
from mact_cli.errors import MactError, warn
from mact_cli.images import ColorTags, PageInfo, Pixels
from mact_cli.images.read.colorimetry import are_imagemagick_defaults, exif_color_tags
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.meaning import meaning_of

_MODELS = {
    **dict.fromkeys(("RGB", "RGBA", "RGBX", "P", "PA"), "rgb"),
    **dict.fromkeys(("1", "L", "LA", "I;16", "I;16L", "I;16B"), "grey"),
    "CMYK": "cmyk",
}


def pillow_pixels(image: Any) -> Pixels:
    """Greys and palettes become RGB, as in `mact.read`."""
    if image.mode not in _MODELS:
        raise MactError(
            f"a Pillow image in mode {image.mode} does not say what its numbers mean; "
            "give its file to read"
        )
    if image.mode.startswith("I;16"):
        return np.asarray(image)[..., None].repeat(3, axis=2)
    if image.mode not in ("RGB", "RGBA", "RGBX", "CMYK"):
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    return np.asarray(image)


def pillow_spec(image: Any, is_overruled: bool) -> ColorSpec:
    """What its values mean. If the caller has named a profile, the image's own is not read."""
    model = _MODELS[image.mode]
    if is_overruled:
        return ColorSpec("cmyk" if model == "cmyk" else "rgb")
    info = PageInfo(image.height, image.width, model, "uint8", 255, "8", tags=_tags(image, model))
    try:
        meaning = meaning_of(info, None, Request("mact.read", {}))
    except MactError as error:
        raise MactError(
            f"the Pillow image: {error.message}; say what its values mean with {opt.RGB}"
        ) from None
    if meaning.notice:
        warn([meaning.notice], depth=4)
    return meaning.spec


def _tags(image: Any, model: str) -> ColorTags:
    """In the order of precedence that files have."""
    info = image.info
    if info.get("icc_profile"):
        return ColorTags(icc=bytes(info["icc_profile"]))
    if "srgb" in info:
        return ColorTags(srgb=True)
    tags = ColorTags(gamma=info.get("gamma"), chromaticities=info.get("chromaticity"))
    if info.get("exif") and (tags == ColorTags() or are_imagemagick_defaults(tags)):
        marked = exif_color_tags(info["exif"], model)
        return marked if marked.hinted_by else tags
    return tags
