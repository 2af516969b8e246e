"""Other libraries' quickest routes, for `mact bench --peers`.

Each gets every advantage that it can use: its input already in the type that it wants, and its
output allocated beforehand. Its result is scaled to our ranges only after the timing.
"""

import importlib
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from mact_cli.bench import opencolorio_peer
from mact_cli.color.arrays import Colors
from mact_cli.engine.looks import Look


class Contender(NamedTuple):
    name: str
    run: Callable[[], Colors]
    # Undoes any scaling of its result. None if it computes something else, and so has no error.
    to_true_units: Callable[[Colors], Colors] | None = np.asarray


PEER_MODULES = {"OpenCV": "cv2", "libvips": "pyvips", "scikit-image": "skimage.color"}
CUBE_PEER_MODULES = {"OpenColorIO": "PyOpenColorIO"}


@cache
def _peer(name: str) -> Any:
    """The library's module, or None. pyvips raises OSError if libvips itself is missing."""
    with suppress(ImportError, OSError):
        return importlib.import_module((PEER_MODULES | CUBE_PEER_MODULES)[name])


def missing_peers(look: Look | None = None) -> list[str]:
    wanted = PEER_MODULES if look is None else {} if look.is_link else CUBE_PEER_MODULES
    return [name for name in wanted if _peer(name) is None]


def cube_peers(path: str, pixels: Colors) -> Iterator[Contender]:
    """`pixels` is (h, w, 3). OpenColorIO is quicker with a fourth channel, so it gets both."""
    if ocio := _peer("OpenColorIO"):
        with_fourth = pixels.take([0, 1, 2, 2], axis=-1)
        yield Contender("opencolorio", opencolorio_peer.prepared(ocio, path, pixels))
        yield Contender("opencolorio:rgba", opencolorio_peer.prepared(ocio, path, with_fourth))


def conversion_peers(space: str, pixels: Colors, threads: int) -> Iterator[Contender]:
    """`pixels` is (h, w, 3): sRGB, or Lab where `space` is "rgb"."""
    routes = {"OpenCV": _opencv, "libvips": _libvips, "scikit-image": _scikit_image}
    for name, contenders in routes.items():
        if _peer(name):
            yield from contenders(_peer(name), space, pixels, threads)
    if space != "rgb":  # a plain copy shows the limit that memory sets
        out = np.empty(pixels.shape, np.float32)
        yield Contender("copy", lambda: _copied(pixels, out), None)


def difference_peers(
    metric: str, first: Colors, second: Colors, threads: int
) -> Iterator[Contender]:
    operation = {"76": "dE76", "2000": "dE00"}.get(metric)
    if operation and (vips := _peer("libvips")):
        one, other = (_vips_image(vips, lab, "lab", threads) for lab in (first, second))
        out = np.empty(first.shape[:-1], np.float32)
        yield Contender("libvips", lambda: _vips_into(vips, getattr(one, operation)(other), out))
    if metric != "itp" and (color := _peer("scikit-image")):
        name = {"76": "cie76", "94": "ciede94", "2000": "ciede2000", "cmc": "cmc"}[metric]
        function, options = getattr(color, f"deltaE_{name}"), {"kL": 2} if metric == "cmc" else {}
        yield Contender("scikit-image", lambda: function(first, second, **options))


def _copied(pixels: Colors, out: Colors) -> Colors:
    np.copyto(out, pixels)
    return out


def _unit_floats(pixels: Colors) -> Colors:
    return pixels / np.float32(np.iinfo(pixels.dtype).max) if pixels.dtype.kind == "u" else pixels


