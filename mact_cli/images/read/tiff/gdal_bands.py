"""What GDAL's metadata in a TIFF says about each band."""

from collections.abc import Iterator

from mact_cli.images.failures import Refusal, damaged
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.bands import COLOR_MARKS
from mact_cli.images.read.interpret import Band
from mact_cli.images.read.tiff.layout import Layout

_MARKS = (*COLOR_MARKS, "alpha")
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
    marks = (dict(enumerate(COLOR_MARKS)) if is_rgb else {}) | stated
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
            bands[index] = bands[index]._replace(name=_unescaped(value))
        elif role == "nodata_values" and len(words := value.split()) == samples:
            values = (number(word, "no-data value") for word in words)
            bands = [band._replace(no_data=each) for band, each in zip(bands, values, strict=True)]
    return tuple(bands)


def _unescaped(value: str) -> str:
    """GDAL escapes an item's text twice."""
    if "&" not in value:
        return value
    from xml.sax.saxutils import unescape

    return unescape(value, {"&quot;": '"', "&apos;": "'"})


def mask_flags(directory: Directory) -> int | None:
    """The flags with which GDAL marks a .msk as a mask. It ignores one that has none."""
    items = _items(directory, "internal_mask_flags_")
    flags = (value for role, _, value in items if role.startswith("internal_mask_flags_"))
    return next((int(value) for value in flags if value.isdecimal() and len(value) < 9), None)


class _ItemList:
    """Collects each Item's attributes, and the pieces of its text."""

    def __init__(self) -> None:
        self.items: list[tuple[dict[str, str], list[str]]] = []
        self._is_open = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._is_open = tag == "item"
        if self._is_open:
            self.items.append((attributes, []))

    def end(self, tag: str) -> None:
        self._is_open = False

    def data(self, text: str) -> None:
        if self._is_open:
            self.items[-1][1].append(text)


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
        parse_gdal_xml(text, found := _ItemList())
    except Refusal:
        raise damaged("GDAL's metadata of its bands is not plain, valid XML") from None
    for item, parts in found.items:
        band, value = item.get("sample", "").strip(), "".join(parts).strip()
        if band.isdecimal() and len(band) < 10:
            yield item.get("role", "").lower(), int(band), value
        elif not (band or item.get("domain") or item.get("name", "").lower() == "colorinterp"):
            yield item.get("name", "").lower(), -1, value
