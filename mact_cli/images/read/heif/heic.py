"""Opens a HEIC. Its boxes are read here, and libheif decodes and turns it, by pillow-heif."""

from functools import partial
from typing import Any

import numpy as np

from mact_cli.color.samples import narrow_range
from mact_cli.images.description import Pixels, ReadOptions
from mact_cli.images.failures import Refusal, damaged, decoding
from mact_cli.images.read.extras import extra_decoder
from mact_cli.images.read.heif.container import Container
from mact_cli.images.read.heif.properties import color_tags, stated_cicp
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, check_size
from mact_cli.images.read.pages import GAIN_MAP, ONLY_STILL, Image, Page
from mact_cli.images.read.raw_samples import Shape, whole_raster

_COPIES = 3  # the decoder's working memory, in pictures: its planes, turned, and as RGB
_ERRORS = (EOFError, SyntaxError)  # how pillow-heif also passes on libheif's errors


def open_heic(input_file: InputFile, options: ReadOptions) -> Image:
    container = Container(input_file)
    if container.track and container.primary is None:
        raise Refusal("it is a HEIF video with no still picture; export its frames")
    numbers = container.pages()
    for number in numbers:
        check_size(*container.largest_size(container.items[number]), options, whole=True)
    notices = [GAIN_MAP] * container.has_gain_map() + [ONLY_STILL] * bool(container.track)
    pictures, listed = _pictures(input_file), container.pictures()
    if not len(pictures):
        raise damaged("it holds no picture that can be decoded")
    # pillow-heif does not give item numbers, but lists the pictures in their order. If its list
    # differs from ours, only the primary picture can be matched.
    places = {number: index for index, number in enumerate(listed)}
    if len(listed) != len(pictures) or places.get(numbers[0]) != pictures.primary_index:
        places = {numbers[0]: pictures.primary_index}
        if len(numbers) > 1:
            notices.append("it holds several pictures; only the primary one is read")
    pages = [
        _page(input_file, container, number, pictures, places[number], options)
        for number in numbers
        if number in places
    ]
    working = _COPIES * max(page.held_bytes for page in pages)
    return Image(input_file, "heic", pages, None, notices, working)


def _page(
    input_file: InputFile,
    container: Container,
    number: int,
    pictures: Any,
    index: int,
    options: ReadOptions,
) -> Page:
    picture, item = pictures[index], container.items[number]
    width, height = picture.size
    check_size(height, width, options, whole=True)
    coded, bits = container.coded(item), picture.info["bit_depth"]
    cicp = stated_cicp(item, coded)
    is_grey = not picture.mode.startswith("RGB")
    alpha = "associated" if picture.premultiplied_alpha else "alpha"
    stored = StoredPage(
        "grey" if is_grey else "rgb",
        bits,
        (alpha,) if picture.has_alpha else (),
        certain=True,
        from_decoder=not is_grey,
        tags=color_tags(cicp, item, coded),
    )
    samples = (1 if is_grey else 3) + picture.has_alpha
    shape = Shape(height, width, samples, np.dtype("u1" if bits <= 8 else "u2"))
    decode = partial(_decode, input_file, index)
    raster = whole_raster(shape, decode)
    if is_grey and cicp and not cicp[3]:  # libheif widens the range only on its way to RGB
        stored = stored._replace(decoding=narrow_range(bits)._replace(clips=True))
    return Page(input_file, raster, stored, options)


def _pictures(input_file: InputFile) -> Any:
    pillow_heif = extra_decoder("pillow_heif", "heic")
    data = input_file.read(0, input_file.size)
    with decoding(*_ERRORS):
        return pillow_heif.open_heif(data, convert_hdr_to_8bit=False, hdr_to_16bit=False)


def _decode(input_file: InputFile, index: int) -> Pixels:
    """Opens the file again, because a pillow-heif picture never frees its decoded pixels."""
    picture = _pictures(input_file)[index]
    with decoding(*_ERRORS):
        return np.array(picture)
