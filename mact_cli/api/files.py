"""The public functions for files: `convert_file`, `read`, `pages` and `write`."""

import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from mact_cli.errors import MactError, warn
from mact_cli.options import USUAL_SPACE, PagesLike, PathLike, ProfileLike, worded_for
from mact_cli.request import Request

if TYPE_CHECKING:
    from mact_cli.file_job.report import Report
    from mact_cli.sources.picture import Picture
    from mact_cli.sources.reference_rows import Reference


def convert_file(
    input: PathLike,
    output: PathLike | None = None,
    space: str = USUAL_SPACE,
    *,
    source: str | None = None,
    degree: int | tuple[int, ...] | None = None,
    coefficients: PathLike | None = None,
    max_error: float | None = None,
    exact: bool = False,
    lut: str | None = None,
    rgb: ProfileLike | None = None,
    to_rgb: ProfileLike | None = None,
    profile: ProfileLike | None = None,
    to_profile: ProfileLike | None = None,
    intent: str | None = None,
    bpc: bool = False,
    keep_black: bool = False,
    reference_white: float | None = None,
    look: ProfileLike | None = None,
    look_rgb: ProfileLike | None = None,
    exposure: float | None = None,
    tone_map: str | None = None,
    peak: float | None = None,
    headroom: float | str | None = None,
    match: "Reference | None" = None,
    where: str | Sequence[str] | None = None,
    white: str | None = None,
    from_white: str | None = None,
    input_max: float | None = None,
    bands: Sequence[int] | None = None,
    matrix: str | None = None,
    range: str | None = None,
    pages: PagesLike | None = None,
    layer: str | None = None,
    level: int | None = None,
    region: Sequence[int] | None = None,
    output_max: float | None = None,
    depth: str | int | None = None,
    for_: str | None = None,
    format: str | None = None,
    compress: str | None = None,
    quality: int | None = None,
    tile: int | None = None,
    pyramid: bool = False,
    metadata: str | None = None,
    background: str | None = None,
    threads: int | None = None,
    max_pixels: int | None = None,
    force: bool = False,
    skip_existing: bool = False,
) -> "Report":
    """Convert one image file to another, as `mact convert` does.

    Parameters
    ----------
    input : path
        The image. Its tags and profile say what its colours mean, unless a keyword does. Or a
        colour such as "#c87850", or a list: the report then has `colors`, and `output` is a .csv
        file, without which nothing is written.
    output : path, optional
        A .tif, .png, .jpg, .webp, .exr or .npy file. By default in.png becomes in.lab.tif, beside
        it. With {page} or {page:04} in its name, each page gets a file.
    space : str
        The space to convert to. `convert` lists the spaces and their ranges. The default is "lab",
        but "rgb" or "cmyk" where the format or `to_rgb` needs that.
    depth : "float", 16 or 8, optional
        The default is float; for "rgb" and "cmyk", the original's depth; for EXR, half floats.
    force : bool
        Replace a file that mact did not write, or that has been edited since or is read-only.
        Without `output`, also one that holds another source, or another part of it.
    skip_existing : bool
        Keep an output that the same keywords made from the same input, unless the input is newer.

    Returns
    -------
    Report
        Its attributes are the keys of a file in `mact convert --json`. Among them are `output`,
        `read_as`, `error_bound`, `bound_kind`, `clipped` and `notices`.

    Other Parameters
    ----------------
    format : "tif", "png", "jpg", "webp", "exr" or "npy", optional
        The format, where `output` is not given.
    compress : "none", "zstd", "deflate", "lzw" or "jpeg", optional
        A TIFF's compression. An EXR takes "deflate".
    quality : int, optional
        Of JPEG and WebP, 1…100. The default is 90.
    tile : int, optional
        Write a TIFF or EXR in square tiles with this side, a multiple of 16.
    pyramid : bool
        Add copies at half size, quarter size and so on, as viewers of slides need.
    output_max : float, optional
        The value of white in integer RGB output. It undoes `input_max`.
    metadata : "rights", "all" or "none", optional
        What to keep of the source's EXIF, XMP and IPTC. The default, "rights", is the author and
        the copyright. Only "all" puts the source's name in the output.
    background : str, optional
        The sRGB colour that shows through where a JPEG cannot hold alpha. The default is "#ffffff".
    for_ : "photoshop" or "imagej", optional
        Write the kind of TIFF that this program opens.

    `pages`, `layer`, `level`, `region`, `headroom`, `max_pixels`, `matrix` and `range` are as in
    `read`, and the rest as in `convert`.

    Raises
    ------
    MactError
        If the file cannot be converted. No partial output is left behind.

    Examples
    --------
    >>> report = convert_file("sample_images/chart.tif", "chart.lab.tif", "lab")
    >>> report.width, report.height, report.error_bound < 0.001, report.bound_kind
    (384, 256, True, 'proved')
    """
    with worded_for(arguments := locals().copy()) as aliases:
        from mact_cli.files.batch import Batch
        from mact_cli.files.output_names import FilePair, distinct_outputs
        from mact_cli.sources.color_lists.recognising import names_colors

        path, request = _path_text(input), Request("mact.convert_file", arguments)
        if names_colors(path):
            from mact_cli.files.color_job import convert_colors

            return convert_colors([path], request)[0].report._in_python(aliases)
        name = (
            distinct_outputs([path], [path], request.ending)[0]
            if output is None
            else request.output
        )
        pair = FilePair(path, name, is_named=output is not None)
        return Batch([pair], request, request.thread_count).convert(0)._in_python(aliases)


