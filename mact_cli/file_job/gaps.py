"""How an output marks missing data, and the notice that says so."""

from typing import Literal

import numpy as np

from mact_cli.color.chroma import Planes, Samples
from mact_cli.images import Output, Pixels, Region, with_nan
from mact_cli.images.description import OutputFormat
from mact_cli.sources.notices import missing_notice
from mact_cli.sources.pages import SourcePage

# A JPEG has no way, and its missing pixels pass for colours.
Marking = Literal["nan", "mask", "alpha", "none"]


def marking_of(file_format: OutputFormat, output: Output) -> Marking:
    if output.depth == "float" or file_format == "exr":
        return "nan"
    return "mask" if file_format == "tiff" else "none" if file_format == "jpeg" else "alpha"


def has_gaps(page: SourcePage) -> bool:
    """Reads up to the first missing pixel. A PNG must declare its alpha before any pixel."""
    if not page.info.marks_missing:
        return False
    return any(read_with_gaps(page, region)[1] is not None for region in page.regions(()))


def read_with_gaps(page: SourcePage, region: Region) -> tuple[Samples, Pixels | None]:
    """For integer output. In a source that marks missing data, a NaN is such a mark too."""
    samples, missing = page.read(region)
    if page.info.stored_float and page.info.marks_missing and not isinstance(samples, Planes):
        flags = with_nan(missing, samples[:, : page.info.colors])
        if flags is not None and flags is not missing:
            samples, missing = page.blanked(samples, flags), flags
    return samples, missing if missing is not None and missing.any() else None


def with_alpha(values: Pixels, missing: Pixels | None, output: Output) -> Pixels:
    """Rows of codes with one more channel, which is transparent where they are missing."""
    opaque = round(output.full_scale or np.iinfo(values.dtype).max)
    alpha = np.full(len(values), opaque, values.dtype)
    if missing is not None:
        alpha[missing] = 0
    return np.column_stack([values, alpha])


def gaps_notice(count: int, total: int, marking: Marking, output: Output, fill: str) -> str:
    """`fill` is what stands in their place where nothing marks them."""
    if marking == "mask":
        heeded = ", which Photoshop does not heed" * (output.program == "photoshop")
        return missing_notice(count, total, f"{fill} under a mask{heeded}")
    if marking == "none":
        return missing_notice(count, total, f"{fill}; a .tif, .png or .webp marks them")
    return missing_notice(count, total, "NaN" if marking == "nan" else "transparent")
