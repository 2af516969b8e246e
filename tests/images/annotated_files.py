"""Files with EXIF, XMP and IPTC, and other programs' readings of them."""

import json
import shutil
import struct
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import tifffile
from images.image_helpers import noise, save
from PIL import Image, PngImagePlugin

from mact_cli.images import (
    Output,
    PageInfo,
    ReadOptions,
    annotation_notices,
    read_annotations,
)

AUTHOR, COPYRIGHT = "Zoë Ångström 山田", '© 2026 <Zoë> & "Söhne"'
PIXELS = noise((24, 32, 3))
SUFFIXES = ("tif", "png", "jpg", "webp")
ARTIST, NOTICE, CAMERA, GPS, MAKER_NOTE = 315, 33432, 34665, 34853, 37500
NAMESPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "xmp": "http://ns.adobe.com/xap/1.0/",
    "xmpRights": "http://ns.adobe.com/xap/1.0/rights/",
    "xmpMM": "http://ns.adobe.com/xap/1.0/mm/",
    "tiff": "http://ns.adobe.com/tiff/1.0/",
    "exif": "http://ns.adobe.com/exif/1.0/",
    "photoshop": "http://ns.adobe.com/photoshop/1.0/",
    "hdrgm": "http://ns.adobe.com/hdr-gain-map/1.0/",
    "GPano": "http://ns.google.com/photos/1.0/panorama/",
}


def packet(body="", attributes=""):
    declared = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items())
    return (
        f'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF {declared}>'
        f'<rdf:Description rdf:about="" {attributes}>{body}</rdf:Description></rdf:RDF></x:xmpmeta>'
    ).encode()


def listed(name, kind, *texts):
    mark = ' xml:lang="x-default"' * (kind == "Alt")
    escaped = (text.replace("&", "&amp;").replace("<", "&lt;") for text in texts)
    entries = "".join(f"<rdf:li{mark}>{text}</rdf:li>" for text in escaped)
    return f"<{name}><rdf:{kind}>{entries}</rdf:{kind}></{name}>"


RIGHTS = listed("dc:creator", "Seq", AUTHOR) + listed("dc:rights", "Alt", COPYRIGHT)


def exif(tags, endian="<"):
    block = Image.Exif()
    block.endian = endian
    block.update(tags)
    return block.tobytes()


RIGHTS_TAGS = {ARTIST: AUTHOR.encode(), NOTICE: COPYRIGHT.encode()}


def datasets(*entries):
    return b"".join(struct.pack(">BBBH", 0x1C, 2, n, len(data)) + data for n, data in entries)


def resource(number, data, name=b"\0\0"):
    return b"8BIM" + number.to_bytes(2) + name + len(data).to_bytes(4) + data + bytes(len(data) % 2)


def segment(marker, body):
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body


def jpeg(path, exif=b"", xmp=b"", iptc=b"", segments=b""):
    Image.fromarray(PIXELS).save(path, "JPEG")
    bodies = [
        (0xE1, exif),
        (0xE1, xmp and b"http://ns.adobe.com/xap/1.0/\0" + xmp),
        (0xED, iptc and b"Photoshop 3.0\0" + resource(0x404, iptc)),
    ]
    data = path.read_bytes()
    added = b"".join(segment(marker, body) for marker, body in bodies if body)
    path.write_bytes(data[:2] + segments + added + data[2:])
    return path


def png(path, texts, compress=False, **options):
    info = PngImagePlugin.PngInfo()
    for keyword, text in texts.items():
        info.add_text(keyword, text, zip=compress)
    Image.fromarray(PIXELS).save(path, "PNG", pnginfo=info, **options)
    return path


def tiff(path, tags, **options):
    """Each tag's value is bytes, given with its type."""
    extra = [(tag, kind, len(data), data, True) for tag, (kind, data) in tags.items()]
    tifffile.imwrite(path, PIXELS, extratags=extra, **options)
    return path


def carry(source, target, keep="rights", read=None, pixels=PIXELS, space="rgb", **output):
    """Writes pixels with the source's annotations, and returns the notices."""
    annotations = read_annotations(source, keep, ReadOptions(**(read or {})))
    depth = "float" if target.suffix == ".npy" or space == "lab" else "8"
    save(target, pixels, space, depth, annotations=annotations, **output)
    page = PageInfo(*np.shape(pixels)[-3:-1], "rgb", "uint8", 255, "8", **output.get("page", {}))
    described = Output(space, (), None, depth, (page,), annotations=annotations)
    return annotation_notices(target, described)


def pillow_reading(path):
    """The first directory, EXIF's, GPS's, and the XMP."""
    with Image.open(path) as image:
        tags = image.getexif()
        return dict(tags), tags.get_ifd(CAMERA), tags.get_ifd(GPS), image.info.get("xmp", b"")


def xmp_texts(xmp, name):
    entries = ElementTree.fromstring(xmp).iterfind(f".//{name}//rdf:li", NAMESPACES)
    return [entry.text for entry in entries]


def exiftool(path, *arguments):
    """Every tag, by its group and name."""
    if not (program := shutil.which("exiftool")):
        pytest.skip("exiftool is not installed")
    command = [program, "-json", "-G1", "-a", "-n", *arguments, str(path)]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)[0]