def _opencv(cv2: Any, space: str, pixels: Colors, threads: int) -> Iterator[Contender]:
    cv2.setNumThreads(threads)

    def route(given: Colors, code: int) -> Callable[[], Colors]:
        out = np.empty_like(given)
        return lambda: cv2.cvtColor(given, code, dst=out)

    # Its 8-bit results, as value = code × step + lowest.
    coded = {
        "lab": (cv2.COLOR_RGB2Lab, np.array([100, 255, 255]) / 255, np.array([0, -128, -128])),
        "luv": (cv2.COLOR_RGB2Luv, np.array([100, 354, 262]) / 255, np.array([0, -134, -140])),
    }
    if hasattr(cv2, "COLOR_RGB2Oklab"):
        coded["oklab"] = (cv2.COLOR_RGB2Oklab, np.ones(3) / 255, np.array([0, -128, -128]) / 255)
    if space in coded:
        code, step, lowest = coded[space]
        if pixels.dtype == np.uint8:
            yield Contender(
                "opencv:uint8", route(pixels, code), lambda codes: codes * step + lowest
            )
        yield Contender("opencv:float32", route(_unit_floats(pixels), code))
    elif space == "rgb":
        _, step, lowest = coded["lab"]
        codes = ((pixels - lowest) / step).round().clip(0, 255).astype(np.uint8)
        yield Contender("opencv:uint8", route(codes, cv2.COLOR_Lab2RGB), _unit_floats)
        yield Contender("opencv:float32", route(pixels, cv2.COLOR_Lab2RGB))
    elif space == "hsv":
        if pixels.dtype == np.uint8:
            in_codes = route(pixels, cv2.COLOR_RGB2HSV)
            yield Contender("opencv:uint8", in_codes, lambda codes: codes * [2, 1 / 255, 1 / 255])
        yield Contender("opencv:float32", route(_unit_floats(pixels), cv2.COLOR_RGB2HSV))
    elif space in ("hsi", "sct"):  # it has neither; HSV is their nearest, with no trigonometry
        yield Contender("opencv:hsv", route(_unit_floats(pixels), cv2.COLOR_RGB2HSV), None)


def _vips_image(vips: Any, pixels: Colors, interpretation: str, threads: int) -> Any:
    vips.cache_set_max(0)  # or a repeat would time its cache
    if hasattr(vips, "concurrency_set"):
        vips.concurrency_set(threads)
    kind = {"uint8": "uchar", "uint16": "ushort", "float32": "float"}[pixels.dtype.name]
    height, width = pixels.shape[:2]
    bands = pixels.size // (height * width)
    image = vips.Image.new_from_memory(pixels.data, width, height, bands, kind)
    return image.copy(interpretation=interpretation) if interpretation else image


def _vips_into(vips: Any, image: Any, out: Colors) -> Colors:
    image.write(
        vips.Image.new_from_memory(out.data, image.width, image.height, image.bands, image.format)
    )
    return out


def _libvips(vips: Any, space: str, pixels: Colors, threads: int) -> Iterator[Contender]:
    image_in = (
        "lab" if space == "rgb" else {"uint8": "srgb", "uint16": "rgb16"}.get(pixels.dtype.name)
    )
    target = "srgb" if space == "rgb" else space
    # Its HSV is left out. It gives only 8-bit codes, which OpenCV's quickest route stands for.
    if image_in and space != "hsv" and hasattr(vips.Interpretation, target.upper()):
        image = _vips_image(vips, pixels, image_in, threads)
        out = np.empty(pixels.shape, np.uint8 if space == "rgb" else np.float32)
        true_units = (lambda xyz: xyz / 100) if space == "xyz" else _unit_floats
        with suppress(vips.Error):  # the binding may know spaces that the library does not
            image.colourspace(target)
            yield Contender(
                "libvips", lambda: _vips_into(vips, image.colourspace(target), out), true_units
            )


def _scikit_image(color: Any, space: str, pixels: Colors, threads: int) -> Iterator[Contender]:
    function = {"lab": "rgb2lab", "luv": "rgb2luv", "xyz": "rgb2xyz", "rgb": "lab2rgb"}.get(space)
    floats = _unit_floats(pixels)

    def run() -> Colors:
        with warnings.catch_warnings(action="ignore"):  # it warns of colours that it clips
            found: Colors = getattr(color, str(function))(floats)
        return found

    if function:
        yield Contender("scikit-image", run)
