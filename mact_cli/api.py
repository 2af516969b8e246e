"""The library's public functions and classes. The jobs for files load on first use."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike, DTypeLike, NDArray

from mact_cli.engine.methods import MethodOptions
from mact_cli.engine.threads import thread_count
from mact_cli.errors import MactError
from mact_cli.jobs.array_options import ArrayOptions
from mact_cli.jobs.arrays import ArrayJob, convert_array, convert_with
from mact_cli.jobs.band_choice import array_bands
from mact_cli.jobs.options import (
    ConvertRequest,
    InputOptions,
    OutputOptions,
    PathLike,
    ProfileLike,
    TargetOptions,
)
from mact_cli.keywords import reword_error, with_keywords

if TYPE_CHECKING:
    from mact_cli.jobs.file_job import Report
    from mact_cli.jobs.files import Picture
    from mact_cli.region_stats.rows import RegionStats


def _by_either_name(rgb: Any, to_rgb: Any, profile: Any, to_profile: Any) -> tuple[Any, Any]:
    for prefix, first, second in (("", rgb, profile), ("to_", to_rgb, to_profile)):
        if first is not None and second is not None:
            raise MactError(f"{prefix}rgb and {prefix}profile are one keyword; give one of them")
    return rgb if profile is None else profile, to_rgb if to_profile is None else to_profile


def convert(
    pixels: "ArrayLike | Picture",
    space: str = "lab",
    *,
    source: str = "rgb",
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
    reference_white: float | None = None,
    white: str | None = None,
    from_white: str | None = None,
    input_max: float | None = None,
    threads: int | None = None,
    out: NDArray[Any] | None = None,
    channel_axis: int | None = None,
    order: str = "rgb",
    dtype: DTypeLike | None = None,
    encoding: str | None = None,
    bands: Sequence[int] | None = None,
) -> Any:
    """Convert colours of shape (..., 3) to `space`, as float32 in true units.

    RGB and four inks come as uint8, uint16 or floats on 0…1; the other spaces as floats in true
    units. `source` names the space, unless the pixels are a picture from `read`, which knows its
    own. The keywords mirror the options of `mact convert`, and a profile may be a path or bytes.
    Further channels pass through, scaled to 0…1. A Dask array gives a lazy Dask array, and a CuPy
    array is converted on its GPU.

    `channel_axis` names the channels' axis, of the result too, if it is not the last.
    `order="bgr"` reverses whichever side is RGB. `dtype`, or else the type of `out`, may be
    float16, and for "rgb" and "cmyk" uint8 or uint16, which get rounded, clipped codes. With
    `encoding="opencv"`, Lab on either side is uint8: L × 255/100, a + 128, b + 128. `bands`
    says which channels, counted from 1, are red, green and blue; the rest follow them.

    >>> import numpy as np
    >>> convert(np.array([255, 0, 0], np.uint8)).round(2)
    array([53.24, 80.09, 67.2 ], dtype=float32)
    """
    if profile is not None or to_profile is not None:
        rgb, to_rgb = _by_either_name(rgb, to_rgb, profile, to_profile)
    method = (degree, coefficients, max_error, exact, lut)
    meaning = (
        rgb,
        to_rgb,
        white,
        from_white,
        input_max,
        order,
        dtype,
        encoding,
        intent,
        bpc,
        reference_white,
    )
    try:
        chosen = None if bands is None else array_bands(bands, source, order)
        options = (space, source, *method, *meaning)
        return convert_array(pixels, options, channel_axis, threads, out, chosen)
    except MactError as error:
        reword_error(error, locals())
        raise


class Converter:
    """A conversion that is planned once, and knows its worst error. It can be pickled.

    The keywords are those of `convert`. `input_dtype` is the type of the arrays that it will be
    given: by default uint8 for RGB, inks and OpenCV's Lab, and otherwise float32.

    >>> import numpy as np
    >>> to_lab = Converter("lab", input_dtype="uint8", rgb="display-p3")
    >>> to_lab(np.array([255, 0, 0], np.uint8)).round(2)
    array([54.97, 94.09, 94.77], dtype=float32)
    >>> to_lab.error_bound < 0.001, to_lab.bound_kind
    (True, 'proved')
    """

    def __init__(
        self,
        space: str = "lab",
        *,
        input_dtype: DTypeLike | None = None,
        source: str = "rgb",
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
        reference_white: float | None = None,
        white: str | None = None,
        from_white: str | None = None,
        input_max: float | None = None,
        threads: int | None = None,
        channel_axis: int | None = None,
        order: str = "rgb",
        dtype: DTypeLike | None = None,
        encoding: str | None = None,
        bands: Sequence[int] | None = None,
    ) -> None:
        rgb, to_rgb = _by_either_name(rgb, to_rgb, profile, to_profile)
        method = (degree, coefficients, max_error, exact, lut)
        meaning = (
            rgb,
            to_rgb,
            white,
            from_white,
            input_max,
            order,
            dtype,
            encoding,
            intent,
            bpc,
            reference_white,
        )
        options = ArrayOptions(space, source, *method, *meaning)
        try:
            self._dtype = options.input_dtype(input_dtype)
            self._channel_axis = channel_axis
            self._bands = None if bands is None else array_bands(bands, source, order)
            self._threads = None if threads is None else thread_count(threads)
            self._job = ArrayJob(options.conversion(self._dtype, None))
        except MactError as error:
            reword_error(error, locals())
            raise

    def __call__(self, pixels: ArrayLike, out: NDArray[Any] | None = None) -> Any:
        return convert_with(
            self._job, self._dtype, pixels, self._channel_axis, self._threads, out, self._bands
        )

    @property
    def error_bound(self) -> float | None:
        """The most that a pixel can differ from the float64 formula, in the space's own measure.

        It is for input within the usual range, such as RGB on 0…1, and is None if there is none.
        """
        return self._job.plan.bound

    @property
    def bound_kind(self) -> str | None:
        """Either "proved", or "measured" for a table on deep input; None if there is no bound."""
        return self._job.plan.bound_kind

    def __repr__(self) -> str:
        plan = self._job.plan
        source, target = plan.conversion.source.space, plan.conversion.target.space
        return (
            f"<mact.Converter {source} {self._dtype.name} -> {target} {self._job.out_dtype.name}, "
            f"{plan.method.name} on {plan.isa}>"
        )


def delta_e(
    first: ArrayLike,
    second: ArrayLike,
    metric: str | int = "2000",
    *,
    exact: bool = False,
    threads: int | None = None,
    channel_axis: int | None = None,
) -> Any:
    """The difference between Lab colours of shape (..., 3): "76", "94", "2000" or "cmc".

    For "itp" they are ICtCp. `first` is the reference, and the shapes broadcast. The result is
    float32, or float64 if `exact`, and lacks the channels' axis. Dask arrays give a lazy Dask
    array, and CuPy arrays a CuPy array.

    >>> round(float(delta_e([50, 2.6772, -79.7751], [50, 0, -82.7485])), 3)
    2.042
    """
    from mact_cli.jobs.array_differences import array_differences

    try:
        return array_differences(first, second, metric, exact, threads, channel_axis)
    except MactError as error:
        reword_error(error, locals())
        raise


def convert_file(
    input: PathLike,
    output: PathLike | None = None,
    space: str = "lab",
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
    reference_white: float | None = None,
    white: str | None = None,
    from_white: str | None = None,
    input_max: float | None = None,
    bands: Sequence[int] | None = None,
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
    threads: int | None = None,
    max_pixels: int | None = None,
    force: bool = False,
    skip_existing: bool = False,
) -> "Report":
    """Convert one file, as `mact convert` does. The report's attributes are the JSON's keys."""
    from mact_cli.jobs.files import convert_one_file

    rgb, to_rgb = _by_either_name(rgb, to_rgb, profile, to_profile)
    try:
        request = ConvertRequest(
            InputOptions.parse(
                source,
                from_white,
                rgb,
                input_max,
                max_pixels,
                bands,
                level,
                region,
                intent,
                bpc,
                reference_white,
            ),
            TargetOptions.parse(
                space, MethodOptions(degree, coefficients, max_error, exact, lut), white, to_rgb
            ),
            OutputOptions.parse(
                depth,
                for_,
                compress,
                force,
                skip_existing,
                output_max,
                format,
                quality,
                tile,
                pyramid,
            ),
        ).checked()
        report = convert_one_file(input, output, request, threads)
    except MactError as error:
        reword_error(error, locals())
        raise
    arguments = locals()
    return replace(report, notices=tuple(with_keywords(each, arguments) for each in report.notices))


def read(
    path: PathLike,
    *,
    space: str | None = None,
    page: int | None = None,
    level: int | None = None,
    region: Sequence[int] | None = None,
    source: str | None = None,
    rgb: ProfileLike | None = None,
    to_rgb: ProfileLike | None = None,
    profile: ProfileLike | None = None,
    to_profile: ProfileLike | None = None,
    intent: str | None = None,
    bpc: bool = False,
    reference_white: float | None = None,
    input_max: float | None = None,
    bands: Sequence[int] | None = None,
    max_pixels: int | None = None,
) -> "Picture":
    """Read an image in true units: RGB on 0…1, as stored; another space with its scaling undone.

    With `space`, the pixels are converted as `convert_file` would, so "rgb" gives sRGB.
    `page` picks one page of a stack and `level` one level of a pyramid, both counted from 0.
    `region` is (x, y, width, height) in that level's upright pixels, and only the tiles that it
    touches are decoded. `rgb` says what the values mean, where the file does not, or says it
    wrongly. `bands` names red, green and blue, counted from 1.
    """
    from mact_cli.jobs.files import read_picture

    rgb, to_rgb = _by_either_name(rgb, to_rgb, profile, to_profile)
    try:
        options = InputOptions.parse(
            source,
            None,
            rgb,
            input_max,
            max_pixels,
            bands,
            level,
            region,
            intent,
            bpc,
            reference_white,
        )
        if space is None and (to_rgb is not None or intent or bpc):
            raise MactError("to_rgb, intent and bpc are for a conversion; give space too")
        target = (
            None if space is None else TargetOptions.parse(space, MethodOptions(), None, to_rgb)
        )
        return read_picture(path, page, options, target)
    except MactError as error:
        reword_error(error, locals())
        raise


def stats(
    pixels: "ArrayLike | Picture | PathLike | Sequence[PathLike]",
    space: str = "lab",
    *,
    white: str | None = None,
    region: Sequence[int] | Sequence[Sequence[int]] | None = None,
    mask: ArrayLike | PathLike | None = None,
    grid: tuple[int, int] | str | None = None,
    corners: ArrayLike | None = None,
    against: "ArrayLike | Picture | PathLike | None" = None,
    against_white: str | None = None,
    metric: str | int | None = None,
    save_profile: PathLike | None = None,
    source: str | None = None,
    rgb: ProfileLike | None = None,
    profile: ProfileLike | None = None,
    intent: str | None = None,
    bpc: bool = False,
    reference_white: float | None = None,
    from_white: str | None = None,
    input_max: float | None = None,
    bands: Sequence[int] | None = None,
    level: int | None = None,
    max_pixels: int | None = None,
    threads: int | None = None,
    channel_axis: int | None = None,
    order: str = "rgb",
) -> "list[RegionStats]":
    """The colour of an image or of its regions, as `mact stats` gives it: a row for each file,
    page and region, whose attributes are the JSON's keys.

    `pixels` is a file, a folder, a list of those, a picture, or an array of shape (height, width,
    channels) or (pages, height, width, channels). One channel after the colours is alpha.
    `region` is (x, y, width, height) or a list of those, `grid` is (columns, rows), and `mask` may
    be an array. `against` may also be Lab of shape (3,), a list of Lab, or an image's array.

    >>> import numpy as np
    >>> pixels = np.array([[(255, 0, 0), (255, 255, 255)]], np.uint8)
    >>> [(row.region, round(row.mean[0], 2)) for row in stats(pixels, mask=[[7, 3]])]
    [('3', 100.0), ('7', 53.24)]
    """
    keywords = dict(locals())
    from mact_cli.region_stats.survey import library_stats

    rgb, _ = _by_either_name(rgb, None, profile, None)
    try:
        options = InputOptions.parse(
            source,
            from_white,
            rgb,
            input_max,
            max_pixels,
            bands,
            level,
            None,
            intent,
            bpc,
            reference_white,
        )
        return library_stats(pixels, options, keywords)
    except MactError as error:
        reword_error(error, keywords)
        raise
