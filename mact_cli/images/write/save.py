"""Writes an image, in the format that its name asks for."""

from collections.abc import Callable
from importlib import import_module

from mact_cli.color.samples import CodeScale
from mact_cli.images.description import OrderedMap, Output, OutputFormat, Producer, Record
from mact_cli.images.failures import PathLike, writing
from mact_cli.images.write.codes import stored_dtype, stored_scales
from mact_cli.images.write.encoder import Encoder
from mact_cli.images.write.limits import check_options, check_pages, is_ome_name, output_format
from mact_cli.images.write.output_file import check_disk_space


def _as_named(path: PathLike, output: Output) -> tuple[OutputFormat, Output]:
    """The format that the name asks for, and the output as that kind of file holds it."""
    if is_ome_name(path):
        from mact_cli.images.write.ome import in_centimetres

        output = output._replace(is_ome=True, pages=tuple(map(in_centimetres, output.pages)))
    return output_format(path), output


def stored_codes(path: PathLike, output: Output) -> tuple[str, tuple[CodeScale, ...]]:
    """The type in which the file stores its pixels, and for integers each colour's scale."""
    file_format, output = _as_named(path, output)
    dtype = stored_dtype(file_format, output)
    return dtype.name, () if dtype.kind == "f" else stored_scales(file_format, output)


def check_output(path: PathLike, output: Output) -> None:
    """Refuses what the format of that name cannot hold."""
    file_format, output = _as_named(path, output)
    with writing(path):
        check_options(file_format, output)
        check_pages(file_format, output)


def annotation_notices(path: PathLike, output: Output) -> list[str]:
    """What the output lacks of the annotations: lost in reading, or too much for its format."""
    notices = list(output.annotations.notices)
    if not output.annotations.is_empty:
        from mact_cli.images.write.annotations import losses

        notices += losses(output_format(path), output)
    return notices


def write_image(
    path: PathLike,
    output: Output,
    produce: Producer,
    finish: Callable[[], Record],
    run: OrderedMap = map,
) -> None:
    """Writes the image whole or not at all.

    `produce(page, region)` gives the pixels as `stored_codes` describes them. It is called through
    `run`, so perhaps on several threads.

    `finish()` gives the record. It is called first to reserve room for it, and again at the end.
    """
    check_output(path, output)
    file_format, output = _as_named(path, output)
    encoder = Encoder(path, file_format, output, produce, finish, run)
    is_plain = file_format == "npy" or (
        file_format in ("tiff", "exr") and output.compression == "none"
    )
    with writing(path):
        check_disk_space(path, encoder.pixel_bytes, not is_plain)
        module = import_module(f"mact_cli.images.write.{file_format}")
        getattr(module, f"write_{file_format}")(encoder)
