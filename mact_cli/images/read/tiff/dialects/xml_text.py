"""Parses the XML that some descriptions are."""

from xml.etree.ElementTree import Element, ParseError, fromstring


def parse_xml(text: bytes) -> Element | None:
    """None unless it is sound. No dialect uses entities, which can expand without end."""
    decoded = text.decode("utf-8", "replace").strip()
    if "<!ENTITY" in decoded or "\0" in decoded:
        return None
    try:
        return fromstring(decoded)
    except (ParseError, ValueError):
        return None
