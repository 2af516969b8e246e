"""Parses GDAL's XML, from a TIFF's tag or from an .aux.xml."""

import pyexpat as expat  # ElementTree would take longer to import than a small map to convert
from typing import Protocol

from mact_cli.images.failures import damaged, unsupported

# These can be huge, so only the fact that they are there is kept.
_BULKY = ("gdalrasterattributetable", "histograms", "categorynames", "colortable")
_DEEPEST, _MOST_ELEMENTS = 64, 200_000


class XmlBuilder(Protocol):
    """Like ElementTree's TreeBuilder."""

    def start(self, tag: str, attributes: dict[str, str], /) -> object: ...
    def end(self, tag: str, /) -> object: ...
    def data(self, text: str, /) -> object: ...


def parse_gdal_xml(text: bytes, builder: XmlBuilder) -> None:
    """Gives the names of elements and attributes in lower case, as GDAL ignores case.

    GDAL knows no namespaces and checks no encoding, so neither can make this fail.
    """
    parser = expat.ParserCreate()
    depth = count = 0
    deepest_kept = _DEEPEST

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count, deepest_kept
        depth += 1
        if depth > _DEEPEST or count > _MOST_ELEMENTS:
            raise unsupported("XML that is so deep or so long", "shorten it")
        if depth <= deepest_kept:
            count += 1
            builder.start(name.lower(), {key.lower(): each for key, each in attributes.items()})
            deepest_kept = depth if name.lower() in _BULKY else _DEEPEST

    def end(name: str) -> None:
        nonlocal depth, deepest_kept
        if depth <= deepest_kept:
            builder.end(name.lower())
            deepest_kept = _DEEPEST
        depth -= 1

    def data(text: str) -> None:
        if depth < deepest_kept:
            builder.data(text)

    def refuse_entity(*_: object) -> None:
        raise unsupported("XML entities or default attributes", "write their text out")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = data, refuse_entity
    parser.AttlistDeclHandler = refuse_entity  # a default, too, can be repeated without limit
    parser.buffer_text = True
    try:
        parser.Parse(text.decode("utf-8-sig", "replace").strip("\0 \t\r\n"), True)
    except expat.ExpatError as error:
        raise damaged(f"its XML is not valid: {error}") from None


def number(text: str | None, what: str) -> float:
    """A comma may stand for the point, as programs write it in many countries."""
    text = (text or "").strip()
    try:
        # A float would round the 64-bit integers.
        return int(text) if text.isdigit() and len(text) <= 20 else float(text.replace(",", "."))
    except ValueError:
        raise damaged(f"its {what} is not a number") from None
