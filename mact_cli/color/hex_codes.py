"""sRGB colours as the web writes them."""

import re


def parse_hex(text: str) -> tuple[int, int, int] | None:
    """The 8-bit codes of "#c87850" or "#fa0". None for any other text."""
    if not re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", text):
        return None
    red, green, blue = bytes.fromhex(text[1:] if text[4:] else "".join(2 * x for x in text[1:]))
    return red, green, blue
