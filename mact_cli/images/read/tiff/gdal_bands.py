"""What GDAL's metadata in a TIFF says about each band."""

from collections.abc import Iterator

from mact_cli.images.failures import Refusal, damaged
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.interpret import Band
from mact_cli.images.read.tiff.layout import Layout

_MARKS = ("red", "green", "blue", "alpha")
_ROLES = [f"role={q}{role}" for role in ("scale", "offset", "description") for q in "'\""]


def gdal_marks(directory: Directory, layout: Layout) -> tuple[str, ...]:
    """A mark for each band, or () if GDAL gave none.

    GDAL lists only the bands whose colour differs from what the Photometric tag implies.
    """
    stated = {
        band: value.lower() if value.lower() in _MARKS else ""
        for role, band, value in _items(directory, "colorinterp")
        if role == "colorinterp"
    }
    if not stated:
        return ()
    is_rgb = layout.photometric in (Photometric.RGB, Photometric.YCBCR)
    marks = (dict(enumerate(_MARKS[:3])) if is_rgb else {}) | stated
    return tuple(marks.get(band, "") for band in range(layout.samples))


def gdal_bands(directory: Directory, samples: int) -> tuple[Band, ...]:
    """Each band's scale, offset, name and own no-data value, or () if GDAL gave none."""
    items = list(_items(directory, *_ROLES, "nodata_values"))
    if not items:
        return ()
    from mact_cli.images.formats.gdal_xml import number

    bands = [Band(place=index) for index in range(samples)]
    for role, index, value in items:
        if role == "scale" and 0 <= index < samples:
            bands[index] = bands[index]._replace(scale=number(value, "scale"))
        elif role == "offset" and 0 <= index < samples:
            bands[index] = bands[index]._replace(offset=number(value, "offset"))
        elif role == "description" and 0 <= index < samples:
            bands[index] = bands[index]._replace(name=value)
        elif role == "nodata_values" and len(words := value.split()) == samples:
            values = (number(word, "no-data value") for word in words)
            bands = [band._replace(no_data=each) for band, each in zip(bands, values, strict=True)]
    return tuple(bands)


def mask_flags(directory: Directory) -> int | None:
    """The flags with which GDAL marks a .msk as a mask. It ignores one that has none."""
    items = _items(directory, "internal_mask_flags_")
    flags = (value for role, _, value in items if role.startswith("internal_mask_flags_"))
    return next((int(value) for value in flags if value.isdecimal() and len(value) < 9), None)


def _items(directory: Directory, *words: str) -> Iterator[tuple[str, int, str]]:
    """Each item's lower-case role, band and value. The image's own have a name, and band -1.

    The XML is parsed only if it holds one of `words`, since most of it is of no use to mact.
    """
    text = directory.text(Tag.GDAL_METADATA)
    squeezed = b"".join(text.lower().split())
    if not any(word.encode() in squeezed for word in words):
        return
    from mact_cli.images.formats.gdal_xml import parse_gdal_xml

    try:
        root = parse_gdal_xml(text)
    except Refusal:
        raise damaged("GDAL's metadata of its bands is not plain, valid XML") from None
    for item in root.iter("item"):
        band, value = item.get("sample", "").strip(), (item.text or "").strip()
        if band.isdecimal() and len(band) < 10:
            yield item.get("role", "").lower(), int(band), value
        elif not (band or item.get("domain") or item.get("name", "").lower() == "colorinterp"):
            yield item.get("name", "").lower(), -1, value
