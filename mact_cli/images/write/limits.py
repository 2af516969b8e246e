"""Holds an output to what its format can hold."""

import os
from typing import cast

from mact_cli.images.description import DEVICE_SPACES, Output, OutputFormat, PageInfo
from mact_cli.images.failures import PathLike, Refusal, failure
from mact_cli.images.formats.table import FORMATS, FormatLimits
from mact_cli.options import opt

_LIMITS = {cast(OutputFormat, name): row.limits for name, row in FORMATS.items() if row.limits}
_JPEG_IN_TIFF = _LIMITS["tiff"]._replace(title="a JPEG-compressed TIFF", depths=("8",))


def named_format(path: PathLike) -> OutputFormat | None:
    """The format that a name's suffix asks for, if mact writes it."""
    name = os.fspath(path).lower()
    return next((kind for kind in _LIMITS if name.endswith(FORMATS[kind].suffixes)), None)


def output_format(path: PathLike) -> OutputFormat:
    if file_format := named_format(path):
        return file_format
    endings = ", ".join(FORMATS[kind].suffixes[0] for kind in _LIMITS)
    raise failure(path, f"mact cannot write this kind of file; end the name in one of {endings}")


def is_ome_name(path: PathLike) -> bool:
    return os.fspath(path).lower().endswith(tuple(f".ome{end}" for end in FORMATS["tiff"].suffixes))


def limits_of(file_format: OutputFormat, compression: str = "none") -> FormatLimits:
    return _JPEG_IN_TIFF if (file_format, compression) == ("tiff", "jpeg") else _LIMITS[file_format]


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
            f"{opt.FOR(output.program)}": output.program,
            f"{opt.PYRAMID}": output.pyramid,
            f"{opt.TILE}": output.tile and file_format != "exr",
            f"{opt.COMPRESS('jpeg')}": output.compression == "jpeg" and file_format != "jpeg",
        }
        if option := next(filter(needs_tiff.get, needs_tiff), None):
            raise Refusal(f"{option} writes a TIFF; end the name in .tif")
    if output.is_ome and output.program:
        raise Refusal(
            f"an OME-TIFF has a layout of its own; leave out {opt.FOR(output.program)}, "
            "or the name's .ome"
        )
    if output.is_ome and output.space == "cmyk" and output.compression == "jpeg":
        raise Refusal(f"an OME-TIFF cannot hold inks as JPEG; use {opt.COMPRESS('zstd')}")
    if output.program == "imagej" and output.tile:
        option = f"{opt.PYRAMID}" if output.pyramid else f"{opt.TILE}"
        raise Refusal(f"ImageJ reads no tiles; leave out {option} or {opt.FOR('imagej')}")
    if output.space == "cmyk" and file_format in ("png", "webp"):
        raise Refusal(f"{title} cannot hold inks; write a .tif, .jpg or .npy")
    if is_lossy(file_format, output.compression) and output.space not in DEVICE_SPACES:
        other = f"use {opt.COMPRESS('zstd')}" if file_format == "tiff" else "write a .tif"
        raise Refusal(f"{title} cannot hold {output.space}; add {opt.SPACE('rgb')}, or {other}")


def check_pages(file_format: OutputFormat, output: Output) -> None:
    limits, first = _LIMITS[file_format], output.pages[0]
    if len(output.pages) > 1 and not limits.holds_pages:
        raise Refusal(
            f"{limits.title} cannot hold {len(output.pages)} pages; write a .tif or .npy, or "
            f"choose one with {opt.PAGES}, or put {{page}} in the name"
        )
    if max(first.height, first.width) > limits.longest_side:
        raise Refusal(
            f"{first.width} × {first.height} is too large for {limits.title}, whose sides stop at "
            f"{limits.longest_side:,}; write a .tif, or a part with {opt.REGION}"
        )
