"""Tells a file's dialect from its first directory, and imports only that dialect's reader."""

import re

from mact_cli.images.description import ReadOptions
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.dialects.contents import (
    Contents,
    WrongDescription,
    wrong_description_notice,
)
from mact_cli.images.read.tiff.layout import Layout, read_layout


def read_contents(input_file: InputFile, first: Directory, options: ReadOptions) -> Contents:
    description = first.text(Tag.DESCRIPTION)
    dialect = ""
    try:
        if description.startswith(b"ImageJ="):
            from mact_cli.images.read.tiff.dialects.imagej import read_imagej

            dialect = "ImageJ"
            return read_imagej(input_file, first, read_layout(first, input_file.size, options))
        if _is_ome(description):
            from mact_cli.images.read.tiff.dialects.ome import read_ome

            dialect = "OME"
            return read_ome(input_file, description)
        if maker := _slide_maker(first, description):
            from mact_cli.images.read.tiff.dialects.slides import read_slide

            dialect = "slide"
            return read_slide(input_file, maker, options.bands is not None)
        if options.bands and description.startswith(b"{"):
            from mact_cli.images.read.tiff.dialects.shaped import read_shaped

            dialect = "tifffile"
            return read_shaped(input_file, first, read_layout(first, input_file.size, options))
    except WrongDescription:
        return Contents(notices=(wrong_description_notice(dialect),))
    return Contents()


def planes_behind(input_file: InputFile, directory: Directory, layout: Layout) -> int:
    """How many planes a directory stands for. MetaMorph and tifffile may give a stack only one."""
    if Tag.METAMORPH_PLANES in directory and not 0 < directory.next < input_file.size:
        from mact_cli.images.read.tiff.dialects.one_directory import check_plane_count

        planes = directory.place(Tag.METAMORPH_PLANES)[1] // 8
        if layout.is_plain:
            check_plane_count(input_file, layout, planes)
        return planes
    if b'"truncated"' in directory.text(Tag.DESCRIPTION):
        from mact_cli.images.read.tiff.dialects.shaped import shaped_planes

        return shaped_planes(input_file, directory, layout)
    return 1


def _is_ome(description: bytes) -> bool:
    if description.rstrip().endswith(b"OME>"):
        return True
    return description.startswith(b"<") and bool(re.search(rb"<OME\s", description[:2048]))


def _slide_maker(first: Directory, description: bytes) -> str | None:
    """The maker of the scanner, if the file is a slide."""
    software = first.text(Tag.SOFTWARE)
    is_ventana = b"Ventana" in software or software.startswith(b"ScanOutputManager")
    is_ventana |= description in (b"Label Image", b"Label_Image")
    signs = {
        "Aperio": description.startswith(b"Aperio"),
        "Hamamatsu": Tag.HAMAMATSU in first,
        "Leica": description.rstrip().endswith(b"</scn>"),
        "Motic": description.startswith(b"Motic") and Tag.TILE_WIDTH in first,
        "PerkinElmer": software.startswith(b"PerkinElmer-QPI"),
        "Philips": software.startswith(b"Philips DP"),
        "Ventana": is_ventana and Tag.XMP in first,
    }
    return next(filter(signs.get, signs), None)