def read(
    path: PathLike,
    *,
    space: str | None = None,
    page: int | None = None,
    pages: PagesLike | None = None,
    layer: str | None = None,
    level: int | None = None,
    region: Sequence[int] | None = None,
    source: str | None = None,
    rgb: ProfileLike | None = None,
    to_rgb: ProfileLike | None = None,
    profile: ProfileLike | None = None,
    to_profile: ProfileLike | None = None,
    intent: str | None = None,
    bpc: bool = False,
    keep_black: bool = False,
    reference_white: float | None = None,
    look: ProfileLike | None = None,
    look_rgb: ProfileLike | None = None,
    exposure: float | None = None,
    tone_map: str | None = None,
    peak: float | None = None,
    headroom: float | str | None = None,
    match: "Reference | None" = None,
    where: str | Sequence[str] | None = None,
    white: str | None = None,
    from_white: str | None = None,
    input_max: float | None = None,
    bands: Sequence[int] | None = None,
    matrix: str | None = None,
    range: str | None = None,
    max_pixels: int | None = None,
    degree: int | tuple[int, ...] | None = None,
    coefficients: PathLike | None = None,
    max_error: float | None = None,
    exact: bool = False,
    lut: str | None = None,
    threads: int | None = None,
) -> "Picture":
    """Read an image file as floats, with what they mean.

    Parameters
    ----------
    path : path
        The image or video. A colour such as "#c87850", or a list, gives one row of pixels, with
        their `names`.
    space : str, optional
        Convert to this space while reading, as `convert_file` would; "rgb" gives sRGB unless
        `to_rgb` is given. By default the pixels stay in the file's own space.
    page : int, optional
        One page of a stack, counted from 0. The default is all of them.
    pages : int, "A:B", slice or range, optional
        The pages or frames from A to just before B. Either end may be left out.
    layer : str, optional
        One layer of an OpenEXR file.
    level : int, optional
        One level of a pyramid. The default is 0, the full size.
    region : (x, y, width, height), optional
        A part of that level, in upright pixels. Only the tiles that it touches are decoded.
    max_pixels : int, optional
        Refuse an image that claims to have more pixels.
    headroom : float or "full", optional
        How many stops above white a gain map may take the picture. The default is "full" toward PQ
        and HLG; otherwise the map is not applied.
    matrix : "bt601", "bt709" or "bt2020", optional
    range : "limited" or "full", optional
        Those of a video, where it does not say or says it wrongly.

    `source`, `rgb`, `from_white`, `input_max` and `bands` say what the values mean, where the file
    does not or says it wrongly. They and the other keywords are as in `convert`. Those that choose
    a result or a method, such as `white`, need `space`.

    Returns
    -------
    Picture
        Its `pixels` are upright float32, of shape (height, width, channels), or (pages, height,
        width, channels) for a stack. RGB and inks are on 0…1. Any other space has the ranges
        that `convert` lists, even if the file stores integers. Missing data is NaN. Its `space`,
        `white`, `rgb` and `profile` say what the pixels mean, and `convert` heeds them.

    Warns
    -----
    MactWarning
        For each notice that the command would print, such as that 12-bit data reads as dark.

    Examples
    --------
    >>> picture = read("sample_images/chart.tif")
    >>> picture.pixels.shape, picture.space, picture.rgb
    ((256, 384, 3), 'rgb', 'srgb')
    >>> read("sample_images/chart.tif", space="lab", region=(0, 0, 64, 32)).pixels.shape
    (32, 64, 3)
    """
    with worded_for(arguments := locals().copy()) as aliases:
        from mact_cli.sources.picture import read_picture
        from mact_cli.sources.source import open_source

        request = Request("mact.read", arguments)
        with open_source(_path_text(path), request) as opened:
            opened.check_fits_in_memory(request)
            picture, notices = read_picture(opened, opened.pages, request)
    warn((f"{opened.path}: {each}" for each in (*opened.notices(), *notices)), aliases)
    return picture


