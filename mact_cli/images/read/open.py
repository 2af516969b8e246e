"""Opens an image in any format, and finds and checks mact's record in it."""

from contextlib import ExitStack, closing
from importlib import import_module
from types import ModuleType

from isal import isal_zlib

from mact_cli.errors import MactError
from mact_cli.images.description import ReadOptions, Record
from mact_cli.images.failures import PathLike, Refusal, reading
from mact_cli.images.formats import record
from mact_cli.images.formats.table import FORMATS
from mact_cli.images.read.choosing import check_level, chosen_pages
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.pages import Image
from mact_cli.images.read.sides.finding import FORMATS_WITH_SIDES, SidePaths, find_sides
from mact_cli.images.read.signatures import READABLE_FORMATS, STDIN, detect_format, unread_format
from mact_cli.options import opt

_CHECKSUM_BYTES = 1 << 20
_DEFAULTS = ReadOptions()


def open_image(path: PathLike, options: ReadOptions = _DEFAULTS) -> Image:
    """Reads and checks the headers. Pixels are decoded when a page is read."""
    with reading(path):
        if path == STDIN:
            _check_options("y4m", options)
            piped: Image = _reader("y4m").open_stdin(options)
            return piped
        input_file = InputFile(path)
        try:
            name = _format_of(input_file)
            _check_options(name, options)
            if name in FORMATS_WITH_SIDES and any(paths := find_sides(path, options.level > 0)):
                return _opened_with_sides(name, input_file, options, paths)
            if FORMATS[name].chooses_part:
                return _opened(name, input_file, options)
            image = _opened(name, input_file, options._replace(level=0))
            image.pages = chosen_pages(image.pages, options.pages)
            check_level(options.level, [(image.pages[0].info.height, image.pages[0].info.width)])
            return image
        except BaseException:
            input_file.close()
            raise


def read_record(path: PathLike) -> Record | None:
    """The file's record. None if it has none, or one that no longer matches it."""
    try:
        with reading(path), closing(InputFile(path)) as input_file:
            if _find_record(input_file) is None:
                return None
            if _format_of(input_file) == "exr":  # it is written without the extra that decodes it
                own: Record | None = _reader("exr").own_record(input_file)
                return own
            return _opened(_format_of(input_file), input_file, ReadOptions(max_pixels=2**64)).record
    except MactError:
        return None


def is_untouched(path: PathLike) -> bool:
    """Whether the file is still just as mact wrote it. This reads all of it."""
    try:
        with reading(path), closing(InputFile(path)) as input_file:
            text, offset, length = _find_record(input_file) or (b"", 0, 0)
            embedded = record.parse(text)
            if embedded is None or embedded.length != input_file.size:
                return False
            crc = 0
            for start, stop in ((0, offset), (offset + length, input_file.size)):
                for place in range(start, stop, _CHECKSUM_BYTES):
                    data = input_file.read_array(place, min(_CHECKSUM_BYTES, stop - place))
                    crc = isal_zlib.crc32(data.data, crc)
            return crc == embedded.crc32
    except MactError:
        return False


def _check_options(name: str, options: ReadOptions) -> None:
    row = FORMATS[name]
    if options.layer is not None and not row.has_layers:
        raise Refusal(f"a {row.title} file has no layers; leave out {opt.LAYER}")
    if (options.matrix or options.range) and not row.is_video:
        raise Refusal(f"it is no video; leave out {opt.MATRIX if options.matrix else opt.RANGE}")


def _opened(name: str, input_file: InputFile, options: ReadOptions) -> Image:
    image: Image = getattr(_reader(name), f"open_{name}")(input_file, options)
    return image


def _opened_with_sides(
    name: str, input_file: InputFile, options: ReadOptions, paths: SidePaths
) -> Image:
    from mact_cli.images.read.sides.plain_images import with_sides
    from mact_cli.images.read.sides.side_files import SideFiles

    with ExitStack() as files:
        sides = SideFiles(paths, options, files)
        if name == "tiff":
            image: Image = _reader(name).open_tiff(input_file, options, sides)
        else:
            # With --level, the region and the limit on pixels are the level's.
            whole = options._replace(level=0, region=None, max_pixels=2**64)
            image = _opened(name, input_file, whole if options.level else options)
            image.pages = chosen_pages(image.pages, options.pages)
            image.pages = with_sides(image, input_file, sides)
        image.notices += dict.fromkeys(sides.notices)
        image.side_files = files.pop_all()
    return image


def _reader(name: str) -> ModuleType:
    """Only the reader of a format that is met is imported."""
    return import_module(f"mact_cli.images.read.{FORMATS[name].reader}")


def _format_of(input_file: InputFile) -> str:
    if name := detect_format(input_file.head()):
        return name
    if not input_file.size:
        raise Refusal("the file is empty; copy or download it again")
    name = unread_format(input_file.head())
    known = f"it is {name} file, " if name else ""
    raise Refusal(f"{known}not a {READABLE_FORMATS} file; save it as one of those")


def _find_record(input_file: InputFile) -> record.FoundRecord | None:
    name = _format_of(input_file)
    return _reader(name).find_record(input_file) if FORMATS[name].holds_record else None
