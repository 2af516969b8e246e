"""The public functions for arrays: `convert`, `Converter` and `delta_e`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike, DTypeLike, NDArray

from mact_cli.arrays.converting import ArrayJob, convert_array, convert_with
from mact_cli.arrays.layouts import input_dtype as usual_input_dtype
from mact_cli.errors import MactError, warn
from mact_cli.options import USUAL_SPACE, PathLike, ProfileLike, aliases_in, worded_for
from mact_cli.request import Request
from mact_cli.sources.source import with_reference_measured

if TYPE_CHECKING:
    from mact_cli.sources.picture import Picture
    from mact_cli.sources.reference_rows import Reference


def convert(
    pixels: "ArrayLike | Picture",
    space: str = USUAL_SPACE,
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
    keep_black: bool = False,
    reference_white: float | None = None,
    look: ProfileLike | None = None,
    look_rgb: ProfileLike | None = None,
    exposure: float | None = None,
    tone_map: str | None = None,
    peak: float | None = None,
    match: "Reference | None" = None,
    where: str | Sequence[str] | None = None,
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
    """Convert an array of colours to another colour space.

    Parameters
    ----------
    pixels : array of shape (..., 3), a picture from `read`, or a Pillow image
        RGB, or four inks, as uint8 (0…255), uint16 (0…65535) or floats on 0…1. Any other space
        comes as floats in the ranges under Returns. Further channels, such as alpha, pass
        through, scaled to 0…1. A picture or a Pillow image brings its own space and profile.
        Floats above 4 are refused, until `input_max` or `rgb` says what their scale is.
    space : str
        The space to convert to: one of those under Returns. With `to_rgb` or `look`, the default
        is "rgb" or "cmyk".
    source : str
        The space of `pixels`. "cmyk" needs the press's profile in `rgb`.
    rgb, to_rgb : str, path or bytes, optional
        What the input's RGB or inks mean, and the output's: a name such as "display-p3", or an
        ICC profile. The default is sRGB. `profile` and `to_profile` are the same keywords.
    white, from_white : "d65" or "d50", optional
        The white point of the result, and of input such as Lab. The default is "d65".
    input_max : float, optional
        The input's value of white, such as 4095 for 12-bit data in uint16.
    channel_axis : int, optional
        The axis that holds the channels, in the result too. The default is the last.
    dtype : optional
        float32 (the default) or float16. For "rgb" and "cmyk" also uint8 or uint16, which are
        rounded and clipped.
    out : array, optional
        An array to write the result into. Its type serves as `dtype`.

    Returns
    -------
    array
        Of the input's shape, unless a fourth ink is added or removed. A Dask array gives a lazy
        Dask array, and a CuPy array is converted on its GPU. Floats are not clipped. From a masked
        array, a pixel is masked in every channel if one of its colours was.

        ========  =============================================  ======================
        space     channels, for colours from black to white      defined by
        ========  =============================================  ======================
        lab       L 0…100, a and b within about ±128             CIE 1976
        lch       L 0…100, C from 0, h in degrees 0…360          CIE 1976
        luv       L 0…100, u, v                                  CIE 1976
        xyz       X, Y 0…1, Z                                    CIE 1931
        oklab     L 0…1, a and b within about ±0.5               CSS Color 4
        oklch     L 0…1, C from 0, h in degrees 0…360            CSS Color 4
        ictcp     I 0…1, Ct and Cp within ±0.5                   ITU-R BT.2100, with PQ
        hsv       H in degrees 0…360, S 0…1, V 0…1               Smith, 1978
        hsi       H in radians 0…2π, S 0…1, I 0…1                [1]
        sct       L 0…√3, two angles in radians 0…π/2            [1]
        rgb       R, G and B on 0…1                              `to_rgb`
        cmyk      four inks on 0…1, where 0 is none              `to_rgb`
        ========  =============================================  ======================

    Other Parameters
    ----------------
    order : "rgb" or "bgr"
        The order of the channels on whichever side is RGB. OpenCV's is "bgr".
    bands : three ints, optional
        Which channels, counted from 1, are red, green and blue. The rest follow them.
    encoding : "opencv", optional
        Lab, on either side, is uint8 as in OpenCV: L × 255/100, a + 128, b + 128.
    intent : "relative", "perceptual", "saturation" or "absolute", optional
        How profiles treat white, and colours that a device cannot make. The default is "relative".
    bpc : bool
        Black point compensation: the source's black becomes the target's.
    keep_black : bool
        From CMYK to CMYK: pixels of black ink alone stay so, at the same lightness.
    reference_white : float, optional
        For HDR, the luminance in cd/m² that counts as white. The default is 203.
    look : path or bytes, optional
        A .cube file or an ICC device link, applied to the input's values before all else.
    look_rgb : str, path or bytes, optional
        The space of the look's result, and so the default of `to_rgb`. The default is the input's.
    exposure : float, optional
        Multiply linear light by 2 to this power first.
    tone_map : "reference-white" or "bt2408", optional
        Bring light above white down to it. Only `convert_file` does so unasked, when a PQ or HLG
        file becomes an ordinary picture; "clip" stops that.
    peak : float, optional
        The input's brightest light in cd/m², which `tone_map` takes to white. The default is what
        a file says, or else 1000.
    match : path, array, picture or a row of `stats`, optional
        Give each channel of CIELAB this reference's mean and deviation. The default space is then
        "rgb". A reference array has the same layout and meaning as `pixels`.
    where : str or list of str, optional
        Match only pixels that meet all these conditions in CIELAB, such as "L<85" or "C>5". They
        choose the reference's pixels too.
    max_error : float, optional
        Use the quickest method whose proved error is at most this, for the values that `pixels`
        has. If none is, that is an error. With no method named, Lab is within 0.001 ΔE76 of the
        float64 formula. `Converter` tells the bound.
    exact : bool
        Compute in double precision, with the C library's functions.
    degree : int or tuple of int, optional
        Use the approximation of [1] at this degree, such as (4, 4) for Lab.
    coefficients : "paper" or path, optional
        Use the coefficients printed in [1], or a fit that `mact fit` saved.
    lut : str, optional
        Interpolate in a 3-D table, such as "tetrahedral:33".
    threads : int, optional
        The default is every core that the process may use. A small array takes one.

    Raises
    ------
    MactError
        If the array or a keyword cannot be used. The message says what to give instead.

    References
    ----------
    [1] M. E. Celebi, H. A. Kingravi and F. Celiker, "Fast Color Space Transformations Using
        Minimax Approximations".

    Examples
    --------
    >>> import numpy as np
    >>> lab = convert(np.array([255, 0, 0], np.uint8), "lab")
    >>> lab.round(2)
    array([53.24, 80.09, 67.2 ], dtype=float32)
    >>> convert(lab, "rgb", source="lab", dtype="uint8")
    array([255,   0,   0], dtype=uint8)
    """
    # A small array takes microseconds, so this avoids locals() and context managers until it fails.
    # None keeps the default space apart from a "lab" that was given, in a prepared job's key.
    values = (
        None if space is USUAL_SPACE else space, source, degree, coefficients, max_error, exact,
        lut, rgb, to_rgb, profile, to_profile, intent, bpc, keep_black, reference_white, look,
        look_rgb, exposure, tone_map, peak, match, where, white, from_white, input_max, order,
        dtype, encoding, tuple(bands) if type(bands) is list else bands,
    )  # fmt: skip
    try:
        return convert_array(pixels, _PREPARED, values, channel_axis, threads, out)
    except MactError as error:
        error.use_aliases(aliases_in(locals()))
        raise


# The keywords that decide a conversion, in the signature's order. The others are for each call.
_PREPARED = (
    "space",
    *(k for k in convert.__kwdefaults__ or () if k not in ("threads", "out", "channel_axis")),
)


class Converter:
    """A conversion that is prepared once, for many arrays, and that knows its worst error.

    It can be pickled, as a data loader's workers need.

    Parameters
    ----------
    space : str
        The space to convert to. `convert` lists the spaces and their ranges.
    input_dtype : optional
        The type of the arrays that it will be given, on which the error depends. The default is
        uint8 for RGB, inks and OpenCV's Lab, and otherwise float32.

    The other keywords are those of `convert`, except that `out` goes to each call.

    Examples
    --------
    >>> import numpy as np
    >>> to_lab = Converter("lab", input_dtype="uint8", rgb="display-p3")
    >>> to_lab(np.array([255, 0, 0], np.uint8)).round(2)
    array([54.97, 94.09, 94.77], dtype=float32)
    >>> to_lab.error_bound < 0.001, to_lab.bound_kind
    (True, 'proved')
    """

    def __init__(
        self,
        space: str = USUAL_SPACE,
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
        keep_black: bool = False,
        reference_white: float | None = None,
        look: ProfileLike | None = None,
        look_rgb: ProfileLike | None = None,
        exposure: float | None = None,
        tone_map: str | None = None,
        peak: float | None = None,
        match: "Reference | None" = None,
        where: str | Sequence[str] | None = None,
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
        with worded_for(arguments := locals().copy()) as aliases:
            request = with_reference_measured(Request("mact.Converter", arguments))
            self._job = ArrayJob(request, usual_input_dtype(request))
        warn(self._job.notices, aliases)

    def __call__(self, pixels: ArrayLike, out: NDArray[Any] | None = None) -> Any:
        """Convert an array of type `input_dtype`, into `out` if that is given."""
        return convert_with(self._job, pixels, out)

    @property
    def error_bound(self) -> float | None:
        """The most that a pixel can differ from the float64 formula, or None if that is unknown.

        It is in the space's own measure, such as ΔE76 for Lab, and holds for input within the
        usual range, such as RGB on 0…1. With `max_error`, other input is held to that limit.
        With `match` it is None, since each array then has a conversion of its own.
        """
        return self._job.plan.bound if self._job.request.match is None else None

    @property
    def bound_kind(self) -> str | None:
        """How the bound is known: "proved", "measured", or None if there is no bound.

        Only `lut` on input of more than 8 bits has a measured one, the worst that a search found.
        """
        return self._job.plan.bound_kind if self._job.request.match is None else None

    def __repr__(self) -> str:
        plan = self._job.plan
        from_space, target = plan.conversion.from_spec.space, plan.conversion.target.space
        return (
            f"<mact.Converter {from_space} {self._job.given_dtype.name} -> {target} "
            f"{self._job.out_dtype.name}, {plan.method.name} on {plan.isa}>"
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
    """The colour difference ΔE between pairs of Lab colours.

    Parameters
    ----------
    first, second : arrays of shape (..., 3)
        Lab with L on 0…100, as `convert` gives it; for "itp", ICtCp. The shapes broadcast.
        `first` is the reference, which matters for "94" and "cmc".
    metric : str or int
        "2000" is CIEDE2000. "76" is the distance in Lab. "94" is CIE94 with the weights for
        graphic arts. "cmc" is CMC 2:1. "itp" is ΔE ITP of ITU-R BT.2124, for HDR.
    exact : bool
        Compute in double precision. Otherwise the result is within 0.001 of that, as measured.
    threads : int, optional
        The default is every core that the process may use.
    channel_axis : int, optional
        The axis that holds the channels. The default is the last.

    Returns
    -------
    array
        float32, or float64 if `exact`, without the channels' axis. It is 0 for equal colours,
        and about 1 where a difference is just visible. Dask arrays give a lazy Dask array, and
        CuPy arrays a CuPy array.

    Examples
    --------
    >>> round(float(delta_e([50, 2.6772, -79.7751], [50, 0, -82.7485])), 3)
    2.042
    """
    from mact_cli.arrays.differences import array_differences

    return array_differences(first, second, metric, exact, threads, channel_axis)
