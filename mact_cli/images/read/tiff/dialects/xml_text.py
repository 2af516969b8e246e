"""Parses a description that is XML."""

from xml.etree.ElementTree import Element, ParseError, fromstring


def parse_xml(text: bytes) -> Element | None:
    """None unless it is valid. Entities are refused: no dialect uses them, and they can explode."""
    decoded = text.decode("utf-8", "replace").strip()
    if "<!ENTITY" in decoded or "\0" in decoded:
        return None
    try:
        return fromstring(decoded)
    except (ParseError, ValueError):
        return None
