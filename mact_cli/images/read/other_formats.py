"""Names the image formats that mact does not read, so that a refusal can say what a file is."""

import re

_SIGNATURES = {
    "a GIF": rb"GIF8[79]a",
    "a camera raw": rb"....ftypcrx |FUJIFILMCCD|II(RO|RS|U\0)|MMOR",
    "a JPEG 2000": rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  ",
    "a JPEG XR": rb"II\xbc",
    "a Radiance HDR": rb"#\?(RADIANCE|RGBE)",
    "a Photoshop": rb"8BPS",
    "a PDF": rb"%PDF-",
    "an MNG or JNG": rb"(\x8aM|\x8bJ)NG\r\n",
    "a Netpbm": rb"P[1-7Ff]\s+[#\dW]",
    "an OS/2 bitmap array": rb"BA.{12}(BM|C[IP]|IC|PT)",
}


def unread_format(head: bytes) -> str | None:
    """With its article, as in "a GIF"."""
    return next((name for name, start in _SIGNATURES.items() if re.match(start, head, re.S)), None)