def pages(
    path: PathLike,
    *,
    space: str | None = None,
    page: int | None = None,
    pages: PagesLike | None = None,
    layer: str | None = None,
    level: int | None = None,
    region: Sequence[int] | None = None,
    source: str | None = None,
    rgb: ProfileLike | None = None,
    to_rgb: ProfileLike | None = None,
    profile: ProfileLike | None = None,
    to_profile: ProfileLike | None = None,
    intent: str | None = None,
    bpc: bool = False,
    keep_black: bool = False,
    reference_white: float | None = None,
    look: ProfileLike | None = None,
    look_rgb: ProfileLike | None = None,
    exposure: float | None = None,
    tone_map: str | None = None,
    peak: float | None = None,
    headroom: float | str | None = None,
    match: "Reference | None" = None,
    where: str | Sequence[str] | None = None,
    white: str | None = None,
    from_white: str | None = None,
    input_max: float | None = None,
    bands: Sequence[int] | None = None,
    matrix: str | None = None,
    range: str | None = None,
    max_pixels: int | None = None,
    degree: int | tuple[int, ...] | None = None,
    coefficients: PathLike | None = None,
    max_error: float | None = None,
    exact: bool = False,
    lut: str | None = None,
    threads: int | None = None,
) -> "Iterator[Picture]":
    """Read a stack, an animation or a video page by page, with one in memory at a time.

    The keywords are those of `read`, and each picture is what `read` gives for that `page`. The
    pages may differ in size and in space.

    Examples
    --------
    >>> [picture.pixels.shape for picture in pages("sample_images/chart.tif", space="lab")]
    [(256, 384, 3)]
    """
    with worded_for(arguments := locals().copy()):
        return _each_page(_path_text(path), Request("mact.pages", arguments), arguments)


def _each_page(path: str, request: Request, arguments: dict[str, Any]) -> "Iterator[Picture]":
    from mact_cli.sources.picture import read_picture
    from mact_cli.sources.source import open_source

    told: set[str] = set()
    with worded_for(arguments) as aliases, open_source(path, request) as opened:
        for page in opened.in_order():
            picture, notices = read_picture(opened, [page], request)
            notices += opened.notices(is_read=not opened.is_video and page is opened.pages[-1])
            warn((f"{path}: {each}" for each in notices if each not in told), aliases)
            told.update(notices)
            yield picture
            del picture  # or it would stay while the next is read
        warn((f"{path}: {each}" for each in opened.notices() if each not in told), aliases)


def write(
    path: PathLike,
    pixels: "ArrayLike | Picture",
    space: str | None = None,
    *,
    white: str | None = None,
    rgb: ProfileLike | None = None,
    profile: ProfileLike | None = None,
    reference_white: float | None = None,
    input_max: float | None = None,
    bands: Sequence[int] | None = None,
    channel_axis: int | None = None,
    order: str = "rgb",
    depth: str | int | None = None,
    output_max: float | None = None,
    for_: str | None = None,
    compress: str | None = None,
    quality: int | None = None,
    tile: int | None = None,
    pyramid: bool = False,
    metadata: str | None = None,
    background: str | None = None,
    threads: int | None = None,
    force: bool = False,
) -> "Report":
    """Write an array or a picture to an image file, with what its values mean.

    It converts nothing: `space`, `white` and `rgb` say what the array holds.

    Parameters
    ----------
    path : path
        A .tif, .png, .jpg, .webp, .exr or .npy file. An .exr takes only linear RGB.
    pixels : array or picture
        Of shape (height, width, channels), or (pages, height, width, channels), in the types and
        ranges that `convert` takes. A single channel after the colours is alpha. A picture from
        `read` brings its own space, white and profile, and its file's resolution and copyright.
    space : str, optional
        The default is "rgb", or the picture's own.

    The other keywords are as in `convert` and `convert_file`, whose report it returns.

    Examples
    --------
    >>> picture = read("sample_images/chart.tif", space="lab", white="d50")
    >>> write("chart.d50.tif", picture, compress="zstd").white
    'd50'
    """
    with worded_for(arguments := locals().copy()) as aliases:
        from mact_cli.files.writing import write_pixels

        return write_pixels(_path_text(path), pixels, arguments)._in_python(aliases)


def _path_text(path: Any) -> str:
    try:
        return os.fsdecode(path)
    except TypeError:
        raise MactError(f"{type(path).__name__} is not a path; give a file's name") from None
