"""Opens an image in any format, and finds and checks mact's record in it."""

from collections.abc import Callable
from contextlib import closing

from mact_cli.errors import MactError
from mact_cli.images.crc32 import checksum
from mact_cli.images.description import ReadOptions, Record
from mact_cli.images.failures import PathLike, Refusal, reading
from mact_cli.images.formats import record
from mact_cli.images.read.choosing import check_level, chosen_pages
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.pages import Image
from mact_cli.images.read.signatures import READABLE_FORMATS, detect_format, unread_format

_CHECKSUM_BYTES = 1 << 20
_DEFAULTS = ReadOptions()


def open_image(path: PathLike, options: ReadOptions = _DEFAULTS) -> Image:
    """Reads and checks the headers. Pixels are decoded when a page is read."""
    with reading(path):
        input_file = InputFile(path)
        try:
            if detect_format(input_file.head()) in ("tiff", "exr"):
                return _opener(input_file)(input_file, options)
            # The other formats have no levels, and their readers open every page.
            image = _opener(input_file)(input_file, options._replace(level=0))
            image.pages = chosen_pages(image.pages, options.page)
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
            return _opener(input_file)(input_file, ReadOptions(max_pixels=2**64)).record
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
                    crc = checksum(data.data, crc)
            return crc == embedded.crc32
    except MactError:
        return False


def _opener(input_file: InputFile) -> Callable[[InputFile, ReadOptions], Image]:
    """The function that opens the file's format. Only that format's reader is imported."""
    match detect_format(input_file.head()):
        case "tiff":
            from mact_cli.images.read.tiff.reader import open_tiff

            return open_tiff
        case "png":
            from mact_cli.images.read.png import open_png

            return open_png
        case "npy":
            from mact_cli.images.read.npy import open_npy

            return open_npy
        case "jpeg":
            from mact_cli.images.read.jpeg.reader import open_jpeg

            return open_jpeg
        case "webp":
            from mact_cli.images.read.webp import open_webp

            return open_webp
        case "bmp":
            from mact_cli.images.read.bmp.reader import open_bmp

            return open_bmp
        case "avif":
            from mact_cli.images.read.heif.avif import open_avif

            return open_avif
        case "heic":
            from mact_cli.images.read.heif.heic import open_heic

            return open_heic
        case "jxl":
            from mact_cli.images.read.jxl.reader import open_jxl

            return open_jxl
        case "exr":
            from mact_cli.images.read.exr.reader import open_exr

            return open_exr
    if not input_file.size:
        raise Refusal("the file is empty; copy or download it again")
    name = unread_format(input_file.head())
    known = f"it is {name} file, " if name else ""
    raise Refusal(f"{known}not a {READABLE_FORMATS} file; save it as one of those")


def _find_record(input_file: InputFile) -> record.FoundRecord | None:
    match detect_format(input_file.head()):
        case "tiff":
            from mact_cli.images.read.tiff import reader as tiff_reader

            return tiff_reader.find_record(input_file)
        case "png":
            from mact_cli.images.read import png as png_reader

            return png_reader.find_record(input_file)
        case "jpeg":
            from mact_cli.images.read.jpeg import reader as jpeg_reader

            return jpeg_reader.find_record(input_file)
        case "webp":
            from mact_cli.images.read import webp as webp_reader

            return webp_reader.find_record(input_file)
    return None
