"""Names the image formats that mact does not read, so that a refusal can say what a file is."""

import re

_SIGNATURES = {
    "a GIF": rb"GIF8[79]a",
    "an AVIF": rb"....ftyp(.{4})*avi[fs]",
    "a HEIC": rb"....ftyp(he[iv][cxms]|m[is]f1)",
    "a camera raw": rb"....ftypcrx |FUJIFILMCCD|II(RO|RS|U\0)|MMOR",
    "a JPEG XL": rb"\xff\x0a|\0\0\0\x0cJXL ",
    "a JPEG 2000": rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  ",
    "a JPEG XR": rb"II\xbc",
    "an OpenEXR": rb"v/1\x01",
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
