"""What may be asked of an OpenEXR output, which holds linear RGB."""

from typing import TYPE_CHECKING

from mact_cli.color.linear_spaces import linear_space
from mact_cli.color.rgb import NAMED_SPACES, MatrixSpace
from mact_cli.errors import MactError
from mact_cli.options import opt

if TYPE_CHECKING:
    from mact_cli.request.request import Request

_OTHER_FORMATS = (opt.FOR, opt.PYRAMID, opt.OUTPUT_MAX, opt.QUALITY, opt.BACKGROUND)


def check_exr_options(request: "Request") -> None:
    request.refuse(_OTHER_FORMATS, "in an OpenEXR file")
    device = request.to_rgb
    if device and not isinstance(device, MatrixSpace):
        raise MactError(
            f"an OpenEXR file needs primaries, and the profile of {opt.TO_RGB} has tables; "
            "write a .tif"
        )
    if request.space != "rgb":
        raise MactError(f"an OpenEXR file holds RGB, and not {request.space}; write a .tif")
    # Such a space is chosen for its curve, so its primaries alone are not what was asked for.
    if device and (device.hdr or device.is_log):
        name = linear_space(device).name
        linear = opt.TO_RGB(name if name in NAMED_SPACES else "linear-bt2020")
        raise MactError(
            f"an OpenEXR file holds linear light, and not {device.name}; give {linear}, or write "
            "a .tif"
        )
    if request.depth == "8":
        raise MactError(
            f"an OpenEXR file holds floats of 16 or 32 bits; leave out {opt.DEPTH('8')}"
        )
    if request.compress not in ("none", "deflate"):
        raise MactError(
            f"an OpenEXR file cannot have {opt.COMPRESS(request.compress)}; "
            f"{opt.COMPRESS('deflate')} gives its ZIP"
        )
