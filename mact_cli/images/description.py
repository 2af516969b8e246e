"""The types that describe an image to the rest of mact, for reading and for writing."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Literal, NamedTuple, Protocol, TypeVar

from numpy.typing import NDArray

from mact_cli.color.samples import AS_STORED, Decoding
from mact_cli.options import opt

Pixels = NDArray[Any]
Size = tuple[int, int]  # height, width
Depth = Literal["8", "16", "float"]
OutputFormat = Literal["tiff", "png", "jpeg", "webp", "exr", "npy"]
Extra = Literal["alpha", "other"]
Cicp = tuple[int, int, int, int]  # ITU-T H.273: primaries, transfer, matrix, full range
Item = TypeVar("Item")
Result = TypeVar("Result")

DEVICE_SPACES = ("rgb", "cmyk")  # their values are colours only by way of a profile


class Region(NamedTuple):
    """A rectangle of the upright page."""

    top: int
    left: int
    height: int
    width: int

    @classmethod
    def from_corner(cls, left: int, top: int, width: int, height: int) -> "Region":
        """In the order in which users give it."""
        return cls(top, left, height, width)


class ReadOptions(NamedTuple):
    """What the user says about an input, and which part of it to read."""

    from_space: str | None = None  # --from: the space of input that does not say what it is
    input_max: float | None = None
    max_pixels: int | None = None
    bands: tuple[int, ...] | None = None  # --bands: red, green and blue, counted from 1
    level: int = 0  # of a pyramid; 0 is the full size
    region: Region | None = None  # of that level; each page is then just this part
    pages: tuple[int, int | None] | None = None  # the first to open, and the one after the last
    layer: str | None = None
    matrix: str | None = None  # of a video: "bt601", "bt709" or "bt2020"
    range: str | None = None  # of a video: "limited" or "full"


class ColorTags(NamedTuple):
    """What a file says about its colour space.

    A reader sets only the fields that apply under its format's rules of precedence.
    """

    icc: bytes | None = None
    cicp: Cicp | None = None
    srgb: bool = False
    gamma: float | None = None  # as PNG stores it: 0.45455 for a power of 2.2
    chromaticities: tuple[float, ...] | None = None  # x, y of white, red, green, blue
    broken: str | None = None  # why the file's profile could not be extracted
    # Tone curves, in place of `gamma`: the light of red, green and blue at evenly spaced values.
    transfer: tuple[tuple[float, ...], ...] | None = None
    # Names the source of these fields, if it is TIFF's, EXIF's or BMP's own tags. Few programs heed
    # those, so nonsense in them draws a notice and not an error.
    hinted_by: str = ""
    # Names the source, if it is the format's regular way to state its colour, as in AVIF or
    # OpenEXR. The fields are then taken literally.
    stated_by: str = ""
    rgb_name: str = ""  # of a named space that none of these fields can describe
    unknown: str | None = None  # why the space that the file names cannot be used


class Peak(NamedTuple):
    """The brightest light of an HDR picture."""

    luminance: float  # in cd/m², above 0
    reason: str  # what said so, such as "MaxCLL"


def stated_peak(max_cll: float, mastering_peak: float) -> Peak | None:
    """From the two figures that HDR files hold, in each of which 0 stands for unknown."""
    if max_cll > 0:
        return Peak(max_cll, "MaxCLL")
    return Peak(mastering_peak, "the mastering display") if mastering_peak > 0 else None


class PageInfo(NamedTuple):
    """A page as `Page.read` returns it: upright, colour channels first, then the extras.

    `model` is "rgb", "grey" (repeated into three channels), "cmyk" (four, 0 is no ink), or the
    name of another space. `decoding` says what the stored samples stand for.
    """

    height: int
    width: int
    model: str
    dtype: str  # "uint8", "uint16", "float32" or "float64", in native byte order
    full_scale: float  # the value of white and of full ink, after --input-max
    depth: Depth  # the output depth that would keep what the file stores
    extras: tuple[Extra, ...] = ()
    decoding: Decoding = AS_STORED
    opaque: float | None = None  # the extras' full scale, where it is not the colours'
    from_decoder: bool = False  # the samples are RGB on which the format lets decoders differ
    tags: ColorTags = ColorTags()
    white: str | tuple[float, float] | None = None  # of Lab and the like: "d65", "d50" or x, y
    white_reason: str = ""  # what in the file gave `white`
    stored_float: bool = False
    inverted: bool = False  # the file's grey has 0 for white, which reading or `decoding` undoes
    block: tuple[int, int] = (1, 1)  # the height and width that are decoded in one piece
    marks_missing: bool = False  # whether the file has a way to say that a pixel holds no data
    is_scaled: bool = False  # `decoding` holds the scale and offset that GDAL gives its bands
    peak: Peak | None = None
    # What the writer carries over to the output: "resolution", "geotiff", "stack", "extra_names",
    # and OpenEXR's "part_names", "windows" and "may_glow".
    metadata: Mapping[str, Any] = {}

    @property
    def colors(self) -> int:
        """How many channels come before the extras."""
        return 4 if self.model == "cmyk" else 3

    @property
    def extras_scale(self) -> float:
        return self.opaque or self.full_scale


class Origin(NamedTuple):
    """What tells a source file from others, without naming it."""

    folder: str | None = None  # the end of its folder's path, under --metadata all
    path_crc32: int | None = None  # of the relative path from the output's folder to the source's
    content_crc32: int | None = None
    name_crc32: int | None = None
    modified_crc32: int | None = None  # of its date, where `content_crc32` covers only samples


class Record(NamedTuple):
    """What mact notes in each file that it writes. The writer adds how the file is stored."""

    space: str
    white: str | None
    source_name: str | None  # the source file's name, under --metadata all
    source_depth: Depth  # of the RGB original
    rgb: str | None  # the source's RGB space
    method: str
    error_bound: float | None
    rgb_profile: bytes | None = None  # ICC, where HSI or SCT must return to an unnamed RGB space
    request: Mapping[str, Any] = {}  # JSON, for --skip-existing
    bound_kind: str | None = None  # "proved" or "measured", if there is a bound
    origin: Origin = Origin()
    peak: float | None = None  # of PQ and HLG, in cd/m²: no pixel is brighter
    match: Mapping[str, Any] | None = None  # JSON: the statistics that --match used
    reference_white: float | None = None  # of PQ, HLG and ICtCp in cd/m², if it is not the usual


class ChannelRange(NamedTuple):
    """A channel's name, and the range that integer files spread their codes over."""

    name: str
    low: float
    high: float


