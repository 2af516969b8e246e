"""Notices about a map's place, and about side files that stand beside an output."""

import os

from mact_cli.images import Output, output_format
from mact_cli.images.read.sides.finding import FORMATS_WITH_SIDES, find_sides
from mact_cli.images.write.limits import limits_of


def map_notices(destination: str, output: Output) -> list[str]:
    file_format, notices = output_format(destination), []
    is_placed = any("geotiff" in page.metadata for page in output.pages)
    if is_placed and file_format != "tiff":
        notices.append(f"{limits_of(file_format).title} holds no georeferencing; a .tif keeps it")
    if file_format in FORMATS_WITH_SIDES:
        sides = find_sides(destination, True)
        if is_placed and file_format == "tiff":  # its own tags come before a world file
            sides = sides._replace(worlds=())
        if names := [os.path.basename(path) for path in sides.usable]:
            notices.append(
                f"GDAL and mact will apply {' and '.join(names)} to the output; "
                "remove what was made for an earlier file"
            )
    return notices
