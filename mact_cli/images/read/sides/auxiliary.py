"""Reads an .aux.xml, in which GDAL keeps what it did not write into the image itself."""

import math
import struct
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder

from mact_cli.images.failures import damaged
from mact_cli.images.formats.gdal_xml import number, parse_gdal_xml

# In the order of TIFF's tag for a sensor model.
_RPC_KEYS = (
    *("ERR_BIAS", "ERR_RAND"),
    *(f"{a}_{b}" for b in ("OFF", "SCALE") for a in ("LINE", "SAMP", "LAT", "LONG", "HEIGHT")),
    *(f"{a}_{b}_COEFF" for a in ("LINE", "SAMP") for b in ("NUM", "DEN")),
)
_RPC_NUMBERS, _RPC_TERMS = 92, 20


class BandNotes(NamedTuple):
    """Each is None where the file is silent."""

    scaling: tuple[float, float] | None = None  # the scale and the offset
    no_data: float | None = None
    color: str | None = None  # in lower case
    name: str | None = None


class Auxiliary(NamedTuple):
    bands: Mapping[int, BandNotes] = MappingProxyType({})  # counted from 0
    no_data: Sequence[float] = ()  # one for each band, which comes before the bands' own
    transform: Sequence[float] = ()  # GDAL's six numbers, from the first pixel's corner
    points: Sequence[float] = ()  # control points, as TIFF's tiepoints
    system: str = ""  # the coordinate system
    epoch: float | None = None
    sensor: Sequence[float] = ()
    left_out: Sequence[str] = ()  # what it also says, which mact cannot use


def read_auxiliary(text: bytes) -> Auxiliary:
    if not text.strip():
        return Auxiliary()
    parse_gdal_xml(text, builder := TreeBuilder())
    root = builder.close()
    if root.tag != "pamdataset":
        return Auxiliary(left_out=["XML of another kind"])
    bands = {}
    for band in root.iterfind("pamrasterband"):
        index = number(band.get("band", "0"), "band")
        if isinstance(index, int):
            bands[index - 1] = _band_notes(band)
    transform, points = _transform(root), _points(root)
    esri = "metadata[@domain='xml:ESRI']/geodataxform/"
    system = root.findtext("srs") or root.findtext(esri + "spatialreference/wkt") or ""
    if points and not transform:
        system = root.findall("gcplist")[0].get("projection", "")
    epoch = root.find("srs[@coordinateepoch]")
    unused = {
        "control points": (points and transform) or root.findall(esri + "sourcegcps"),
        "colour table": root.findall("pamrasterband/colortable"),
        "geolocation arrays": _items(root, "GEOLOCATION"),
        "notes on further pages": root.findall("subdataset//nodatavalue")
        + root.findall("subdataset//scale")
        + root.findall("subdataset//geotransform"),
    }
    no_data = _items(root, "").get("NODATA_VALUES", "").split()
    return Auxiliary(
        bands,
        [number(each, "no-data value") for each in no_data],
        transform,
        () if transform else points,
        system.strip(),
        None if epoch is None else _finite(epoch.get("coordinateepoch"), "epoch"),
        _sensor(_items(root, "RPC")),
        [what for what, is_there in unused.items() if is_there],
    )


def _band_notes(band: Element) -> BandNotes:
    scale, offset = band.findtext("scale"), band.findtext("offset")
    scaling = None
    if scale or offset:  # either one takes the place of both of the image's own
        scaling = number(scale or "1", "scale"), number(offset or "0", "offset")
    color = (band.findtext("colorinterp") or "").strip().lower()
    stated = None if color in ("", "undefined") else color
    return BandNotes(scaling, _no_data(band), stated, band.findtext("description"))


def _no_data(band: Element) -> float | None:
    element = band.find("nodatavalue")
    if element is None or not (element.text or "").strip():
        return None
    try:  # GDAL adds the bits where its decimal is not exact
        return float(struct.unpack("<d", bytes.fromhex(element.get("le_hex_equiv", "")))[0])
    except (ValueError, struct.error):
        return number(element.text, "no-data value")


def _items(root: Element, domain: str) -> dict[str, str]:
    return {
        item.get("key", "").upper(): item.text or ""
        for metadata in root.iterfind("metadata")
        if metadata.get("domain", "").upper() == domain
        for item in metadata.iterfind("mdi")
    }


def _finite(text: str | None, what: str) -> float:
    value = float(number(text, what))
    if not math.isfinite(value):
        raise damaged(f"its {what} is not finite")
    return value


def _transform(root: Element) -> list[float]:
    text = (root.findtext("geotransform") or "").strip()
    if text and text.count(",") != 5:
        raise damaged("its GeoTransform does not have six numbers")
    return [_finite(each, "GeoTransform") for each in text.split(",")] if text else []


def _points(root: Element) -> list[float]:
    return [
        _finite(point.get(key, "0"), "control point") if key else 0.0
        for point in root.iterfind("gcplist/gcp")
        for key in ("pixel", "line", None, "x", "y", "z")
    ]


def _sensor(items: dict[str, str]) -> list[float]:
    if not items:
        return []
    items = {"ERR_BIAS": "-1", "ERR_RAND": "-1"} | items
    # A unit may follow a single number.
    counts = {key: _RPC_TERMS if key.endswith("COEFF") else 1 for key in _RPC_KEYS}
    words = [word for key, count in counts.items() for word in items.get(key, "").split()[:count]]
    if len(words) != _RPC_NUMBERS:
        raise damaged("its sensor model is incomplete")
    return [_finite(word, "sensor model") for word in words]