class Averaging(NamedTuple):
    """How a pyramid averages colours whose channels cannot be averaged, such as hues.

    `flatten` converts them to Cartesian coordinates, and `restore` converts the mean back.
    """

    flatten: Callable[[Pixels], Pixels]
    restore: Callable[[Pixels], Pixels]


class Annotations(NamedTuple):
    """What people and cameras have noted about a picture, made true of its conversion."""

    authors: tuple[str, ...] = ()
    copyright: str = ""
    exif: Mapping[int, Any] = {}  # each tag's type, and its little-endian bytes or its directory
    xmp: bytes = b""
    iptc: bytes = b""
    maker_note_offset: int | None = None  # where in EXIF the camera maker's note must stay
    notices: tuple[str, ...] = ()  # of what could not be kept

    @property
    def is_empty(self) -> bool:
        return not (self.exif or self.xmp or self.iptc)


class Output(NamedTuple):
    """An image to write. Each page takes its size, extras and metadata from its source."""

    space: str
    channels: tuple[ChannelRange, ...]  # three, or four inks
    white: str | None
    depth: Depth
    pages: tuple[PageInfo, ...]
    compression: str = "none"
    program: str | None = None  # --for: "photoshop" or "imagej"
    profile: bytes | None = None  # ICC, to embed
    full_scale: float | None = None  # --output-max: the code of white in the pixels produced
    quality: int = opt.QUALITY.default  # of JPEG and WebP
    tile: int | None = None  # the side of a TIFF's tiles, a multiple of 16
    pyramid: bool = False  # needs `tile`
    averaging: Averaging | None = None  # for a pyramid; without it, channels are averaged as is
    cicp: Cicp | None = None  # of PQ and HLG, for PNG's chunk
    chromaticities: tuple[float, ...] = ()  # for OpenEXR: x, y of white, red, green and blue
    annotations: Annotations = Annotations()  # from `read_annotations`
    is_ome: bool = False  # the writer sets it, from the name


class Produced(NamedTuple):
    """A region's pixels, and a flag for each one that holds no data."""

    pixels: Pixels
    missing: Pixels | None = None


# Called with a page's index and a region of it.
Producer = Callable[[int, Region], Produced]


class OrderedMap(Protocol):
    """Like `map`, but free to run a bounded number of items ahead, on other threads."""

    def __call__(
        self, function: Callable[[Item], Result], items: Iterable[Item], /
    ) -> Iterator[Result]: ...
