"""`mact convert --preview`: the input beside the channels that it became."""

from dataclasses import replace

import numpy as np
from PIL import Image

from mact_cli.api import convert
from mact_cli.color.arrays import Colors
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Channel, Space
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Method
from mact_cli.engine.plan import make_plan
from mact_cli.images import open_image, regions
from mact_cli.images.failures import PathLike
from mact_cli.plots.panels import THINNEST, ColorScale, Panel, save_panels, srgb_codes
from mact_cli.request.options import ConvertRequest
from mact_cli.sources.pages import SourcePage

PANEL_SIDE = 360
SAMPLED_SIDE = 2 * PANEL_SIDE
SQUARE_SIDE = 6  # of the chequers that show missing data


def save_preview(path: PathLike, source: str, request: ConvertRequest) -> None:
    """Draws the first page."""
    space = SPACES[request.target.space]
    with open_image(source, request.input.reading) as image:
        page = SourcePage(source, image, image.pages[0], request.input)
        sample, missing = _sample(page)

    def converted(target: ColorSpec, dtype: str, method: Method) -> Colors:
        conversion = page.conversion(target, method)
        colors = len(SPACES[target.space].channels)
        out = np.empty((sample.shape[0] * sample.shape[1], colors), dtype)
        make_plan(replace(conversion, out_dtype=dtype)).run(sample.reshape(len(out), -1), out)
        return out.reshape(*sample.shape[:2], colors)

    result = converted(request.target.spec(page.meaning.spec), "float32", request.target.method)
    missing |= np.isnan(result).any(axis=2)
    result[missing] = np.nan
    original = Image.fromarray(converted(ColorSpec("rgb"), "uint8", DEFAULT))
    panels = [Panel("input", _fitted(original, missing))]
    for index, channel in enumerate(space.channels):
        scale = ColorScale(_colors(space, index), *_range(channel, result[..., index]))
        title = f"{space.name}: {channel.name}"
        panels.append(Panel(title, _fitted(scale.paint(result[..., index]), missing), scale))
    save_panels(path, panels)


def _sample(page: SourcePage) -> tuple[Colors, Colors]:
    """Every nth pixel's colour, and whether it is missing or transparent, read in pieces."""
    info = page.info
    step = max(1, max(info.height, info.width) // SAMPLED_SIDE)
    colors = info.colors
    sample = np.empty((-(-info.height // step), -(-info.width // step), colors), info.dtype)
    missing = np.zeros(sample.shape[:2], bool)
    for region in regions([info]):
        pixels, flags = page.read_with_missing(region)
        chosen = np.s_[-region.top % step :: step, -region.left % step :: step]
        part = pixels.reshape(region.height, region.width, -1)[chosen][..., :colors]
        top, left = -(-region.top // step), -(-region.left // step)
        place = np.s_[top : top + part.shape[0], left : left + part.shape[1]]
        sample[place] = part
        if flags is not None:
            missing[place] = flags.reshape(region.height, region.width)[chosen]
        if "alpha" in info.extras:  # what a transparent pixel hides is not to be shown
            alpha = pixels[:, colors + info.extras.index("alpha")]
            missing[place] |= ~(alpha.reshape(region.height, region.width)[chosen] > 0)
    return sample, missing


def _fitted(picture: Image.Image, missing: Colors) -> Image.Image:
    """At the size of a panel. Missing data is chequered, since any plain colour means a value."""
    zoom = PANEL_SIDE / max(picture.size)
    size = (max(THINNEST, round(picture.width * zoom)), max(THINNEST, round(picture.height * zoom)))
    picture = picture.resize(size, Image.Resampling.BOX if zoom < 1 else Image.Resampling.NEAREST)
    squares = np.indices(size[::-1]) // SQUARE_SIDE
    chequers = Image.fromarray(np.array([255, 204], np.uint8)[squares.sum(axis=0) % 2])
    picture.paste(chequers, mask=Image.fromarray(missing).resize(size, Image.Resampling.NEAREST))
    return picture


def _range(channel: Channel, values: Colors) -> tuple[float, float]:
    values = values[np.isfinite(values)]
    if channel.kind in ("hue", "angle") or not values.size:
        return channel.low, channel.high
    reach = max(float(np.abs(values).max()), channel.high / 100)
    return (-reach if channel.kind == "opponent" else min(0, float(values.min()))), reach


def _colors(space: Space, index: int) -> Colors:
    """An amount is shown in greys; any other channel in the colours that it stands for."""
    channel, ramp = space.channels[index], np.linspace(0, 1, 256)
    if space.name == "cmyk":  # as on a printing plate, more ink is darker
        ramp = ramp[::-1]
    if channel.kind in ("amount", "radius"):
        return srgb_codes(np.outer(ramp, [100, 0, 0]), "lab")
    typical = np.array([0.9, 0.4, 0.4] if channel.kind == "hue" else [0.62, 0.62, 0.62])
    colors = np.tile(convert(typical, space.name), (len(ramp), 1))
    if channel.kind == "opponent":
        reach = np.abs(convert(np.eye(3), space.name)[:, index]).max()
        colors[:, index] = 0.7 * reach * (2 * ramp - 1)
    else:
        colors[:, index] = channel.high * ramp
    return srgb_codes(colors, space.name)
