"""`mact convert --preview`: the input beside the channels that it became."""

from dataclasses import replace

import numpy as np
from PIL import Image

from mact_cli.api import convert
from mact_cli.color.arrays import Colors
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Channel, Space
from mact_cli.engine.plan import make_plan
from mact_cli.images.failures import PathLike
from mact_cli.plots.panels import THINNEST, ColorScale, Panel, save_panels, srgb_codes
from mact_cli.request import Request
from mact_cli.sources.source import open_source
from mact_cli.sources.tone_mapping import is_for_sdr_screen
from mact_cli.sources.views import View, sampled

PANEL_SIDE = 360
SAMPLED_SIDE = 2 * PANEL_SIDE
SQUARE_SIDE = 6  # of the chequers that show missing data


def save_preview(path: PathLike, image: str, request: Request) -> None:
    """Draws the first page."""
    space = SPACES[request.space]
    with open_source(image, request) as source:
        page = source.pages[0]
        target = request.target(page.meaning.spec)
        is_sdr = is_for_sdr_screen(request, target, page.info.depth)
        result_view = View.of(page, target, request.method, edits=page.edits(is_sdr))
        views = [result_view, View(page, make_plan(replace(page.preview(), out_dtype="uint8")))]
        step = max(1, max(page.info[:2]) // SAMPLED_SIDE)
        rows, columns = (np.arange(0, side, step) for side in page.info[:2])
        (result, codes), missing = sampled(views, rows, columns)
    result = result[..., : len(space.channels)]
    missing |= np.isnan(result).any(axis=2)
    result[missing] = np.nan
    original = Image.fromarray(codes[..., :3].copy())
    panels = [Panel("input", _fitted(original, missing))]
    for index, channel in enumerate(space.channels):
        scale = ColorScale(_colors(space, index), *_range(channel, result[..., index]))
        title = f"{space.name}: {channel.name}"
        panels.append(Panel(title, _fitted(scale.paint(result[..., index]), missing), scale))
    save_panels(path, panels)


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
