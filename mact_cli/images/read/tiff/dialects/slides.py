"""Whole-slide scans. The scan is the page; its levels, thumbnail, label and overview are not."""

from mact_cli.images.formats.tiff.directory import directories
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.dialects.contents import (
    Contents,
    Series,
    StatedLevel,
    WrongDescription,
    images_of,
)
from mact_cli.images.read.tiff.dialects.scanners import SCANS, Scan


def read_slide(input_file: InputFile, maker: str, joins_channels: bool) -> Contents:
    chain = list(directories(input_file.read, input_file.size))
    scans = SCANS[maker](chain)
    if not scans or not all(scan.levels for scan in scans):
        raise WrongDescription
    planes = [plane for scan in scans for plane in scan.levels[0]]
    used = {plane.offset for plane in planes}
    if len(used) < len(planes):
        raise WrongDescription
    series = [_series(scan, joins_channels) for scan in scans]
    others = []
    for each in chain:
        if each.offset in used:
            continue
        # Only Leica lists its focal planes. Elsewhere they are known by having the scan's size.
        if maker != "Leica" and not each.is_reduced and each.page_size == planes[0].page_size:
            series[0].images.append(((each.offset, 0),))
        else:
            others.append(each)
    notices = ("Ventana's tiles may overlap, and are not stitched",) if maker == "Ventana" else ()
    return Contents(
        series,
        frozenset(each.offset for each in others),
        notices=notices,
        levels=_levels(scans),
        mentions_levels=any(not each.is_reduced for each in others),
    )


def _series(scan: Scan, joins_channels: bool) -> Series:
    planes = scan.levels[0]
    sizes = {"C": scan.channels, "Z": len(planes) // scan.channels}
    if not joins_channels or planes[0].integer(Tag.SAMPLES, 1) > 1:
        sizes = {"I": len(planes)}
    images, _ = images_of([(plane.offset, 0) for plane in planes], sizes, joins_channels)
    return Series(images, resolution=scan.resolution)


def _levels(scans: list[Scan]) -> dict[int, list[StatedLevel]]:
    """The levels that the maker names for each plane, by the plane's offset."""
    found: dict[int, list[StatedLevel]] = {}
    for scan in scans:
        for index, level in enumerate(scan.levels[1:], 1):
            step = scan.steps[index] if scan.steps else None
            for full, reduced in zip(scan.levels[0], level, strict=True):
                found.setdefault(full.offset, []).append(StatedLevel(reduced.offset, step))
    return found
