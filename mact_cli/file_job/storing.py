"""Fits a job to its output's format: the depth to write, and notices of what is dropped."""

import numpy as np

from mact_cli.color.curves import apply_curves
from mact_cli.color.rgb import MatrixSpace
from mact_cli.engine.conversion import ColorSpec
from mact_cli.errors import MactError, about
from mact_cli.images import DEVICE_SPACES, Depth, Output, output_format
from mact_cli.images.write.limits import holds_alpha, is_lossy, kept_extras, limits_of, named_format
from mact_cli.options import opt
from mact_cli.request import Request

DEPTH_ORDER = ("8", "16", "float")
_GREYS = np.outer([0.1, 0.5], np.ones(3))


def check_name(destination: str, request: Request) -> None:
    """Refuses an ending that mact cannot write, or that contradicts --format."""
    if request.format and named_format(destination) not in (None, request.file_format):
        raise MactError(
            f"{destination}: its ending and {opt.FORMAT(request.format)} disagree; "
            f"leave out {opt.FORMAT}"
        )
    if named_format(destination) == "exr":
        from mact_cli.request.exr_output import check_exr_options

        with about(destination):
            check_exr_options(request)
    check_background(destination, request)


def _needs_16_bits(target: ColorSpec) -> bool:
    """In 8 bits, PQ, HLG and ACEScct show visible steps, and so do the shadows of linear light."""
    device = target.device
    if target.space != "rgb" or not isinstance(device, MatrixSpace):
        return False
    # A profile may give its straight line as a table, or with rounded numbers.
    return bool(device.hdr or device.is_log) or bool(
        np.allclose(apply_curves(device.curves, _GREYS), _GREYS, atol=0.01)
    )


def check_background(destination: str, request: Request) -> None:
    file_format = output_format(destination)
    if request.background and holds_alpha(file_format, request.compress):
        title = limits_of(file_format, request.compress).title
        raise MactError(
            f"{destination}: {title} keeps alpha, so nothing is laid over {opt.BACKGROUND}; "
            "leave that out, or write a .jpg"
        )


def _depth_for_full_scale(
    destination: str, asked: Depth | None, source_depth: Depth, full_scale: float
) -> Depth:
    """The depth that was asked for, else the original's, else the least that holds white."""
    if output_format(destination) == "npy":
        raise MactError(
            f"{destination}: a .npy file holds floats, whose white is 1; "
            f"write a .tif, or leave out {opt.OUTPUT_MAX}"
        )
    return asked or ("16" if full_scale > 255 or source_depth == "16" else "8")


def stored_depth(
    destination: str, request: Request, target: ColorSpec, source_depth: Depth
) -> Depth:
    """The depth that was asked for, or else the usual one, or else the format's deepest.

    The usual one is float, except that RGB and inks keep the depth of their `source`. OpenEXR's is
    16, which there means half floats.
    """
    file_format = output_format(destination)
    if file_format == "exr":
        return "float" if request.depth == "float" else "16"
    limits = limits_of(file_format, request.compress)
    remedy = f"use {opt.COMPRESS('zstd')}" if file_format == "tiff" else "write a .tif"
    asked, natural = request.depth, source_depth if target.space in DEVICE_SPACES else "float"
    if natural == "8" and _needs_16_bits(target):
        natural = "16"
    if full_scale := request.output_max:
        natural = _depth_for_full_scale(destination, asked, source_depth, full_scale)
        if full_scale > 255 and "16" not in limits.depths:
            raise MactError(
                f"{destination}: {limits.title} cannot hold {opt.OUTPUT_MAX(full_scale)}; {remedy}"
            )
    if asked and asked not in limits.depths:
        raise MactError(f"{destination}: {limits.title} cannot hold {opt.DEPTH(asked)}; {remedy}")
    return asked or (natural if natural in limits.depths else limits.depths[0])


def format_notices(
    destination: str, request: Request, output: Output, target: ColorSpec, source_depth: Depth
) -> list[str]:
    """Notices of what the format cannot keep from the source, and of options that it ignores."""
    file_format = output_format(destination)
    limits = limits_of(file_format, output.compression)
    keeper = f"{opt.COMPRESS('zstd')}" if file_format == "tiff" else "a .tif"
    notices = []
    is_shallow = DEPTH_ORDER.index(limits.depths[0]) < DEPTH_ORDER.index(source_depth)
    if is_shallow and output.space in DEVICE_SPACES and not request.depth:
        notices.append(
            f"{limits.title} holds {output.depth} bits, so the original's greater depth "
            f"was dropped; {keeper} keeps it"
        )
    elif limits.depths == ("8",) and _needs_16_bits(target):
        notices.append(f"8 bits of {target.device.name} show steps; {keeper} gets 16")
    for page in output.pages:
        kept = kept_extras(file_format, output.compression, page)
        dropped = [extra for index, extra in enumerate(page.extras) if index not in kept]
        others = len(dropped) - ("alpha" in dropped and not kept)  # alpha goes into the colours
        if others == 1:
            notices.append(f"1 extra channel was dropped; {keeper} keeps it")
        elif others:
            notices.append(f"{others} extra channels were dropped; {keeper} keeps them")
    if "quality" in request.given and not is_lossy(file_format, output.compression):
        notices.append(f"{opt.QUALITY} has no effect but on JPEG, WebP and {opt.COMPRESS('jpeg')}")
    if file_format in ("jpeg", "webp") and output.compression not in ("none", "jpeg"):
        notices.append(f"{opt.COMPRESS} has no effect on {limits.title}")
    if output.space not in DEVICE_SPACES and file_format == "png":
        remedy = f"; add {opt.SPACE('rgb')} for a picture to look at" * (
            "space" not in request.given
        )
        notices.append(
            f"the PNG holds scaled {output.space}; viewers will show false colour{remedy}"
        )
    return notices
