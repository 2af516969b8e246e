"""What each format is called, and what it can hold."""

import os
from typing import NamedTuple

from mact_cli.images.description import DEVICE_SPACES, Depth, Output, OutputFormat, PageInfo
from mact_cli.images.failures import PathLike, Refusal, failure


class FormatLimits(NamedTuple):
    title: str  # in messages
    suffixes: tuple[str, ...]  # mact's own output names use the first
    depths: tuple[Depth, ...]  # the deepest first
    longest_side: int = 2**32 - 1
    holds_pages: bool = False


FORMATS: dict[OutputFormat, FormatLimits] = {
    "tiff": FormatLimits("a TIFF", (".tif", ".tiff"), ("float", "16", "8"), holds_pages=True),
    "png": FormatLimits("a PNG", (".png",), ("16", "8"), 2**31 - 1),
    "jpeg": FormatLimits("a JPEG", (".jpg", ".jpeg"), ("8",), 65500),  # libjpeg's limit
    "webp": FormatLimits("a WebP", (".webp",), ("8",), 16383),
    "npy": FormatLimits("a .npy file", (".npy",), ("float",), 2**63, holds_pages=True),
}
_JPEG_IN_TIFF = FORMATS["tiff"]._replace(title="a JPEG-compressed TIFF", depths=("8",))


def named_format(path: PathLike) -> OutputFormat | None:
    """The format that a name's suffix asks for, if mact writes it."""
    name = os.fspath(path).lower()
    return next((kind for kind, limits in FORMATS.items() if name.endswith(limits.suffixes)), None)


def output_format(path: PathLike) -> OutputFormat:
    if file_format := named_format(path):
        return file_format
    raise failure(
        path, "mact cannot write this kind of file; end the name in .tif, .png, .jpg, .webp or .npy"
    )


def limits_of(file_format: OutputFormat, compression: str) -> FormatLimits:
    return _JPEG_IN_TIFF if (file_format, compression) == ("tiff", "jpeg") else FORMATS[file_format]


def is_lossy(file_format: OutputFormat, compression: str) -> bool:
    return file_format in ("jpeg", "webp") or (file_format, compression) == ("tiff", "jpeg")


def holds_alpha(file_format: OutputFormat, compression: str) -> bool:
    return file_format == "webp" or not is_lossy(file_format, compression)


def kept_extras(file_format: OutputFormat, compression: str, page: PageInfo) -> list[int]:
    """The indices of the extra channels that are written. The rest are dropped with a notice."""
    if file_format in ("png", "webp"):
        return [page.extras.index("alpha")] if "alpha" in page.extras else []
    return [] if is_lossy(file_format, compression) else list(range(len(page.extras)))


def check_options(file_format: OutputFormat, output: Output) -> None:
    """Refuses options that the format does not support. `check_pages` checks the pages."""
    title = limits_of(file_format, output.compression).title
    if file_format != "tiff":
        needs_tiff = {
            f"--for {output.reader}": output.reader,
            "--pyramid": output.pyramid,
            "--tile": output.tile,
            "--compress jpeg": output.compression == "jpeg" and file_format != "jpeg",
        }
        if option := next(filter(needs_tiff.get, needs_tiff), None):
            raise Refusal(f"{option} writes a TIFF; end the name in .tif")
    if output.reader == "imagej" and output.tile:
        option = "--pyramid" if output.pyramid else "--tile"
        raise Refusal(f"ImageJ reads no tiles; leave out {option} or --for imagej")
    if output.space == "cmyk" and file_format in ("png", "webp"):
        raise Refusal(f"{title} cannot hold inks; write a .tif, .jpg or .npy")
    if is_lossy(file_format, output.compression) and output.space not in DEVICE_SPACES:
        other = "use --compress zstd" if file_format == "tiff" else "write a .tif"
        raise Refusal(f"{title} cannot hold {output.space}; add --space rgb, or {other}")


def check_pages(file_format: OutputFormat, output: Output) -> None:
    limits, first = FORMATS[file_format], output.pages[0]
    if len(output.pages) > 1 and not limits.holds_pages:
        raise Refusal(f"{limits.title} cannot hold {len(output.pages)} pages; write a .tif or .npy")
    if max(first.height, first.width) > limits.longest_side:
        raise Refusal(
            f"{first.width} × {first.height} is too large for {limits.title}, whose sides stop at "
            f"{limits.longest_side:,}; write a .tif, or a part with --region"
        )
