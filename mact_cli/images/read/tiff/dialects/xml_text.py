"""Parses a description that is XML."""

from xml.etree.ElementTree import Element, ParseError, fromstring

from mact_cli.images.read.tiff.dialects.contents import WrongDescription, whole_number


def parse_xml(text: bytes) -> Element | None:
    """None unless it is valid. Entities are refused: no dialect uses them, and they can explode."""
    decoded = text.decode("utf-8", "replace").strip()
    if "<!ENTITY" in decoded or "\0" in decoded:
        return None
    try:
        return fromstring(decoded)
    except (ParseError, ValueError):
        return None


def number_in(element: Element, key: str, default: int | None = None) -> int:
    """An attribute that holds a count or an index. Without a default, it must be there."""
    number = whole_number(element.attrib[key]) if key in element.attrib else default
    if number is None:
        raise WrongDescription
    return number
